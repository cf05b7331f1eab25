/** Sets the weights of h_vcm and h_mvp by decoding parsed sentences whose verbal complex is known. */
import { isVerbModel } from "../../constraints/settings.ts";
import { verbCounts, verbScores } from "../../eval/verb_accuracy.ts";
import { EMPTY } from "../../languages/german/verbs/verdict.ts";
import type { CompiledModel } from "../../model/model.ts";
import { reweigh } from "../../model/weights.ts";
import { Pool, type PoolOptions } from "../../pipeline/pool.ts";
import { tuneVerbWeights, type VerbWeights } from "./line_search.ts";

/** A source sentence in Penn brackets, and the type of its reference's main clause. */
export interface VerbExample {
  tree: string;
  type: string;
}

export interface VerbTuning extends PoolOptions {
  /** The features to tune; the other gets weight 0. Both if absent. */
  features?: (keyof VerbWeights)[];
  report?(line: string): void;
}

export function withVerbWeights(
  { settings }: CompiledModel,
  weights: Float64Array,
  { complex, missingVerb }: VerbWeights,
): Float64Array {
  const places = settings.constraints!.models.find(isVerbModel)!;
  return weights.with(places.verbComplex!, complex).with(places.missingVerb!, missingVerb);
}

export async function tuneVerbFeatures(
  model: CompiledModel,
  start: Float64Array,
  examples: VerbExample[],
  { features, report, ...options }: VerbTuning = {},
): Promise<{ weights: Float64Array; f1: number }> {
  const { weights, f1 } = await tuneVerbWeights(async (trial) => {
    const weighted = reweigh(model, withVerbWeights(model, start, trial));
    const pool = new Pool(weighted, {
      ...options,
      inputFormat: "penn",
      nBest: 1,
      verbalComplexes: true,
    });
    const translations = await Promise.all(examples.map(({ tree }) => pool.translate(tree)))
      .finally(() => pool.close());
    const verdicts = translations.map(({ nBest }) => nBest[0]?.verbalComplex ?? EMPTY);
    const counts = verbCounts(verdicts, examples.map(({ type }) => type));
    report?.(
      `weights ${trial.complex} and ${trial.missingVerb}: F1 ${verbScores(counts).f1.toFixed(1)}`,
    );
    return counts;
  }, features);
  return { weights: withVerbWeights(model, start, weights), f1 };
}
