import { grown, hashPair, powerOfTwoAtLeast, sharedInts } from "../arrays.ts";
import { VocabularyBuilder } from "../text/vocabulary.ts";
import { setEstimates } from "./estimates.ts";
import {
  findNgram,
  followerBit,
  LOG10_UNIT,
  Ngram,
  type NgramTable,
  ROOT,
  SENTENCE_END,
  Shape,
  UNKNOWN_WORD,
} from "./table.ts";

/** Keeps every offset into the nodes within 31 bits. */
export const MAX_NGRAMS = 250_000_000;

/** Stands for probability zero, and is what KenLM gives a missing `<unk>`. */
const LOG10_FLOOR = -100;
const INDEX_LOAD = 0.6;

function toFixedPoint(log10: number): number {
  return Math.round(Math.min(Math.max(log10, LOG10_FLOOR), -LOG10_FLOOR) * LOG10_UNIT);
}

/**
 * Builds an n-gram table. Add every unigram first, then the n-grams in order of length. An n-gram's
 * missing context or suffix is added with its backed-off probability, which changes no score.
 */
export class NgramTableBuilder {
  /** `<unk>`, `<s>` and `</s>` are in it from the start; `hasUnigram` tells if they were added. */
  readonly words = new VocabularyBuilder();
  #nodes: Int32Array;
  #index: Int32Array;
  #size = SENTENCE_END + 1;
  #order = 1;

  /** `expected` is the number of n-grams of all lengths; more may be added, at the cost of a copy. */
  constructor(expected: number) {
    for (const word of ["", "<unk>", "<s>", "</s>"]) this.words.internWord(word);
    this.#nodes = sharedInts((expected + this.#size) * Ngram.Size);
    this.#index = sharedInts(powerOfTwoAtLeast((expected + this.#size) / INDEX_LOAD));
  }

  hasUnigram(word: number): boolean {
    return word < this.#size && this.#nodes[word * Ngram.Size + Ngram.Shape] !== 0;
  }

  /** Adds a word from `words.intern`. Returns false, changing nothing, if it was added before. */
  addUnigram(word: number, log10Probability: number, log10Backoff: number): boolean {
    if (this.hasUnigram(word)) return false;
    this.#reserve(word);
    this.#write(word, ROOT, word, ROOT, toFixedPoint(log10Probability));
    this.#nodes[word * Ngram.Size + Ngram.Backoff] = toFixedPoint(log10Backoff);
    return true;
  }

  /** Adds `words[0..length)`, oldest first. Returns false, changing nothing, if it is there. */
  addNgram(
    words: ArrayLike<number>,
    length: number,
    log10Probability: number,
    log10Backoff: number,
  ): boolean {
    let context = words[0];
    for (let i = 1; i < length - 1; i++) context = this.#ensure(context, words[i]);
    const word = words[length - 1];
    if (findNgram(this.#nodes, this.#index, context, word) !== ROOT) return false;
    const at = this.#append(context, word) * Ngram.Size;
    this.#nodes[at + Ngram.Probability] = toFixedPoint(log10Probability);
    this.#nodes[at + Ngram.Backoff] = toFixedPoint(log10Backoff);
    this.#order = Math.max(this.#order, length);
    return true;
  }

  /** `order` is the declared one, which is higher than any n-gram's if its section is empty. */
  finish(order: number = this.#order): NgramTable {
    this.addUnigram(UNKNOWN_WORD, LOG10_FLOOR, 0);
    const nodes = this.#nodes.subarray(0, this.#size * Ngram.Size);
    const table = { order, words: this.words.finish(), nodes, index: this.#index };
    setEstimates(table);
    return table;
  }

  #ensure(context: number, word: number): number {
    return findNgram(this.#nodes, this.#index, context, word) || this.#append(context, word);
  }

  #append(context: number, word: number): number {
    const suffix = this.#ensure(this.#nodes[context * Ngram.Size + Ngram.Suffix], word);
    const node = this.#size;
    this.#reserve(node);
    const nodes = this.#nodes;
    const backedOff = nodes[context * Ngram.Size + Ngram.Backoff] +
      nodes[suffix * Ngram.Size + Ngram.Probability];
    this.#write(node, context, word, suffix, backedOff);
    nodes[suffix * Ngram.Size + Ngram.Shape] |= Shape.ExtendsLeft;
    nodes[context * Ngram.Size + Ngram.Followers] |= followerBit(word);
    if (this.#size > INDEX_LOAD * this.#index.length) this.#reindex();
    else this.#enter(node);
    return node;
  }

  #reserve(node: number): void {
    this.#size = Math.max(this.#size, node + 1);
    const length = this.#size * Ngram.Size;
    if (length > this.#nodes.length) this.#nodes = grown(this.#nodes, length);
  }

  #write(node: number, context: number, word: number, suffix: number, probability: number): void {
    const nodes = this.#nodes, at = node * Ngram.Size;
    nodes[at + Ngram.Context] = context;
    nodes[at + Ngram.Word] = word;
    nodes[at + Ngram.Suffix] = suffix;
    nodes[at + Ngram.Probability] = probability;
    nodes[at + Ngram.Shape] = (nodes[context * Ngram.Size + Ngram.Shape] & Shape.LengthMask) + 1;
  }

  #enter(node: number): void {
    const index = this.#index, mask = index.length - 1, at = node * Ngram.Size;
    let slot = hashPair(this.#nodes[at + Ngram.Context], this.#nodes[at + Ngram.Word]) & mask;
    while (index[slot] !== ROOT) slot = (slot + 1) & mask;
    index[slot] = node;
  }

  #reindex(): void {
    this.#index = sharedInts(powerOfTwoAtLeast(this.#size / INDEX_LOAD));
    for (let node = 1; node < this.#size; node++) {
      if (this.#nodes[node * Ngram.Size + Ngram.Context] !== ROOT) this.#enter(node);
    }
  }
}
