/**
 * How far each translation of a list agrees with the likely others (DeNero, Chiang and Knight
 * 2009).
 */
import { hashPair, intList, powerOfTwoAtLeast } from "../../arrays.ts";
import type { Derivation } from "../../model/derivation.ts";

const ORDER = 4;
/**
 * The share of the score, in nats of the language model, that makes a translation likely. Chosen on
 * development text.
 */
const SHARPNESS = 0.5;
const EMPTY = -1;

enum Ngram {
  /** The number of the n-gram before its last word. */
  Head,
  Word,
  /** The last translation that had it. */
  Owner,
  Size,
}

export class Consensus {
  #slots = new Int32Array(0);
  readonly #ngrams = intList();
  /** The different n-grams of each translation, end to end. */
  readonly #held = intList();

  /**
   * For each derivation, the sum over its n-grams of the probability that a translation has them.
   */
  of(found: Derivation[], words: Int32Array, nat: number): number[] {
    const size = powerOfTwoAtLeast(
      2 * ORDER * found.reduce((sum, { start, end }) => sum + end - start, 1),
    );
    if (this.#slots.length < size) this.#slots = new Int32Array(size);
    const slots = this.#slots.subarray(0, size).fill(EMPTY), held = this.#held;
    this.#ngrams.length = held.length = 0;
    const ends = found.map(({ start, end }, owner) => {
      for (let first = start; first < end; first++) {
        for (let at = first, ngram = EMPTY; at < end && at < first + ORDER; at++) {
          ngram = this.#intern(slots, ngram, words[at]);
          const { items } = this.#ngrams, place = ngram * Ngram.Size + Ngram.Owner;
          if (items[place] !== owner) held.push(ngram);
          items[place] = owner;
        }
      }
      return held.length;
    });
    const odds = found.map(({ score }) => Math.exp(SHARPNESS * (score - found[0].score) / nat));
    const total = odds.reduce((a, b) => a + b),
      shares = new Float64Array(this.#ngrams.length / Ngram.Size);
    ends.forEach((end, i) => {
      for (let at = ends[i - 1] ?? 0; at < end; at++) shares[held.items[at]] += odds[i];
    });
    return ends.map((end, i) => {
      let sum = 0;
      for (let at = ends[i - 1] ?? 0; at < end; at++) sum += shares[held.items[at]];
      return sum / total;
    });
  }

  #intern(slots: Int32Array, head: number, word: number): number {
    const ngrams = this.#ngrams, mask = slots.length - 1;
    for (let slot = hashPair(head, word) & mask;; slot = (slot + 1) & mask) {
      if (slots[slot] === EMPTY) {
        slots[slot] = ngrams.length / Ngram.Size;
        ngrams.push(head);
        ngrams.push(word);
        ngrams.push(EMPTY);
      }
      const at = slots[slot] * Ngram.Size;
      if (ngrams.items[at + Ngram.Head] === head && ngrams.items[at + Ngram.Word] === word) {
        return slots[slot];
      }
    }
  }
}
