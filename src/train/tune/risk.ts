/**
 * Minimum risk training (Smith and Eisner 2006): climbs the score that is expected when each
 * candidate is as likely as its model score says. That is smooth, so it finds less of the
 * development set's noise than MERT.
 */
import { type Candidates, type Scored, withFree } from "./candidates.ts";

const MOMENTUM = 0.8, SQUARES_KEPT = 0.99;
/** Keeps the distribution from narrowing to the best candidate. It is a share of the score. */
const RIDGE = 6e-4;
/**
 * Of the totals, for the objective's slopes. It is wide enough to round the brevity penalty's
 * corner.
 */
const NUDGE = 5e-3;
/** The fixed weights together never count for less, in standard deviations. */
const LEAST_FIXED = 1;
/** A candidate that is less likely than this is left out of the sums. */
const NEGLIGIBLE = 1e-9;
/** The temperature is the share of the score that a nat of entropy in each sentence is worth. */
const FROM_ZERO = { steps: 120, rate: 0.2, temperature: 0 };
/** The share of the score that a step as long as the trust region's radius must gain. */
const PULL = 1e-2;
/** A climb from good weights needs fewer steps, and shorter ones. */
const FROM_NEAR = { steps: 60, rate: 0.15, temperature: 5e-3 };
/** The standard deviation of a sentence's model scores at the start of such a climb. */
const FIRST_SPREAD = 3;

type Column = { values: Float64Array; spread: number; slope: number };

/**
 * The free features, then the score of all the others, each in standard deviations within a
 * sentence. What the feature `length` explains of another is left out, so that the length of the
 * output can be set by one weight while the others move.
 */
function standardColumns({ candidates, start, free, length }: Climb): Column[] {
  const { starts, count, sentences } = candidates, zeros = start.map(() => 0);
  const centred = (vector: Float64Array): Float64Array => {
    const values = candidates.project(vector, new Float64Array(count));
    for (let s = 0; s < sentences; s++) {
      const own = values.subarray(starts[s], starts[s + 1]),
        mean = own.reduce((a, b) => a + b) / own.length;
      own.forEach((value, c) => own[c] = value - mean);
    }
    return values;
  };
  const unit = (d?: number): Float64Array => withFree(zeros, d === undefined ? [] : [d], () => 1);
  const dot = (a: Float64Array, b: Float64Array): number =>
    a.reduce((sum, x, c) => sum + x * b[c], 0);
  const lengths = centred(unit(length)), squares = dot(lengths, lengths) || 1;
  return [...free.map(unit), withFree(start, free, () => 0)].map((vector, d) => {
    const whole = centred(vector), slope = free[d] === length ? 0 : dot(whole, lengths) / squares;
    const values = whole.map((value, c) => value - slope * lengths[c]);
    const spread = Math.sqrt(dot(values, values) / count);
    // What is left of a constant is rounding.
    if (spread < 1e-9) return { values: values.fill(0), spread: 1, slope };
    return { values: values.map((value) => value / spread), spread, slope };
  });
}

/**
 * How the expected score's logarithm, plus `temperature` times the mean entropy of a sentence,
 * changes with each candidate's model score.
 */
function slopesAt(
  candidates: Candidates,
  heights: Float64Array,
  temperature: number,
): Float64Array {
  const { starts, sentences, objective, objective: { size }, statistics } = candidates;
  const shares = heights.slice(),
    totals = new Float64Array(size),
    slopes = new Float64Array(heights.length);
  for (let s = 0; s < sentences; s++) {
    const own = shares.subarray(starts[s], starts[s + 1]),
      top = own.reduce((a, b) => Math.max(a, b));
    let sum = 0;
    for (let c = 0; c < own.length; c++) sum += own[c] = Math.exp(own[c] - top);
    for (let c = 0; c < own.length; c++) {
      if ((own[c] /= sum) > NEGLIGIBLE) candidates.addStatistics(totals, starts[s] + c, own[c]);
    }
  }
  const score = Math.abs(objective.score(totals)) || 1;
  const worths = totals.map((total, i) => {
    const [more, less] = [1, -1].map((sign) =>
      objective.score(totals.with(i, total * (1 + sign * NUDGE)))
    );
    return (more - less) / (2 * NUDGE * total || 1) / score;
  });
  for (let s = 0; s < sentences; s++) {
    let expected = 0;
    for (let c = starts[s]; c < starts[s + 1]; c++) {
      if (shares[c] <= NEGLIGIBLE) continue;
      for (let i = 0; i < size; i++) slopes[c] += worths[i] * statistics[c * size + i];
      slopes[c] -= temperature / sentences * heights[c];
      expected += shares[c] * slopes[c];
    }
    for (let c = starts[s]; c < starts[s + 1]; c++) {
      if (shares[c] > NEGLIGIBLE) slopes[c] = shares[c] * (slopes[c] - expected);
    }
  }
  return slopes;
}

