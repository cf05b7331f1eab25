/**
 * The source words of the corpus with their translations, in an order that puts similar ones
 * together.
 */
import { comesBefore, type Vocabulary, vocabularySize } from "../../text/vocabulary.ts";
import type { Reliability } from "./reliability.ts";

export interface Dictionary {
  /** The words, numbered in the order of their keys. */
  words: Vocabulary;
  /** The distinct keys; key `k` has the words from `firstWord[k]` up to the next key's. */
  keys: Vocabulary;
  firstWord: Int32Array;
  /** By word, the logarithm of its count. */
  logCounts: Float32Array;
  /** By word, its range in the two arrays below, best first. */
  firstEntry: Int32Array;
  /** A number in `phrases`, whose tokens have spaces between them. */
  translations: Int32Array;
  logProbabilities: Float32Array;
  phrases: Vocabulary;
  /** The weights of names.ts. */
  nameWeights: Float32Array;
  /** Absent before model format 3, where every guess is offered. */
  reliability?: Reliability;
}

const LONGEST_WORD = 64;
/** Raw text leaves these marks in a word only where they are letters of its language. */
const WORD = /^[+:!?=^~*]?\p{L}[\p{L}\p{M}\u200c\u200d+:!?=^~*@-]*$/u;

/** Others, such as numbers and addresses, can only be copied. */
export function isPlainWord(token: string): boolean {
  return token.length <= LONGEST_WORD && WORD.test(token);
}

const LIGATURES: Record<string, string> = { ß: "s", œ: "o", æ: "a", ø: "o" };

/** What the spellings of a word have in common. Stored dictionaries depend on it. */
export function keyOf(word: string): string {
  return word.toLowerCase().normalize("NFD").replace(/[\u0300-\u036f-]/g, "")
    .replace(/[ßœæø]/g, (letter) => LIGATURES[letter])
    .replace(/([aou])e(?=.)/g, "$1")
    .replace(/(.)\1+/gu, "$1");
}

/** The first key that is not before `key`. */
export function placeOfKey({ keys }: Dictionary, key: string): number {
  let low = 0;
  for (let high = vocabularySize(keys); low < high;) {
    const middle = (low + high) >>> 1;
    if (comesBefore(keys, middle, key)) low = middle + 1;
    else high = middle;
  }
  return low;
}
