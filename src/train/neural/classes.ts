/**
 * Puts words that occur in like contexts into one class, by predictive exchange (Uszkoreit and
 * Brants 2008). The network's softmax then chooses a class and a word in it, at a small part of the
 * cost.
 */
import { LARGEST_CLASS } from "../../features/neural/network.ts";
import { PairCounter } from "../pair_index.ts";

const PASSES = 4, TABULATED = 2 ** 16;

export class Clustering {
  readonly #pairs = new PairCounter();
  #contexts = 0;

  /** Words are numbered by falling frequency. */
  constructor(readonly words: number) {}

  add(word: number, context: number): void {
    this.#pairs.add(word, context);
    this.#contexts = Math.max(this.#contexts, context + 1);
  }

  /** By word, its class. The first `alone` words each keep the class of their own number. */
  finish(classes: number, alone: number): number[] {
    const pairs = this.#pairs, counts = pairs.counts.view();
    const byWord = Map.groupBy(counts.keys(), (pair) => pairs.first(pair));
    const table = Float64Array.from({ length: TABULATED }, (_, n) => n && n * Math.log(n));
    const nLogN = (n: number): number => n < TABULATED ? table[n] : n * Math.log(n);
    const joint = new Int32Array(this.#contexts * classes), gains = new Float64Array(classes);
    const totals = new Float64Array(classes), sizes = new Int32Array(classes);
    const classOf = Array.from(
      { length: this.words },
      (_, word) => word < alone ? word : alone + (word - alone) % (classes - alone),
    );
    /** Returns the word's count. */
    const move = (word: number, sign: number): number => {
      let total = 0;
      for (const pair of byWord.get(word) ?? []) {
        joint[pairs.second(pair) * classes + classOf[word]] += sign * counts[pair];
        total += counts[pair];
      }
      totals[classOf[word]] += sign * total;
      sizes[classOf[word]] += sign;
      return total;
    };
    for (let word = alone; word < this.words; word++) move(word, 1);
    for (let pass = 0; pass < PASSES; pass++) {
      for (let word = alone; word < this.words; word++) {
        const total = move(word, -1);
        for (let c = alone; c < classes; c++) {
          gains[c] = sizes[c] < LARGEST_CLASS
            ? nLogN(totals[c]) - nLogN(totals[c] + total)
            : -Infinity;
        }
        for (const pair of byWord.get(word) ?? []) {
          const row = pairs.second(pair) * classes, count = counts[pair];
          for (let c = alone; c < classes; c++) {
            gains[c] += nLogN(joint[row + c] + count) - nLogN(joint[row + c]);
          }
        }
        for (let c = alone; c < classes; c++) {
          if (gains[c] > gains[classOf[word]]) classOf[word] = c;
        }
        move(word, 1);
      }
    }
    return classOf;
  }
}
