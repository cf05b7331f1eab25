import { grown, hashPair, powerOfTwoAtLeast, release, sharedInts } from "../../arrays.ts";
import { VocabularyBuilder } from "../../text/vocabulary.ts";
import { compact, Draft, enterNode, Shape } from "./draft.ts";
import { setEstimates } from "./estimates.ts";
import {
  followerBit,
  LOG10_UNIT,
  type NgramTable,
  ROOT,
  SENTENCE_END,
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

  /**
   * `expected` is the number of n-grams of all lengths; more may be added, at the cost of a copy.
   */
  constructor(expected: number) {
    for (const word of ["", "<unk>", "<s>", "</s>"]) this.words.internWord(word);
    this.#nodes = sharedInts((expected + this.#size) * Draft.Size);
    this.#index = sharedInts(powerOfTwoAtLeast((expected + this.#size) / INDEX_LOAD));
  }

  hasUnigram(word: number): boolean {
    return word < this.#size && this.#nodes[word * Draft.Size + Draft.Shape] !== 0;
  }

  /** Adds a word from `words.intern`. Returns false, changing nothing, if it was added before. */
  addUnigram(word: number, log10Probability: number, log10Backoff: number): boolean {
    if (this.hasUnigram(word)) return false;
    this.#reserve(word);
    this.#write(word, ROOT, word, ROOT, toFixedPoint(log10Probability));
    this.#nodes[word * Draft.Size + Draft.Backoff] = toFixedPoint(log10Backoff);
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
    if (this.#find(context, word) !== ROOT) return false;
    const at = this.#append(context, word) * Draft.Size;
    this.#nodes[at + Draft.Probability] = toFixedPoint(log10Probability);
    this.#nodes[at + Draft.Backoff] = toFixedPoint(log10Backoff);
    this.#order = Math.max(this.#order, length);
    return true;
  }

  /** Gives a word one probability in all contexts, in a table of this order. Call it last. */
  addAfterEveryContext(word: number, log10Probability: number, order: number): void {
    for (let context = 1, size = this.#size; context < size; context++) {
      const at = context * Draft.Size, length = this.#nodes[at + Draft.Shape] & Shape.LengthMask;
      if (length >= order || this.#nodes[at + Draft.Backoff] === 0) continue;
      const node = this.#ensure(context, word);
      this.#nodes[node * Draft.Size + Draft.Probability] = toFixedPoint(log10Probability);
    }
  }

  /** `order` is the declared one, which is higher than any n-gram's if its section is empty. */
  finish(order: number = this.#order): NgramTable {
    this.addUnigram(UNKNOWN_WORD, LOG10_FLOOR, 0);
    const nodes = this.#nodes.subarray(0, this.#size * Draft.Size);
    const table = { order, words: this.words.finish(), nodes, index: this.#index };
    setEstimates(table);
    const { table: compacted, moved } = compact(table);
    release(moved);
    return compacted;
  }

  #ensure(context: number, word: number): number {
    return this.#find(context, word) || this.#append(context, word);
  }

  #append(context: number, word: number): number {
    const suffix = this.#ensure(this.#nodes[context * Draft.Size + Draft.Suffix], word);
    const node = this.#size;
    this.#reserve(node);
    const nodes = this.#nodes;
    const backedOff = nodes[context * Draft.Size + Draft.Backoff] +
      nodes[suffix * Draft.Size + Draft.Probability];
    this.#write(node, context, word, suffix, backedOff);
    nodes[suffix * Draft.Size + Draft.Shape] |= Shape.ExtendsLeft;
    nodes[context * Draft.Size + Draft.Followers] |= followerBit(word);
    if (this.#size > INDEX_LOAD * this.#index.length) this.#reindex();
    else enterNode(this.#index, this.#nodes, node, Draft.Size);
    return node;
  }

  #reserve(node: number): void {
    this.#size = Math.max(this.#size, node + 1);
    const length = this.#size * Draft.Size;
    if (length > this.#nodes.length) this.#nodes = grown(this.#nodes, length);
  }

  #write(node: number, context: number, word: number, suffix: number, probability: number): void {
    const nodes = this.#nodes, at = node * Draft.Size;
    nodes[at + Draft.Context] = context;
    nodes[at + Draft.Word] = word;
    nodes[at + Draft.Suffix] = suffix;
    nodes[at + Draft.Probability] = probability;
    nodes[at + Draft.Shape] = (nodes[context * Draft.Size + Draft.Shape] & Shape.LengthMask) + 1;
  }

  #find(context: number, word: number): number {
    if (context === ROOT) return word;
    const nodes = this.#nodes, index = this.#index, mask = index.length - 1;
    if (!(nodes[context * Draft.Size + Draft.Followers] & followerBit(word))) return ROOT;
    for (let slot = hashPair(context, word) & mask;; slot = (slot + 1) & mask) {
      const node = index[slot], at = node * Draft.Size;
      if (
        node === ROOT || (nodes[at + Draft.Context] === context && nodes[at + Draft.Word] === word)
      ) return node;
    }
  }

  #reindex(): void {
    this.#index = sharedInts(powerOfTwoAtLeast(this.#size / INDEX_LOAD));
    for (let node = 1; node < this.#size; node++) {
      if (this.#nodes[node * Draft.Size + Draft.Context] !== ROOT) {
        enterNode(this.#index, this.#nodes, node, Draft.Size);
      }
    }
  }
}
