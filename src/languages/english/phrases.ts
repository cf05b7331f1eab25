import type { ConlluWord } from "../../text/trees/conllu.ts";
import {
  type Dependency,
  hasFeature,
  having,
  isClause,
  labelTable,
  without,
} from "../../text/trees/dependency.ts";
import { type Draft, draftWord } from "../../text/trees/draft.ts";
import { safeLabel } from "../../text/trees/penn.ts";

export const CLEAR_NLP_LABELS: ReadonlyMap<string, string> = labelTable(
  `nsubjpass=nsubj:pass csubjpass=csubj:pass auxpass=aux:pass dobj=obj dative=iobj attr=obj
   acomp=xcomp oprd=xcomp relcl=acl:relcl prt=compound:prt neg=advmod poss=nmod:poss
   npadvmod=obl predet=det preconj=cc quantmod=advmod intj=discourse prep=obl agent=obl pobj=obl
   pcomp=advcl`,
);

/** spaCy's English models write ClearNLP's dependencies. This turns them into universal ones. */
export function fromClearNlp(original: ConlluWord[]): ConlluWord[] {
  const words = original.map((word) => ({
    ...word,
    relation: word.xpos === "TO" && word.relation === "aux"
      ? "mark"
      : CLEAR_NLP_LABELS.get(word.relation) ?? word.relation,
  }));
  const dependentOf = (head: number | undefined, relation: RegExp, after: number = 0) =>
    words[original.findIndex((w) => w.head === head && w.id > after && relation.test(w.relation))];
  for (const word of words) {
    // A conjunction belongs to the conjunct after it.
    const conjunct = word.relation === "cc" &&
      dependentOf(original[word.id - 1].head, /^conj$/, word.id);
    if (conjunct) word.head = conjunct.id;
    // The object of a preposition takes its place, and its other dependents.
    const object = dependentOf(word.id, /^(pobj|pcomp)$/);
    if (!object) continue;
    const relation = object.relation === "advcl" ? "mark" : "case";
    for (const other of words) if (other.head === word.id) other.head = object.id;
    Object.assign(object, { head: word.head, relation: word.relation });
    Object.assign(word, { head: object.id, relation });
  }
  return words;
}

const TAGS = labelTable(
  "ADJ=JJ ADP=IN ADV=RB CCONJ=CC DET=DT INTJ=UH NUM=CD PART=RB PRON=PRP SCONJ=IN SYM=SYM X=FW",
);
const CATEGORIES = new Map([["ADJ", "ADJP"], ["ADV", "ADVP"], ["ADP", "PP"], ["INTJ", "INTJ"]]);
/** Dependents that stand in their head's phrase as bare words if they have none of their own. */
const BARE = /^(det|amod|nummod|compound|flat|fixed|case|mark|cc|aux|cop|goeswith)$/;
const INSIDE_PREDICATE = /^(det|amod|nummod|nmod|case|compound|flat|appos|acl|fixed)$/;

/** The word's XPOS or, where there is none, a Penn tag from the universal columns. */
function pennTag(word: ConlluWord): string {
  const { upos, xpos, form } = word;
  if (xpos !== "_") return safeLabel(xpos);
  const has = (name: string, value: string): boolean => hasFeature(word, name, value);
  if (upos === "NOUN" || upos === "PROPN") {
    return (upos === "NOUN" ? "NN" : "NNP") + (has("Number", "Plur") ? "S" : "");
  }
  if (upos === "PUNCT") return form === "," ? "," : /^[.!?]$/.test(form) ? "." : ":";
  if (upos === "PART" && word.relation !== "advmod") return word.relation === "case" ? "POS" : "TO";
  if (upos !== "VERB" && upos !== "AUX") {
    return has("Poss", "Yes") ? "PRP$" : TAGS.get(upos) ?? "X";
  }
  if (has("VerbForm", "Part")) return has("Tense", "Past") ? "VBN" : "VBG";
  if (!has("VerbForm", "Fin")) return has("VerbForm", "Ger") ? "VBG" : "VB";
  if (!word.features.has("Tense")) return upos === "AUX" ? "MD" : "VB";
  if (has("Tense", "Past")) return "VBD";
  return has("Person", "3") && has("Number", "Sing") ? "VBZ" : "VBP";
}

export function englishWord(word: ConlluWord): Draft {
  return draftWord(pennTag(word), word.form, word.id - 1);
}

