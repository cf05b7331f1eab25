// Minimum error rate training (Och 2003), with random directions (Cer, Jurafsky and Manning 2008).
import { type Random, shuffle } from "../../random.ts";
import {
  average,
  type Candidates,
  magnitude,
  ranked,
  type Scored,
  withFree,
} from "./candidates.ts";
import { LineSearch } from "./line_search.ts";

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
  readonly #directions: SearchDirection[];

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

/** Added to each feature's variance, as a share of it, since features may be exactly dependent. */
const RIDGE = 1e-3;
/** The covariance is estimated from about this many candidates. */
const SAMPLE = 20_000;

interface SearchDirection {
  vector: Float64Array;
  /** How fast each candidate's model score changes along it. All climbs share these. */
  slopes: Float32Array;
}

/**
 * Each free axis, and twice as many random directions. Features are strongly correlated, so the
 * objective has long ridges that no axis follows; directions drawn with the inverse of the
 * features' covariance do follow them.
 */
function chooseDirections(
  candidates: Candidates,
  free: number[],
  random: Random,
): SearchDirection[] {
  const origin = new Float64Array(candidates.dimensions);
  // A feature that never tells two candidates apart gives no evidence for moving its weight.
  const live = free.filter((d) => candidates.varies(d));
  const factor = cholesky(covariance(candidates, live));
  const axes = live.map((d) => withFree(origin, [d], () => 1));
  const mixtures = [...live, ...live].map(() => {
    const mixture = solveTransposed(factor, live.map(() => random() - 0.5));
    return withFree(origin, live, (d) => mixture[live.indexOf(d)]);
  });
  return [...axes, ...mixtures].map((raw) => {
    const size = magnitude(raw, live);
    const vector = raw.map((value) => value / size);
    return { vector, slopes: candidates.project(vector, new Float32Array(candidates.count)) };
  });
}

/** The lower triangle, for differences from each sentence's first candidate. */
function covariance(candidates: Candidates, live: number[]): number[][] {
  const stride = Math.ceil(candidates.count / SAMPLE);
  const product = (a: number, b: number) => {
    let sum = 0;
    for (let c = 0; c < candidates.count; c += stride) {
      sum += candidates.feature(c, a) * candidates.feature(c, b);
    }
    // A rare feature may miss the sample.
    return a === b ? (sum || 1) * (1 + RIDGE) : sum;
  };
  return live.map((a, row) => live.slice(0, row + 1).map((b) => product(a, b)));
}

/** Overwrites a lower triangle with its Cholesky factor. */
function cholesky(matrix: number[][]): number[][] {
  matrix.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      for (let k = 0; k < j; k++) row[j] -= row[k] * matrix[j][k];
      row[j] = j === i ? Math.sqrt(row[j]) : row[j] / matrix[j][j];
    }
  });
  return matrix;
}

/** Overwrites `values` with the x for which the transposed factor times x gives them. */
function solveTransposed(factor: number[][], values: number[]): number[] {
  for (let i = values.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < values.length; k++) values[i] -= factor[k][i] * values[k];
    values[i] /= factor[i][i];
  }
  return values;
}
