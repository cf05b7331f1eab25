import type { ConlluSentence, ConlluWord } from "../../../text/trees/conllu.ts";
import { hasFeature, labelTable, writtenWords } from "../../../text/trees/dependency.ts";
import { safeLabel } from "../../../text/trees/penn.ts";

/** The STTS tags, but for NN, which the Penn tag set has too. */
export const STTS_ONLY =
  /^(ADJ[AD]|ADV|APP(R|RART|O)|APZR|ART|CARD|FM|ITJ|KO(UI|US|N|KOM)|NE|P(D|I|POS|REL|W)(S|AT)|PIDAT|PPER|PRF|PWAV|P(RO)?AV|PTK(ZU|NEG|VZ|ANT|A)|TRUNC|V[VAM](FIN|IMP|INF|IZU|PP)|XY|\$[.,(])$/;

const PLAIN_TAGS = labelTable("NOUN=NN PROPN=NE NUM=CARD CCONJ=KON INTJ=ITJ SYM=XY X=FM");

/** The words as they are written. A preposition with its article is an APPRART. */
export function germanWords(sentence: ConlluSentence): ConlluWord[] {
  return writtenWords(
    sentence,
    ([first, second]) => first.upos === "ADP" && second?.upos === "DET" ? "APPRART" : undefined,
  );
}

/** The word's STTS tag: its XPOS if that is one, else worked out from the universal columns. */
export function sttsTag(word: ConlluWord, auxiliaries: ConlluWord[] = []): string {
  const { xpos, upos, relation } = word;
  if (STTS_ONLY.test(xpos)) return xpos === "PAV" ? "PROAV" : safeLabel(xpos);
  const form = word.form.toLowerCase();
  if (relation === "compound:prt") return "PTKVZ";
  if (form === "nicht") return "PTKNEG";
  if (form === "zu" && relation === "mark") return "PTKZU";
  switch (upos) {
    case "VERB":
    case "AUX":
      return verbClass(word.lemma) + verbForm(word, auxiliaries);
    case "DET":
    case "PRON":
      return pronounTag(word);
    case "ADJ":
      return relation === "amod" || word.features.has("Case") ? "ADJA" : "ADJD";
    case "ADP":
    case "SCONJ":
      if (relation === "mark") return /^(um|ohne|(an)?statt)$/.test(form) ? "KOUI" : "KOUS";
      if (/^(als|wie)$/.test(form)) return "KOKOM";
      return upos === "SCONJ" ? "KOUS" : word.id > word.head! ? "APPO" : "APPR";
    case "PUNCT":
      return form === "," ? "$," : /^[.!?:;]$/.test(form) ? "$." : "$*LRB*";
    default:
      // ParZu has tags of its own in place of the universal ones.
      return PLAIN_TAGS.get(upos) ?? (xpos === "NN" ? xpos : "ADV");
  }
}

export function verbClass(lemma: string): string {
  if (/^(sein|haben|werden)$/.test(lemma)) return "VA";
  return /^(können|müssen|dürfen|sollen|wollen|mögen)$/.test(lemma) ? "VM" : "VV";
}

function verbForm(word: ConlluWord, auxiliaries: ConlluWord[]): string {
  if (hasFeature(word, "Mood", "Imp")) return "IMP";
  if (word.features.has("Mood") || hasFeature(word, "VerbForm", "Fin")) return "FIN";
  if (hasFeature(word, "VerbForm", "Part") || hasFeature(word, "Tense", "Past")) return "PP";
  if (word.features.has("Person") && auxiliaries.length === 0) return "FIN";
  return word.form !== word.lemma && word.form.replace(/(?<=.)zu/, "") === word.lemma
    ? "IZU"
    : "INF";
}

function pronounTag(word: ConlluWord): string {
  const use = /^(det|nmod:poss|amod)/.test(word.relation) ? "AT" : "S";
  const is = (type: string): boolean => hasFeature(word, "PronType", type);
  if (is("Art") && use === "AT") return "ART";
  if (hasFeature(word, "Poss", "Yes")) return `PPOS${use}`;
  if (hasFeature(word, "Reflex", "Yes") || word.lemma === "sich") return "PRF";
  if (is("Prs")) return "PPER";
  if (is("Rel")) return `PREL${use}`;
  if (is("Int")) return `PW${use}`;
  return is("Dem") || is("Art") ? `PD${use}` : `PI${use}`;
}