function phrase(label: string, head: Draft, others: Draft[] = []): Draft {
  return { label, head, children: [head, ...others] };
}

/** A Penn-style phrase: PP over NP, SBAR over S, and one VP for each verb. */
export function englishPhrase(node: Dependency): Draft {
  const { word, relation, dependents } = node;
  if (dependents.length === 0) {
    if (word.relation === "compound:prt") return phrase("PRT", englishWord(word));
    const isParticle = word.upos === "PART" || pennTag(word).endsWith("$");
    if (BARE.test(relation) || isParticle) return englishWord(word);
  }
  return isClause(node) && relation !== "amod" ? clause(node) : nonVerbal(node);
}

/** The conjuncts after the first, each after its conjunction. */
function laterConjuncts(conjuncts: Dependency[], build: (node: Dependency) => Draft): Draft[] {
  return conjuncts.flatMap((conjunct) => {
    const conjunctions = having(conjunct, "cc");
    return [...conjunctions.map(englishPhrase), build(without(conjunct, conjunctions))];
  });
}

function nonVerbal(node: Dependency): Draft {
  const { word } = node;
  const prepositions = having(node, "case").filter((d) => d.word.id < word.id);
  const conjuncts = having(node, "conj");
  if (prepositions.length > 0 && !conjuncts.some((c) => having(c, "case").length > 0)) {
    return phrase("PP", nonVerbal(without(node, prepositions)), prepositions.map(englishPhrase));
  }
  if (conjuncts.length > 0) {
    const first = nonVerbal(without(node, conjuncts));
    return phrase(first.label, first, laterConjuncts(conjuncts, englishPhrase));
  }
  const label = node.relation === "amod" ? "ADJP" : CATEGORIES.get(word.upos) ?? "NP";
  const after = label !== "NP"
    ? []
    : node.dependents.filter((d) => d.word.id > word.id && !BARE.test(d.relation));
  const base = phrase(label, englishWord(word), without(node, after).dependents.map(englishPhrase));
  return after.length === 0 ? base : phrase(label, base, after.map(englishPhrase));
}

const isTo = ({ word }: Dependency): boolean => pennTag(word) === "TO";

function clause(node: Dependency): Draft {
  const clauses = having(node, "conj").filter((c) => having(c, "nsubj", "csubj").length > 0);
  const marks = having(node, "mark").filter((mark) => !isTo(mark));
  if (marks.length > 0) {
    return phrase("SBAR", clause(without(node, marks)), marks.map(englishPhrase));
  }
  if (clauses.length > 0) {
    return phrase("S", clause(without(node, clauses)), laterConjuncts(clauses, englishPhrase));
  }
  const start = Math.min(node.word.id, ...verbsAbove(node).map(({ word }) => word.id));
  const outer = node.dependents.filter((d) =>
    d.word.id < start || /^(nsubj|csubj|parataxis)$/.test(d.relation)
  );
  const predicate = verbPhrase(without(node, outer));
  if (outer.length === 0 && node.word.relation === "acl") return predicate;
  const sentence = phrase("S", predicate, outer.map(englishPhrase));
  return node.word.relation === "acl:relcl" ? phrase("SBAR", sentence) : sentence;
}

function verbsAbove(node: Dependency): Dependency[] {
  return having(node, "aux", "cop", "mark").filter((d) => d.relation !== "mark" || isTo(d));
}

function verbPhrase(node: Dependency): Draft {
  const conjuncts = having(node, "conj").filter(isClause);
  if (conjuncts.length > 0) {
    const first = verbPhrase(without(node, conjuncts));
    return phrase("VP", first, laterConjuncts(conjuncts, verbPhrase));
  }
  const [verb, next] = verbsAbove(node);
  if (verb) {
    const isLastCopula = !next && verb.relation === "cop";
    const own = node.dependents.filter((d) =>
      d !== verb &&
      (isLastCopula
        ? !INSIDE_PREDICATE.test(d.relation) && d.relation !== "conj"
        : d.word.id < (next ?? node).word.id)
    );
    const below = (isLastCopula ? nonVerbal : verbPhrase)(without(node, [verb, ...own]));
    const others = [...verb.dependents, ...own].map(englishPhrase);
    return phrase("VP", englishWord(verb.word), [below, ...others]);
  }
  if (!/^(VERB|AUX)$/.test(node.word.upos)) return nonVerbal(node);
  return phrase("VP", englishWord(node.word), node.dependents.map(englishPhrase));
}
