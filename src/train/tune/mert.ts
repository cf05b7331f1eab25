// Minimum error rate training (Och 2003), with random directions (Cer, Jurafsky and Manning 2008).
import { type Random, shuffle } from "../../eval/random.ts";
import type { Candidates } from "./candidates.ts";
import { LineSearch } from "./line_search.ts";
import { average, magnitude, normalise, ranked, type Scored, withFree } from "./vectors.ts";

/** A climb ends once a round over all directions gains less than this share of the score. */
const LEAST_GAIN = 3e-4;
const MOST_ROUNDS = 8;
/** How far one step may go, in magnitudes of the weights. */
const REACH = 1;
/** Climbs that end within this share of the best one's score are as good, and are averaged. */
const AS_GOOD = 5e-3;

interface Direction {
  vector: Float64Array;
  /** How fast each candidate's model score changes along it. All climbs share these. */
  slopes: Float32Array;
}

/** Each free axis, and as many random mixtures. */
function chooseDirections(candidates: Candidates, free: number[], random: Random): Direction[] {
  const origin = new Float64Array(candidates.dimensions);
  const spread = spreads(candidates);
  // A feature that never tells two candidates apart gives no evidence for moving its weight.
  const live = free.filter((d) => spread[d] > 0);
  const axes = live.map((d) => withFree(origin, [d], () => 1));
  const mixtures = live.map(() => withFree(origin, live, (d) => (random() - 0.5) / spread[d]));
  return [...axes, ...mixtures].map((raw) => {
    const size = magnitude(raw, live);
    const vector = raw.map((value) => value / size);
    return { vector, slopes: candidates.project(vector, new Float32Array(candidates.count)) };
  });
}

/** How much each feature typically differs between candidates of a sentence. */
function spreads(candidates: Candidates): Float64Array {
  const squares = new Float64Array(candidates.dimensions);
  for (let c = 0; c < candidates.count; c++) {
    for (let d = 0; d < squares.length; d++) squares[d] += candidates.feature(c, d) ** 2;
  }
  return squares.map((sum) => Math.sqrt(sum / candidates.count));
}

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
    return normalise(weights, this.free, this.candidates);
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
    const distance = (restart / restarts) ** 2 / free.length * 2;
    peaks.push(climber.climb(climber.jump(ranked(peaks)[0].weights, distance)));
  }
  const [best] = ranked(peaks);
  const bar = best.score - AS_GOOD * Math.abs(best.score);
  const good = ranked(peaks).filter(({ score }) => score >= bar);
  for (; good.length > 1; good.pop()) {
    const mean = normalise(average(good, free), free, candidates);
    if (mean.score >= bar) return mean;
  }
  return best;
}
