import type { Objective } from "../../measure/eval/metric.ts";
import { withFree } from "./vectors.ts";

/** What tuning needs of an n-best entry: a value for each of the model's weights. */
export interface Featured {
  features: ArrayLike<number>;
}

/**
 * Decodes the development set with the given weights. It calls `deliver` once for each sentence,
 * in any order, with that sentence's n-best list, best first and never empty.
 */
export type Decode<Entry extends Featured> = (
  weights: Float64Array,
  deliver: (sentence: number, nBest: Entry[]) => void,
) => Promise<void>;

/** A tuning task, apart from how sentences are decoded and what is measured on them. */
export interface Problem<Entry extends Featured> {
  sentences: number;
  /** Where tuning starts. */
  weights: Float64Array;
  /** Positions of the weights that may change. */
  free: number[];
  objective: Objective;
  /** The objective's statistics for one entry. */
  measure(sentence: number, entry: Entry): number[];
  decode: Decode<Entry>;
}

/** Weights that follow others, since the metric says too little about them to set them alone. */
interface Tie {
  leaders: number[];
  followers: number[];
}

/**
 * `weights`, with the followers in the proportion to the leaders' sum that they have in `start`.
 */
export function tied(
  weights: Float64Array,
  start: Float64Array,
  { leaders, followers }: Tie,
): Float64Array {
  const sum = (of: Float64Array): number => leaders.reduce((total, d) => total + of[d], 0);
  return withFree(weights, followers, (d) => start[d] * sum(weights) / sum(start));
}

/** The same problem, in which the followers' features count towards each leader's. */
export function withTie<Entry extends Featured>(problem: Problem<Entry>, tie: Tie): Problem<Entry> {
  const { leaders, followers } = tie, start = problem.weights;
  if (followers.length === 0) return problem;
  const perUnit = tied(withFree(start, leaders, () => 1 / leaders.length), start, tie);
  const fold = (entry: Entry): Entry => {
    const features = Float64Array.from(entry.features);
    const share = followers.reduce((sum, d) => sum + perUnit[d] * features[d], 0);
    for (const d of leaders) features[d] += share;
    for (const d of followers) features[d] = 0;
    return { ...entry, features };
  };
  return {
    ...problem,
    decode: (weights, deliver) =>
      problem.decode(
        tied(weights, start, tie),
        (sentence, nBest) => deliver(sentence, nBest.map(fold)),
      ),
  };
}
