import type { Objective } from "../../measure/eval/metric.ts";

/** The merged n-best lists of all sentences, flat, one row a candidate. */
export class Candidates {
  readonly sentences: number;
  readonly count: number;

  constructor(
    /** Sentence `s` owns the candidates from `starts[s]` up to `starts[s + 1]`. */
    readonly starts: Int32Array,
    readonly dimensions: number,
    readonly features: Float32Array,
    readonly objective: Objective,
    readonly statistics: Float32Array,
  ) {
    this.sentences = starts.length - 1;
    this.count = starts[this.sentences];
  }

  dot(candidate: number, vector: Float64Array): number {
    const { features, dimensions } = this;
    let sum = 0;
    for (let d = 0, at = candidate * dimensions; d < dimensions; d++) {
      sum += vector[d] * features[at + d];
    }
    return sum;
  }

  /** Writes every candidate's product with `vector`. */
  project<Into extends Float32Array | Float64Array>(vector: Float64Array, into: Into): Into {
    for (let c = 0; c < this.count; c++) into[c] = this.dot(c, vector);
    return into;
  }

  feature(candidate: number, dimension: number): number {
    return this.features[candidate * this.dimensions + dimension];
  }

  /** Whether a feature ever tells two candidates of a sentence apart. */
  varies(dimension: number): boolean {
    for (let c = 0; c < this.count; c++) if (this.feature(c, dimension) !== 0) return true;
    return false;
  }

  addStatistics(totals: Float64Array, candidate: number, times: number): void {
    const { statistics, objective: { size } } = this;
    for (let i = 0, at = candidate * size; i < size; i++) totals[i] += times * statistics[at + i];
  }

  score(weights: Float64Array): number {
    return this.objective.score(this.totals(weights));
  }

  /** The summed statistics of the candidates that `weights` choose. The earliest wins a tie. */
  totals(weights: Float64Array): Float64Array {
    const totals = new Float64Array(this.objective.size);
    for (let s = 0; s < this.sentences; s++) {
      let best = this.starts[s], top = -Infinity;
      for (let c = best; c < this.starts[s + 1]; c++) {
        const value = this.dot(c, weights);
        if (value > top) {
          top = value;
          best = c;
        }
      }
      this.addStatistics(totals, best, 1);
    }
    return totals;
  }
}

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
