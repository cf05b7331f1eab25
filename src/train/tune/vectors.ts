export interface Scored {
  weights: Float64Array;
  score: number;
}

/** The L1 norm of the free weights. */
export function magnitude(weights: Float64Array, free: number[]): number {
  return free.reduce((sum, d) => sum + Math.abs(weights[d]), 0);
}

/** A copy in which the free weights are computed anew and the others keep their exact values. */
export function withFree(
  weights: Float64Array,
  free: number[],
  value: (dimension: number) => number,
): Float64Array {
  const copy = weights.slice();
  for (const d of free) copy[d] = value(d);
  return copy;
}

export function average(points: Scored[], free: number[]): Float64Array {
  const sum = (d: number) => points.reduce((total, { weights }) => total + weights[d], 0);
  return withFree(points[0].weights, free, (d) => sum(d) / points.length);
}

/** The Euclidean distance between two points, or from the origin. */
export function distance(free: number[], a: Float64Array, b?: Float64Array): number {
  return Math.hypot(...free.map((d) => a[d] - (b?.[d] ?? 0)));
}

/** Best first; the earlier of two equals stays ahead. */
export function ranked<T extends Scored>(points: T[]): T[] {
  return points.toSorted((a, b) => b.score - a.score);
}
