import { seededRandom } from "../../random.ts";
import { type Objective, sumStatistics } from "./metric.ts";

export interface Comparison {
  baseline: number;
  /** The system's score less the baseline's. */
  difference: number;
  /** Where the middle 95% of the resampled differences lie. */
  interval: [number, number];
  /** Two-sided: how often chance alone gives a difference of this size. */
  p: number;
}

/** Paired bootstrap resampling (Koehn 2004) over two systems' statistics for each sentence. */
export function pairedBootstrap(
  objective: Objective,
  system: number[][],
  baseline: number[][],
  { samples, seed }: { samples: number; seed: number },
): Comparison {
  const random = seededRandom(seed);
  const score = (rows: number[][]) => objective.score(sumStatistics(rows, objective.size));
  const differences = Float64Array.from({ length: samples }, () => {
    const drawn = system.map(() => Math.floor(random() * system.length));
    return score(drawn.map((i) => system[i])) - score(drawn.map((i) => baseline[i]));
  }).sort();
  const difference = score(system) - score(baseline);
  // Shifted to a mean of zero, the resampled differences stand for two equally good systems.
  const mean = differences.reduce((sum, each) => sum + each) / samples;
  const asLarge = differences.filter((each) => Math.abs(each - mean) >= Math.abs(difference));
  const tail = Math.floor(samples / 40);
  return {
    baseline: score(baseline),
    difference,
    interval: [differences[tail], differences[samples - 1 - tail]],
    p: (asLarge.length + 1) / (samples + 1),
  };
}
