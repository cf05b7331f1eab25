/**
 * The n-gram table: a back-off automaton in two flat arrays. Each n-gram is a node of one or two
 * slots, numbered by its first, and the node of a unigram is twice its word's number.
 * kernels/gpu/ngrams.wgsl reads the same layout.
 */
import { hashPair } from "../../arrays.ts";
import { findWord, NOT_FOUND, type Vocabulary } from "../../text/vocabulary.ts";

export interface NgramTable {
  order: number;
  words: Vocabulary;
  /** Slots with the fields of `Ngram`. */
  nodes: Int32Array;
  /** An open-addressing table from context and word to node; 0 is empty. */
  index: Int32Array;
  /** Present if its own words are classes: the number of each word's class, and that of all others. */
  classes?: { words: Vocabulary; numbers: Int32Array; other: number };
  /** See ../memories.ts. */
  memory?: WebAssembly.Memory;
}

/** The empty context, and the three words that every table has. */
export const ROOT = 0, UNKNOWN_WORD = 1, SENTENCE_START = 2, SENTENCE_END = 3;

/** Log10 values are stored as multiples of one over this. */
export const LOG10_UNIT = 2 ** 18;

/** The integers of a slot. */
export const SLOT = 4;

/** The fields of a node. Only a unigram or a node with a `Mark` has a second slot. */
export enum Ngram {
  /** The node without the last word. */
  Context,
  Word,
  /** The node without the first word. */
  Suffix,
  /** The probability, above the bits of `Mark`. */
  Marked,
  /** One bit for each word that may follow, by `followerBit`, so that most misses need no probe. */
  Followers,
  Backoff,
  /** What all of the node's words are expected to score while their left context is unknown. */
  Estimate,
  /** In words. */
  Length,
}

export enum Mark {
  /** It has followers or a back-off weight. */
  IsContext = 1,
  /** Some longer n-gram ends with this one. */
  ExtendsLeft = 2,
}

export const MARK_BITS = 2;

export function probabilityOf(nodes: Int32Array, node: number): number {
  return nodes[node * SLOT + Ngram.Marked] >> MARK_BITS;
}

/** The longest ending of a node that can affect a later word. */
export function shortestContext(nodes: Int32Array, node: number): number {
  while (node !== ROOT && !(nodes[node * SLOT + Ngram.Marked] & Mark.IsContext)) {
    node = nodes[node * SLOT + Ngram.Suffix];
  }
  return node;
}

export function followerBit(word: number): number {
  return 1 << (Math.imul(word, 0x9e3779b1) >>> 27);
}

/** The node of `context` followed by `word`, or ROOT if there is none. A context has two slots. */
export function findNgram(
  nodes: Int32Array,
  index: Int32Array,
  context: number,
  word: number,
): number {
  if (context === ROOT) return 2 * word;
  if ((nodes[context * SLOT + Ngram.Followers] & followerBit(word)) === 0) return ROOT;
  const mask = index.length - 1;
  for (let slot = hashPair(context, word) & mask;; slot = (slot + 1) & mask) {
    const node = index[slot];
    if (node === ROOT) return ROOT;
    const at = node * SLOT;
    if (nodes[at + Ngram.Context] === context && nodes[at + Ngram.Word] === word) return node;
  }
}

/** The table's number for a word of running text. The sentence markers are not such words. */
export function lmWord({ words, classes }: NgramTable, word: string): number {
  if (classes) return classes.numbers[findWord(classes.words, word)] ?? classes.other;
  const id = findWord(words, word);
  return id === NOT_FOUND || id <= SENTENCE_END ? UNKNOWN_WORD : id;
}

/** Of a word without context, in `LOG10_UNIT`s. -Infinity for one that the table lacks. */
export function unigramProbability(table: NgramTable, word: string): number {
  const id = lmWord(table, word);
  if (id === UNKNOWN_WORD) return -Infinity;
  return probabilityOf(table.nodes, findNgram(table.nodes, table.index, ROOT, id));
}

/** How much a node's estimate exceeds the probability of its words without context. */
export function estimateBias({ nodes }: NgramTable, node: number): number {
  let bias = nodes[node * SLOT + Ngram.Estimate];
  for (; node !== ROOT; node = nodes[node * SLOT + Ngram.Context]) {
    bias -= probabilityOf(nodes, node);
  }
  return bias;
}
