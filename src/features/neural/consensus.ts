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
  /** Its place among those of that one. */
  Held,
  Length,
  Size,
}

function smoothedBleu(matches: Int32Array, length: number, referenceLength: number): number {
  if (matches[0] === 0) return 0;
  let product = matches[0] / length;
  for (let n = 1; n < ORDER; n++) product *= (matches[n] + 1) / (Math.max(length - n, 0) + 1);
  const brevity = length < referenceLength ? Math.exp(1 - referenceLength / length) : 1;
  return brevity * Math.sqrt(Math.sqrt(product));
}

export class Consensus {
  #slots = new Int32Array(0);
  readonly #ngrams = intList();
  /** The different n-grams of each translation, end to end. */
  readonly #held = intList();
  /** How often it has each. */
  readonly #times = intList();

  /**
   * For each derivation, the sum over its n-grams of the probability that a translation has them.
   */
  of(found: Derivation[], words: Int32Array, nat: number): number[] {
    const ends = this.#gather(found, words), held = this.#held;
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

  /**
   * For each derivation, its BLEU against each of them, times that one's `odds`. As in Moses's minimum
   * Bayes risk decoding (Kumar and Byrne 2004), the longer n-grams are smoothed by adding one.
   */
  expectedBleu(found: Derivation[], words: Int32Array, odds: number[]): number[] {
    const ends = this.#gather(found, words), gains = [...odds];
    const held = this.#held.items, times = this.#times.items, ngrams = this.#ngrams.items;
    const own = new Int32Array(this.#ngrams.length / Ngram.Size), matches = new Int32Array(ORDER);
    const lengths = found.map(({ start, end }) => end - start);
    ends.forEach((end, i) => {
      own.fill(0);
      for (let at = ends[i - 1] ?? 0; at < end; at++) own[held[at]] = times[at];
      for (let j = i + 1; j < ends.length; j++) {
        matches.fill(0);
        for (let at = ends[j - 1]; at < ends[j]; at++) {
          const ngram = held[at];
          matches[ngrams[ngram * Ngram.Size + Ngram.Length] - 1] += Math.min(own[ngram], times[at]);
        }
        gains[i] += odds[j] * smoothedBleu(matches, lengths[i], lengths[j]);
        gains[j] += odds[i] * smoothedBleu(matches, lengths[j], lengths[i]);
      }
    });
    return gains;
  }

  /** Returns where the n-grams of each end. */
  #gather(found: Derivation[], words: Int32Array): number[] {
    const size = powerOfTwoAtLeast(
      2 * ORDER * found.reduce((sum, { start, end }) => sum + end - start, 1),
    );
    if (this.#slots.length < size) this.#slots = new Int32Array(size);
    const slots = this.#slots.subarray(0, size).fill(EMPTY), held = this.#held;
    this.#ngrams.length = held.length = this.#times.length = 0;
    return found.map(({ start, end }, owner) => {
      for (let first = start; first < end; first++) {
        for (let at = first, ngram = EMPTY; at < end && at < first + ORDER; at++) {
          ngram = this.#intern(slots, ngram, words[at]);
          const { items } = this.#ngrams, place = ngram * Ngram.Size;
          if (items[place + Ngram.Owner] !== owner) {
            items[place + Ngram.Owner] = owner;
            items[place + Ngram.Held] = held.length;
            items[place + Ngram.Length] = at - first + 1;
            held.push(ngram);
            this.#times.push(0);
          }
          this.#times.items[items[place + Ngram.Held]]++;
        }
      }
      return held.length;
    });
  }

  #intern(slots: Int32Array, head: number, word: number): number {
    const ngrams = this.#ngrams, mask = slots.length - 1;
    for (let slot = hashPair(head, word) & mask;; slot = (slot + 1) & mask) {
      if (slots[slot] === EMPTY) {
        slots[slot] = ngrams.length / Ngram.Size;
        ngrams.push(head);
        ngrams.push(word);
        for (let field = Ngram.Owner; field < Ngram.Size; field++) ngrams.push(EMPTY);
      }
      const at = slots[slot] * Ngram.Size;
      if (ngrams.items[at + Ngram.Head] === head && ngrams.items[at + Ngram.Word] === word) {
        return slots[slot];
      }
    }
  }
}
