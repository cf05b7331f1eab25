import type { Random } from "../../random.ts";
import type { Candidates } from "./candidates.ts";
import { magnitude, withFree } from "./vectors.ts";

/** Added to each feature's variance, as a share of it, since features may be exactly dependent. */
const RIDGE = 1e-3;
/** The covariance is estimated from about this many candidates. */
const SAMPLE = 20_000;

export interface Direction {
  vector: Float64Array;
  /** How fast each candidate's model score changes along it. All climbs share these. */
  slopes: Float32Array;
}

/**
 * Each free axis, and twice as many random directions. Features are strongly correlated, so the
 * objective has long ridges that no axis follows; directions drawn with the inverse of the
 * features' covariance do follow them.
 */
export function chooseDirections(
  candidates: Candidates,
  free: number[],
  random: Random,
): Direction[] {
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
