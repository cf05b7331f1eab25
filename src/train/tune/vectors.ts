import type { Candidates } from "./candidates.ts";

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

/**
 * Beside free weights that are so many times larger, fixed ones hardly count, and growing further
 * gains only noise.
 */
const MOST_MAGNITUDE = 20;

/** Scales the free weights to a magnitude of 1, unless fixed weights make that change the score. */
export function normalise(weights: Float64Array, free: number[], candidates: Candidates): Scored {
  const size = magnitude(weights, free) || 1;
  const scaledTo = (wanted: number): Scored => {
    const scaled = withFree(weights, free, (d) => weights[d] / size * wanted);
    return { weights: scaled, score: candidates.score(scaled) };
  };
  const fixed = magnitude(weights, [...weights.keys()].filter((d) => !free.includes(d)));
  const [usual, own] = [scaledTo(1), scaledTo(Math.min(size, MOST_MAGNITUDE * Math.max(fixed, 1)))];
  return usual.score === own.score ? usual : own;
}

/** Best first; the earlier of two equals stays ahead. */
export function ranked<T extends Scored>(points: T[]): T[] {
  return points.toSorted((a, b) => b.score - a.score);
}
