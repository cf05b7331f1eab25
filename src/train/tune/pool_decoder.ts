import type { Model } from "../../model/model.ts";
import { reweigh } from "../../model/weights.ts";
import { type PoolOptions, withPool } from "../../pipeline/pool.ts";
import type { Decode, Featured } from "./problem.ts";

export interface Hypothesis extends Featured {
  tokens: readonly string[];
}

export interface PoolDecoding {
  nBest: number;
  search?: PoolOptions;
  /** Stops the decoding, which then rejects. */
  signal?: AbortSignal;
  /** Receives lines of progress and warnings. */
  report?(line: string): void;
}

/** Decodes in this process. The model stays loaded: new weights only rank its rules again. */
export function decodeWithPool(
  model: Model,
  sources: string[],
  { nBest, search, signal, report }: PoolDecoding,
): Decode<Hypothesis> {
  // A sentence without a derivation still counts against the score, as an empty translation.
  const nothing = [{ tokens: [], features: new Float64Array(model.weights.length) }];
  return async (weights, deliver) => {
    const options = { ...search, nBest, distinct: true, shortLists: true, warn: report };
    await withPool(
      reweigh(model, weights),
      options,
      signal,
      (pool) =>
        Promise.all(sources.map(async (line, sentence) => {
          const translation = await pool.translate(line);
          if (translation.error) report?.(`development line ${sentence + 1}: ${translation.error}`);
          deliver(sentence, translation.nBest.length > 0 ? translation.nBest : nothing);
        })),
    );
  };
}
