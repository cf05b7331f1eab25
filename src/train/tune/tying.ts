/** Weights that follow others, since the metric says too little about them to set them alone. */
import type { Featured, Problem } from "./problem.ts";
import { withFree } from "./vectors.ts";

export interface Tie {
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
