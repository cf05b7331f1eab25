import type { ConlluSentence } from "../text/trees/conllu.ts";
import { dependencies } from "../text/trees/dependency.ts";
import { untangle } from "../text/trees/draft.ts";
import { checkDepth, leaves, MAX_DEPTH, tooDeep, type Tree } from "../text/trees/tree.ts";
import { englishPhrase, englishWord, fromClearNlp } from "./english/phrases.ts";
import { germanPhrase, germanWord } from "./german/trees/phrases.ts";
import { germanWords, STTS_ONLY } from "./german/trees/stts.ts";
import { tigerPhrase, withTigerLabels } from "./german/trees/tiger_dependencies.ts";
import { dependencyScheme, type Scheme } from "./schemes.ts";

/** Tiger-style labels are for German; Penn-style ones serve for English and other languages. */
export type LabelStyle = "tiger" | "penn";

const GERMAN_WORDS = /^(der|das|dem|ein|eine|einen|einem|einer|und|ist|nicht|mit|ich|sie|auf)$/i;

/** Tiger if half of the sentences show STTS tags or German function words. */
export function guessLabelStyle(sentences: ConlluSentence[]): LabelStyle {
  const german = sentences.filter(({ words }) =>
    words.some(({ form, xpos, upos }) =>
      (xpos !== upos && STTS_ONLY.test(xpos)) || GERMAN_WORDS.test(form)
    )
  );
  return german.length * 2 >= sentences.length ? "tiger" : "penn";
}

/**
 * Converts dependencies to phrase structure, or gives null if the sentence has no parse.
 * Tiger-style leaves are the written tokens ("im"); Penn-style ones are the words ("do", "n't").
 */
export function toPhraseStructure(
  sentence: ConlluSentence,
  style: LabelStyle,
  scheme: Scheme = dependencyScheme([sentence]),
): Tree | null {
  const { words, at } = sentence;
  if (words.length === 0 || words.some(({ head }) => head === undefined)) return null;
  // Each of these words may add a level that the dependencies do not show.
  if (words.filter(({ relation }) => /^(aux|cop|mark)/.test(relation)).length > MAX_DEPTH) {
    throw tooDeep(at);
  }
  if (scheme === "clearNlp") sentence = { ...sentence, words: fromClearNlp(words) };
  const tree = style === "tiger" ? tigerTree(sentence, scheme) : pennTree(sentence);
  checkDepth(tree, at);
  return tree;
}

function tigerTree(sentence: ConlluSentence, scheme: Scheme): Tree {
  const words = germanWords(sentence), isTiger = scheme === "tiger" || scheme === "parzu";
  const { roots, loose } = dependencies(
    isTiger ? withTigerLabels(words, scheme === "parzu") : words,
  );
  return untangle(
    roots.map((root) => (isTiger ? tigerPhrase : germanPhrase)(root, "TOP")),
    loose.map((word) => germanWord(word)),
  );
}

function pennTree({ words, contractions }: ConlluSentence): Tree {
  const { roots, loose } = dependencies(words);
  const top = untangle(roots.map(englishPhrase), loose.map(englishWord));
  const all = leaves(top);
  for (const { form, first, last } of contractions) {
    const parts = all.slice(first - 1, last);
    if (parts.map(({ label }) => label).join("") === form) continue;
    parts.forEach((leaf, i) => leaf.written = i === 0 ? form : "");
  }
  // The Penn Treebank keeps the outermost punctuation inside the main phrase.
  const phrases = top.children.filter((child) => child.children[0].children.length > 0);
  if (phrases.length !== 1) return top;
  const children = top.children.flatMap((child) => child === phrases[0] ? child.children : child);
  return { label: "TOP", children: [{ label: phrases[0].label, children }] };
}
