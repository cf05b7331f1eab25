import type { Objective } from "../../measure/eval/metric.ts";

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
