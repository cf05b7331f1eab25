/**
 * A network with three heads (Devlin et al. 2014). Each predicts a word from a window of the source:
 * the joint models with the words before it or after it, and the lexical model without. A model has
 * one for each way of reading a translation; see views.ts.
 *
 *   hidden = max(0, window weights x window embeddings + history weights x history embeddings)
 *   p(word) = softmax(class outputs x hidden)[its class] * softmax(that class's outputs x hidden)[word]
 *
 * The first hidden unit is always 1. All numbers are integers, so every device gives the same scores.
 */
import { findWord, NOT_FOUND, type Vocabulary } from "../../text/vocabulary.ts";

export enum Head {
  Forward,
  Backward,
  Lexical,
  Size,
}

/**
 * The values of the feature: the log probabilities of each view's heads, and what must be weighed
 * anew beside them.
 */
export enum NeuralValue {
  /** How many of its n-grams the search's other translations are expected to have. */
  Consensus = 9,
  Words,
  /** The first one's log probability. */
  LanguageModel,
  /** The number of rules, their four usual scores, and the number of glue rules. */
  Rules,
  Size = Rules + 6,
}

/** The first words of both vocabularies. `Nothing` is the translation of a word without links. */
export enum Special {
  Edge,
  Unknown,
  Nothing,
  Size,
}

export interface Network {
  sourceWords: Vocabulary;
  /** In the order of their classes. */
  targetWords: Vocabulary;
  /** A record of `Shape`, and the arrays that it points to. */
  cells: Int32Array;
  /** The logarithm of the number of words that share the probability of the unknown one. */
  unknownCost: number;
}

export interface Networks {
  /** By `View`. */
  networks: Network[];
}

/** Sizes, then addresses in `cells`. Weights have 16 bits, two in a cell. */
export enum Shape {
  Window,
  History,
  /** A multiple of 16, and the next two of 32. */
  Embedding,
  Hidden,
  Classes,
  /** By word. */
  SourceEmbeddings,
  TargetEmbeddings,
  /** By hidden unit. The history weights of the backward head follow those of the forward one. */
  WindowWeights,
  HistoryWeights,
  /**
   * For the classes and then for the words of each, the address of their weights, in bits. Those are
   * by hidden unit, since most units are 0, in rows of a multiple of 16.
   */
  Outputs,
  /** By word its class, and by class its first word. */
  ClassOf,
  FirstWord,
  /** For each step of a bit, `2 ** (POWER_BITS - step / 2 ** SCORE_BITS)`. */
  Powers,
  Size = 16,
}

/**
 * The binary places of embeddings and hidden units, of weights, of scores, which count bits, and of
 * powers.
 */
export const UNIT_BITS = 9, WEIGHT_BITS = 11, SCORE_BITS = 8, POWER_BITS = 16;
export const MOST_HIDDEN = 1024, LARGEST_CLASS = 512;
/** For how many words of histories the CPU remembers what they add. A power of two. */
export const CACHED_SUMS = 4096;

/** What a scorer is asked: this header, the words of each window, then the queries. */
export enum Request {
  Length,
  Windows,
  Queries,
  Size,
}

export enum Query {
  Head,
  Window,
  Word,
  /** As many words as the network has, the nearest first. */
  History,
}

/** What the kernels take from here. */
export const NEURAL_LAYOUTS = { Head, Shape, Request, Query };
export const NEURAL_CONSTANTS = {
  UNIT_BITS,
  WEIGHT_BITS,
  SCORE_BITS,
  POWER_BITS,
  MOST_HIDDEN,
  LARGEST_CLASS,
  CACHED_SUMS,
};

export function numberIn(words: Vocabulary, token: string): number {
  const word = findWord(words, token);
  return word === NOT_FOUND ? Special.Unknown : word;
}
