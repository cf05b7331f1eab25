/** The terms that a user prescribes, in shared arrays, so that a worker's share costs nothing. */
import type { TermPair } from "../text/corpora/glossaries.ts";
import { UNSPACED_LETTER } from "../text/reversible/words.ts";
import {
  comesBefore,
  type Vocabulary,
  VocabularyBuilder,
  vocabularySize,
  wordOf,
} from "../text/vocabulary.ts";

export interface Glossary {
  /** The distinct keys of the source terms, in order. */
  keys: Vocabulary;
  /** By key, its pairs as JSON. */
  pairs: Vocabulary;
  /** The model's, without their varieties, or empty. */
  languages: string[];
}

const LETTER = String.raw`[[\p{L}\p{M}\p{N}]--${UNSPACED_LETTER}]`;
const BETWEEN_WORDS = new RegExp(String.raw`(?<=${LETTER})[\s\-‐‑]+(?=${LETTER})`, "gv");

/** What a term has in common with its spellings in a text, however that was split into words. */
export function spellingOf(text: string): string {
  if (/^[A-Za-z]+(?: [A-Za-z]+)*$/.test(text)) return text;
  return text.normalize("NFC").replace(BETWEEN_WORDS, "\0").replace(/[\s\u200b\xad]+/g, "")
    .replaceAll("\0", " ").replace(/[‘’ʼ]/g, "'").replace(/[„“”«»]/g, '"');
}

/** Capitals do not tell Turkish `i` from `ı`, nor Greek `σ` from `ς`. */
export function keyOf(spelling: string): string {
  return spelling.replace(/[İı]/g, "i").toLowerCase().replaceAll("ς", "σ");
}

export function makeGlossary(all: TermPair[], languages: string[]): Glossary {
  const byKey = Map.groupBy(all, ({ source }) => keyOf(spellingOf(source)));
  const keys = new VocabularyBuilder(), pairs = new VocabularyBuilder();
  for (const key of [...byKey.keys()].sort()) {
    keys.internWord(key);
    pairs.internWord(JSON.stringify(byKey.get(key)));
  }
  const options = { searchable: false };
  return { keys: keys.finish(options), pairs: pairs.finish(options), languages };
}

/** The pairs with this key, which may be none. Nothing if no key even begins so. */
export function lookUp({ keys, pairs }: Glossary, key: string): TermPair[] | undefined {
  let low = 0;
  for (let high = vocabularySize(keys); low < high;) {
    const middle = (low + high) >>> 1;
    if (comesBefore(keys, middle, key)) low = middle + 1;
    else high = middle;
  }
  const next = low < vocabularySize(keys) ? wordOf(keys, low) : "";
  if (next === key) return JSON.parse(wordOf(pairs, low));
  return next.startsWith(key) ? [] : undefined;
}
