// Minimum error rate training (Och 2003), with random directions (Cer, Jurafsky and Manning 2008).
import { type Random, shuffle } from "../../random.ts";
import type { Candidates } from "./candidates.ts";
import { chooseDirections, type Direction } from "./directions.ts";
import { LineSearch } from "./line_search.ts";
import { average, magnitude, ranked, type Scored } from "./vectors.ts";

/** A climb ends once a round over all directions gains less than this share of the score. */
const LEAST_GAIN = 3e-4;
const MOST_ROUNDS = 8;
/** How far one step may go, in magnitudes of the weights. */
const REACH = 1;
/** Climbs that end within this share of the best one's score are as good, and are averaged. */
const AS_GOOD = 0.01;

class Climber {
  readonly #search: LineSearch;
  readonly #heights: Float64Array;
  readonly #directions: Direction[];

  constructor(readonly candidates: Candidates, readonly free: number[], readonly random: Random) {
    this.#search = new LineSearch(candidates);
    this.#heights = new Float64Array(candidates.count);
    this.#directions = chooseDirections(candidates, free, random);
  }

  climb(start: Float64Array): Scored {
    const weights = start.slice();
    const heights = this.candidates.project(weights, this.#heights);
    let score = this.candidates.score(weights);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const before = score;
      for (const { vector, slopes } of shuffle(this.#directions, this.random)) {
        const reach = REACH * (magnitude(weights, this.free) || 1);
        const found = this.#search.run(heights, slopes, reach);
        if (found <= score) continue;
        score = found;
        const { step } = this.#search;
        for (const d of this.free) weights[d] += step * vector[d];
        for (let c = 0; c < heights.length; c++) heights[c] += step * slopes[c];
      }
      if (score - before <= LEAST_GAIN * Math.abs(score)) break;
    }
    return { weights, score };
  }

  /** A point up to `distance` magnitudes away along each direction. */
  jump(from: Float64Array, distance: number): Float64Array {
    const weights = from.slice();
    const size = distance * (magnitude(from, this.free) || 1);
    for (const { vector } of this.#directions) {
      const step = size * (2 * this.random() - 1);
      for (const d of this.free) weights[d] += step * vector[d];
    }
    return weights;
  }
}

/**
 * Climbs from `start`, then from `restarts` random points, near and far. A single peak owes much to
 * the noise of the development set, so the result is the mean of the best peaks if that holds up.
 */
export function mert(
  candidates: Candidates,
  start: Float64Array,
  { free, restarts, random }: { free: number[]; restarts: number; random: Random },
): Scored {
  const climber = new Climber(candidates, free, random);
  const peaks = [climber.climb(start)];
  for (let restart = 1; restart <= restarts; restart++) {
    const distance = (1 + 2 * restart / restarts) / free.length;
    peaks.push(climber.climb(climber.jump(ranked(peaks)[0].weights, distance)));
  }
  const [best] = ranked(peaks);
  const bar = best.score - AS_GOOD * Math.abs(best.score);
  const good = ranked(peaks).filter(({ score }) => score >= bar);
  for (; good.length > 1; good.pop()) {
    const weights = average(good, free), score = candidates.score(weights);
    if (score >= bar) return { weights, score };
  }
  return best;
}
