/**
 * Minimum risk training (Smith and Eisner 2006): climbs the score that is expected when each
 * candidate is as likely as its model score says. That is smooth, so it finds less of the
 * development set's noise than MERT.
 */
import type { Candidates } from "./candidates.ts";
import { type Scored, withFree } from "./vectors.ts";

const STEPS = 120, RATE = 0.2, MOMENTUM = 0.8, SQUARES_KEPT = 0.99;
/** Keeps the distribution from narrowing to the best candidate. It is a share of the score. */
const RIDGE = 6e-4;
/**
 * Of the totals, for the objective's slopes. It is wide enough to round the brevity penalty's
 * corner.
 */
const NUDGE = 5e-3;
/** The fixed weights together never count for less, in standard deviations. */
const LEAST_FIXED = 1;

/**
 * The free features, then the score of all the others, each in standard deviations within a
 * sentence. What the feature `length` explains of another is left out, so that the length of the
 * output can be set by one weight while the others move.
 */
function standardColumns(
  candidates: Candidates,
  start: Float64Array,
  free: number[],
  length?: number,
) {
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

/** How the expected score's logarithm changes with each candidate's model score. */
function slopesAt(candidates: Candidates, heights: Float64Array): Float64Array {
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
      candidates.addStatistics(totals, starts[s] + c, own[c] /= sum);
    }
  }
  const score = objective.score(totals) || 1;
  const worths = totals.map((total, i) => {
    const [more, less] = [1, -1].map((sign) =>
      objective.score(totals.with(i, total * (1 + sign * NUDGE)))
    );
    return (more - less) / (2 * NUDGE * total || 1) / score;
  });
  for (let s = 0; s < sentences; s++) {
    let expected = 0;
    for (let c = starts[s]; c < starts[s + 1]; c++) {
      for (let i = 0; i < size; i++) slopes[c] += worths[i] * statistics[c * size + i];
      expected += shares[c] * slopes[c];
    }
    for (let c = starts[s]; c < starts[s + 1]; c++) slopes[c] = shares[c] * (slopes[c] - expected);
  }
  return slopes;
}

/** The free weights start from 0, and the others keep their values. `length` is a free one. */
export function minimumRisk(
  candidates: Candidates,
  start: Float64Array,
  free: number[],
  length?: number,
): Scored {
  const columns = standardColumns(candidates, start, free, length), fixed = free.length;
  const [point, means, squares] = [0, 1, 2].map(() => new Float64Array(columns.length));
  point[fixed] = 1;
  const heights = new Float64Array(candidates.count);
  for (let step = 1; step <= STEPS; step++) {
    heights.fill(0);
    columns.forEach(({ values }, d) => {
      for (let c = 0; c < values.length; c++) heights[c] += point[d] * values[c];
    });
    const slopes = slopesAt(candidates, heights);
    columns.forEach(({ values }, d) => {
      let slope = -RIDGE * point[d];
      for (let c = 0; c < values.length; c++) slope += slopes[c] * values[c];
      means[d] += (1 - MOMENTUM) * (slope - means[d]);
      squares[d] += (1 - SQUARES_KEPT) * (slope * slope - squares[d]);
      const size = Math.sqrt(squares[d] / (1 - SQUARES_KEPT ** step)) || 1;
      point[d] += RATE * (1 - step / (STEPS + 1)) * means[d] / size;
    });
    point[fixed] = Math.max(point[fixed], LEAST_FIXED);
  }
  const weightOf = (d: number): number => point[d] / columns[d].spread;
  const explained = columns.reduce((sum, { slope }, d) => sum + slope * weightOf(d), 0);
  const weights = withFree(
    start,
    free,
    (d) => (weightOf(free.indexOf(d)) - (d === length ? explained : 0)) / weightOf(fixed),
  );
  return { weights, score: candidates.score(weights) };
}
