import { ruleCount } from "../../model/grammar/grammar.ts";
import type { UnweightedModel } from "../../model/model.ts";
import { withWeights } from "../../model/weights.ts";
import type { Meter } from "../../progress.ts";
import { type PoolOptions, withPool } from "../../translate/stream/pool.ts";
import { collectGarbage } from "../workspace/garbage.ts";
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
  meter?: Meter;
}

const MANY_RULES = 100_000;

/** Decodes in this process. The model stays loaded: new weights only rank its rules again. */
export function decodeWithPool(
  model: UnweightedModel,
  sources: string[],
  { nBest, search, signal, report, meter }: PoolDecoding,
): Decode<Hypothesis> {
  // A sentence without a derivation still counts against the score, as an empty translation.
  const nothing = [{ tokens: [], features: new Float64Array(model.weights.length) }];
  return async (weights, deliver) => {
    const options = { ...search, nBest, distinct: true, shortLists: true, warn: report };
    // The ranking of the round before is large, and shared.
    if (ruleCount(model.grammar) > MANY_RULES) collectGarbage();
    const tick = meter?.("decoding", sources.length, "sentences");
    let done = 0;
    await withPool(
      withWeights(model, weights),
      options,
      signal,
      (pool) =>
        Promise.all(sources.map(async (line, sentence) => {
          const translation = await pool.translate(line);
          if (translation.error) report?.(`development line ${sentence + 1}: ${translation.error}`);
          deliver(sentence, translation.nBest.length > 0 ? translation.nBest : nothing);
          tick?.(++done);
        })),
    );
  };
}
