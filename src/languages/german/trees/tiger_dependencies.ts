/**
 * Phrase structure from the dependencies of spaCy's German models and of ParZu. In both, a
 * preposition heads its phrase, the finite verb heads its clause, and conjuncts form a chain.
 */
import type { ConlluWord } from "../../../text/trees/conllu.ts";
import { type Dependency, having, labelTable, without } from "../../../text/trees/dependency.ts";
import type { Draft } from "../../../text/trees/draft.ts";
import { germanWord, NOMINAL_ROLES, phrase } from "./phrases.ts";
import { sttsTag } from "./stts.ts";

/** ParZu's labels (Foth 2005) as Tiger's. The rest are the same, or modifiers. */
export const PARZU_LABELS: ReadonlyMap<string, string> = labelTable(
  `subj=sb subjc=sb obja=oa obja2=oa objd=da objg=og objp=op objc=oc obji=oc aux=oc s=oc pred=pd
   det=nk attr=nk pn=nk gmod=ag rel=rc kon=cj konj=cp kom=cc avz=svp part=pm expl=ep vok=vo eth=da
   grad=ams pp=mo adv=mo neb=mo zeit=mo`,
);

const NOUN = /^(NN|NE|PPER|PRF|PIS|PDS|PWS|PRELS|PPOSS|CARD|FM|XY|TRUNC)$/;

/** The words with Tiger's labels in lower case, and with all punctuation loose. */
export function withTigerLabels(words: ConlluWord[], isParZu: boolean): ConlluWord[] {
  const relationOf = (word: ConlluWord): string => {
    const label = word.relation.toLowerCase(), tag = sttsTag(word);
    if (tag.startsWith("$")) return "punct";
    if (!isParZu) return label;
    if (label === "kon" && tag === "KON") return "cd";
    const head = words[word.head! - 1], headTag = head ? sttsTag(head) : "";
    if (label === "pp" && NOUN.test(headTag)) return "mnr";
    if (label === "app" && tag === "NE" && head?.id === word.id - 1) return "nk";
    if (label === "cj" && headTag === "KOKOM") return "nk";
    return PARZU_LABELS.get(label) ?? label;
  };
  return words.map((word) => ({ ...word, relation: relationOf(word) }));
}

function categoryOf(node: Dependency): string {
  const tag = sttsTag(node.word);
  if (tag.startsWith("V")) return /FIN|IMP/.test(tag) || having(node, "sb").length > 0 ? "S" : "VP";
  if (/^(APP|KOKOM|PROAV)/.test(tag)) return "PP";
  return NOUN.test(tag) || tag === "ART" ? "NP" : tag.startsWith("ADJ") ? "AP" : "AVP";
}

/** A conjunction that leads to no conjunct, as "Aber" at the start, is an ordinary dependent. */
function laterConjuncts(node: Dependency): Dependency[] {
  return node.dependents.filter((dependent) =>
    dependent.relation === "cj" || dependent.relation === "cd" && having(dependent, "cj").length > 0
  );
}

function conjunctsFrom(node: Dependency): Draft[] {
  const later = laterConjuncts(node);
  const role = node.relation === "cd" && later.length > 0 ? "CD" : "CJ";
  return [tigerPhrase(without(node, later), role), ...later.flatMap(conjunctsFrom)];
}

function dependentPhrase(node: Dependency): Draft {
  return tigerPhrase(node, node.relation === "dep" ? "MO" : node.relation.toUpperCase());
}

/** Tiger's phrases are flat: a noun stands beside its preposition, and a name beside its title. */
function flattened(node: Dependency): Draft[] {
  const isFlat = /^(nk|pnc|nmc|uc)$/.test(node.relation) && categoryOf(node) === "NP" &&
    laterConjuncts(node).length === 0;
  return isFlat
    ? [germanWord(node.word), ...node.dependents.flatMap(flattened)]
    : [dependentPhrase(node)];
}

/** The phrase of a word and all that depends on it, with the function `role`. */
export function tigerPhrase(node: Dependency, role: string): Draft {
  const category = categoryOf(node);
  if (laterConjuncts(node).length > 0) {
    const [first, ...rest] = conjunctsFrom({ ...node, relation: "cj" });
    return phrase(`C${category}`, role, first, rest);
  }
  const zu = having(node, "pm").filter(({ word }) => sttsTag(word) === "PTKZU");
  const word = germanWord(node.word), { dependents } = without(node, zu);
  const head = zu.length > 0 ? phrase("VZ", "HD", word, zu.map(dependentPhrase)) : word;
  const needsPhrase = category === "S" || zu.length > 0 ||
    category === "NP" && NOMINAL_ROLES.has(role);
  if (dependents.length === 0 && !needsPhrase) return head;
  const isFlat = category === "NP" || category === "PP";
  const others = isFlat ? dependents.flatMap(flattened) : dependents.map(dependentPhrase);
  return phrase(category, role, head, others);
}
