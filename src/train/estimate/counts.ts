import { InputError, type Location } from "../../text/input_error.ts";
import { type NumberedText, sentenceAt, sentenceCount } from "../numbered_text.ts";
import { PairIndex } from "../pair_index.ts";

/** The words that every language model has, by number. */
export const MARKERS = ["<unk>", "<s>", "</s>"];
export const SENTENCE_START = 1;
const SENTENCE_END = 2;

export function reservedMarker(marker: string, at: Location): InputError {
  return new InputError(`${marker} is reserved in a language model; remove it from the text`, at);
}

/** The distinct n-grams of one order. A unigram's number is its word's. */
export class Ngrams {
  /** Pairs of first word and suffix. */
  readonly #index = new PairIndex();
  /** Each n-gram without its last word, as an n-gram of the order below. */
  contexts: Int32Array = new Int32Array(1024);
  counts: Int32Array = new Int32Array(1024);

  get size(): number {
    return this.#index.size;
  }

  firstWord(ngram: number): number {
    return this.#index.first(ngram);
  }

  /** The n-gram without its first word, as an n-gram of the order below. */
  suffix(ngram: number): number {
    return this.#index.second(ngram);
  }

  intern(firstWord: number, suffix: number, context: number): number {
    const ngram = this.#index.intern(firstWord, suffix);
    if (ngram === this.counts.length) {
      this.counts = doubled(this.counts);
      this.contexts = doubled(this.contexts);
    }
    this.contexts[ngram] = context;
    return ngram;
  }
}

function doubled(values: Int32Array): Int32Array {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

/** Counts the n-grams of each order from 1 to `order`, in a text numbered after {@link MARKERS}. */
export function countNgrams(text: NumberedText, order: number): Ngrams[] {
  const levels = Array.from({ length: order }, () => new Ngrams());
  for (let word = 0; word < text.vocabularySize; word++) levels[0].intern(word, 0, 0);
  for (let sentence = 0; sentence < sentenceCount(text); sentence++) {
    const words = [SENTENCE_START, ...sentenceAt(text, sentence), SENTENCE_END];
    for (let at = 1; at < words.length; at++) levels[0].counts[words[at]]++;
    // The n-gram of the latest order that starts at each position.
    const ngrams = [...words];
    for (let level = 1; level < order; level++) {
      for (let at = 0; at + level < words.length; at++) {
        ngrams[at] = levels[level].intern(words[at], ngrams[at + 1], ngrams[at]);
        levels[level].counts[ngrams[at]]++;
      }
    }
  }
  return levels;
}
