/** Tells from their labels which kind of parser wrote some trees. */
import type { ConlluSentence } from "../text/trees/conllu.ts";
import { isPreterminal, isWord, type Tree } from "../text/trees/tree.ts";
import { CLEAR_NLP_LABELS } from "./english/phrases.ts";
import { STTS_ONLY } from "./german/trees/stts.ts";
import { PARZU_LABELS } from "./german/trees/tiger_dependencies.ts";

/** What each scheme is called in messages. */
export const SCHEMES = {
  universal: "Universal Dependencies",
  tiger: "Tiger dependencies, as spaCy writes them for German",
  parzu: "ParZu's dependencies",
  clearNlp: "ClearNLP dependencies, as spaCy writes them for English",
  otherDependencies: "dependencies with labels that are not known",
  tigerPhrases: "Tiger phrases with functions, as BitPar writes them",
  bareTigerPhrases: "Tiger phrases without functions, as benepar writes them",
  otherPhrases: "phrases without German tags",
} as const;
export type Scheme = keyof typeof SCHEMES;

/** Those that the German constraints can use, and those that agreement can be learnt from. */
export const GERMAN_SCHEMES: readonly Scheme[] = [
  "universal",
  "tiger",
  "parzu",
  "tigerPhrases",
  "bareTigerPhrases",
];
export const UNIVERSAL_SCHEMES: readonly Scheme[] = ["universal", "clearNlp"];

const UNIVERSAL = `acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det
  discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan
  parataxis reparandum vocative xcomp`.split(/\s+/);
const TIGER = `ac adc ag ams app avc cc cd cj cm cp cvc da dep dm ep ju mnr mo ng nk nmc oa oa2 oc
  og op par pd pg ph pm pnc rc re rs sb sbp sp svp uc vo`.split(/\s+/);

/** Of two that know equally many of a text's labels, the earlier is taken. */
const LABELS: [Scheme, Set<string>][] = [
  ["universal", new Set(UNIVERSAL)],
  ["tiger", new Set(TIGER)],
  ["parzu", new Set([...PARZU_LABELS.keys(), "app", "cj", "par"])],
  [
    "clearNlp",
    new Set([...UNIVERSAL.filter((l) => !/^ob[jl]$/.test(l)), ...CLEAR_NLP_LABELS.keys()]),
  ],
];
/** A treebank may add a few labels of its own. */
const LEAST_KNOWN_SHARE = 0.8;

export function dependencyScheme(sentences: ConlluSentence[]): Scheme {
  const labels = sentences.flatMap(({ words }) => words)
    .map(({ relation }) => relation.toLowerCase().split(":")[0])
    .filter((label) => !/^(root|-?punct-?|_)$/.test(label));
  const counts = LABELS.map(([, known]) => labels.filter((label) => known.has(label)).length);
  const most = Math.max(...counts);
  return most >= LEAST_KNOWN_SHARE * labels.length
    ? LABELS[counts.indexOf(most)][0]
    : "otherDependencies";
}

export function phraseScheme(trees: Tree[]): Scheme {
  const nodes = [...trees];
  for (const node of nodes) nodes.push(...node.children.filter((child) => !isWord(child)));
  const tags = nodes.filter(isPreterminal).map(({ label }) => label.split("-")[0]);
  // Only NN is not among them, and no text is mostly nouns.
  if (3 * tags.filter((tag) => STTS_ONLY.test(tag)).length < tags.length) return "otherPhrases";
  return nodes.some(({ label }) => /^[A-Z]+-(SB|OA|MO|NK)$/.test(label))
    ? "tigerPhrases"
    : "bareTigerPhrases";
}