/** A climb in the coordinates of `standardColumns`. The last one is the scale of all weights. */
class Climb {
  readonly columns: Column[];
  readonly point: Float64Array;

  constructor(
    readonly candidates: Candidates,
    readonly start: Float64Array,
    readonly free: number[],
    readonly length?: number,
  ) {
    this.columns = standardColumns(this);
    this.point = new Float64Array(this.columns.length);
  }

  get scale(): number {
    return this.point.at(-1)! / this.columns.at(-1)!.spread;
  }

  weights(): Float64Array {
    const { columns, free, point, length, scale } = this;
    const weightOf = (d: number): number => point[d] / columns[d].spread;
    const explained = columns.reduce((sum, { slope }, d) => sum + slope * weightOf(d), 0);
    return withFree(
      this.start,
      free,
      (d) => (weightOf(free.indexOf(d)) - (d === length ? explained : 0)) / scale,
    );
  }

  /** Goes to the starting weights, in a scale at which the model scores have this spread. */
  moveToStart(spread: number): void {
    const { columns, free, start, point, length } = this;
    const weights = [...free.map((d) => start[d]), 1];
    const explained = columns.reduce((sum, { slope }, d) => sum + slope * weights[d], 0);
    columns.forEach(({ spread }, d) => {
      point[d] = spread * (weights[d] + (d < free.length && free[d] === length ? explained : 0));
    });
    const heights = this.#heights(new Float64Array(this.candidates.count));
    const own = Math.sqrt(heights.reduce((sum, x) => sum + x * x, 0) / heights.length) || 1;
    point.forEach((value, d) => point[d] = value * spread / own);
  }

  /** The slopes of minus half the squared distance from the starting weights. */
  slopesToStart(): number[] {
    const { columns, free, start, length, scale } = this, weights = this.weights();
    const back = (d?: number): number => d === undefined ? 0 : start[d] - weights[d];
    const shrinking = -free.reduce((sum, d) => sum + back(d) * weights[d], 0);
    return columns.map(({ spread, slope }, d) =>
      ((d < free.length ? back(free[d]) : shrinking) - slope * back(length)) / spread / scale
    );
  }

  #heights(into: Float64Array): Float64Array {
    into.fill(0);
    this.columns.forEach(({ values }, d) => {
      const weight = this.point[d];
      for (let c = 0; c < values.length; c++) into[c] += weight * values[c];
    });
    return into;
  }

  /** Adam, with a rate that falls to 0. `penalty` gives further slopes, by coordinate. */
  run(schedule: typeof FROM_ZERO, leastScale: number, penalty: () => ArrayLike<number>): Scored {
    const { steps, rate, temperature } = schedule;
    const { candidates, columns, point } = this, last = point.length - 1;
    const means = point.map(() => 0), squares = point.map(() => 0);
    const heights = new Float64Array(candidates.count);
    for (let step = 1; step <= steps; step++) {
      const slopes = slopesAt(candidates, this.#heights(heights), temperature), further = penalty();
      columns.forEach(({ values }, d) => {
        let slope = further[d];
        for (let c = 0; c < values.length; c++) slope += slopes[c] * values[c];
        means[d] += (1 - MOMENTUM) * (slope - means[d]);
        squares[d] += (1 - SQUARES_KEPT) * (slope * slope - squares[d]);
        const size = Math.sqrt(squares[d] / (1 - SQUARES_KEPT ** step)) || 1;
        point[d] += rate * (1 - step / (steps + 1)) * means[d] / size;
      });
      point[last] = Math.max(point[last], leastScale);
    }
    const weights = this.weights();
    return { weights, score: candidates.score(weights) };
  }
}

/** The free weights start from 0, and the others keep their values. `length` is a free one. */
export function minimumRisk(
  candidates: Candidates,
  start: Float64Array,
  free: number[],
  length?: number,
): Scored {
  const climb = new Climb(candidates, start, free, length);
  climb.point[free.length] = 1;
  return climb.run(FROM_ZERO, LEAST_FIXED, () => climb.point.map((value) => -RIDGE * value));
}

/** The same from `start`, where moving by `radius` costs as much as a clear gain brings. */
export function minimumRiskNear(
  candidates: Candidates,
  start: Float64Array,
  radius: number,
  free: number[],
  length?: number,
): Scored {
  // A feature that tells no candidates apart would only drift.
  const live = free.filter((d) => candidates.varies(d));
  const climb = new Climb(candidates, start, live, live.find((d) => d === length));
  climb.moveToStart(FIRST_SPREAD);
  const pull = () => climb.slopesToStart().map((slope) => 2 * PULL / radius ** 2 * slope);
  return climb.run(FROM_NEAR, climb.point.at(-1)! / 8, pull);
}
