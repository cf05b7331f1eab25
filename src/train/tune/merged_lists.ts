import type { Objective } from "../../measure/eval/metric.ts";
import { Candidates } from "./candidates.ts";

interface Measured {
  features: ArrayLike<number>;
  statistics: ArrayLike<number>;
}

/** One sentence's candidates. A row is the features, then the statistics. */
interface SentenceList {
  rows: Float32Array[];
  fingerprints: Set<number>;
}

/**
 * A candidate is held twice, has a slope for each direction of the optimiser, and a fingerprint.
 */
const EXTRA_BYTES = 100;

/**
 * Gathers the n-best lists of every iteration, dropping candidates that it already has, and the
 * oldest if it is full.
 */
export class MergedLists {
  readonly #lists: SentenceList[];
  readonly #width: number;
  readonly #mostASentence: number;
  count = 0;
  /** How many were ever new. */
  added = 0;

  constructor(
    sentences: number,
    readonly dimensions: number,
    readonly objective: Objective,
    bytes: number = Infinity,
  ) {
    this.#lists = Array.from({ length: sentences }, () => ({ rows: [], fingerprints: new Set() }));
    this.#width = dimensions + objective.size;
    this.#mostASentence = bytes / sentences / (12 * this.#width + EXTRA_BYTES);
  }

  add(sentence: number, entries: Measured[]): void {
    const { rows, fingerprints } = this.#lists[sentence];
    const block = new Float32Array(entries.length * this.#width);
    const bits = new Int32Array(block.buffer);
    let end = 0;
    for (const { features, statistics } of entries) {
      block.set(features, end);
      block.set(statistics, end + this.dimensions);
      const key = fingerprint(bits, end, end + this.#width);
      if (fingerprints.has(key)) continue;
      fingerprints.add(key);
      end += this.#width;
      this.count++;
      this.added++;
    }
    if (end > 0) rows.push(block.slice(0, end));
    while (rows.length > 1 && fingerprints.size > this.#mostASentence) {
      const oldest = new Int32Array(rows.shift()!.buffer);
      for (let at = 0; at < oldest.length; at += this.#width, this.count--) {
        fingerprints.delete(fingerprint(oldest, at, at + this.#width));
      }
    }
  }

  /** Features become relative to a sentence's first candidate, which keeps their sums precise. */
  pack(): Candidates {
    const { dimensions, objective } = this;
    const starts = new Int32Array(this.#lists.length + 1);
    const features = new Float32Array(this.count * dimensions);
    const statistics = new Float32Array(this.count * objective.size);
    let nextFeature = 0, nextStatistic = 0, count = 0;
    this.#lists.forEach(({ rows }, sentence) => {
      if (rows.length === 0) throw new Error(`sentence ${sentence + 1} has no candidates`);
      const [first] = rows;
      for (const block of rows) {
        for (let at = 0; at < block.length; count++) {
          for (let d = 0; d < dimensions; d++) features[nextFeature++] = block[at++] - first[d];
          for (let i = 0; i < objective.size; i++) statistics[nextStatistic++] = block[at++];
        }
      }
      starts[sentence + 1] = count;
    });
    return new Candidates(starts, dimensions, features, objective, statistics);
  }
}

/** 52 bits, so that a collision within one sentence's list is out of practical reach. */
function fingerprint(bits: Int32Array, start: number, end: number): number {
  let high = 1, low = 2;
  for (let at = start; at < end; at++) {
    high = Math.imul(high ^ bits[at], 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul(low + bits[at] + high, 0x85ebca6b);
    low ^= low >>> 13;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}
