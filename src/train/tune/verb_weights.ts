/** Sets the weights of h_vcm and h_mvp by decoding parsed sentences whose verbal complex is known. */
import { idleWeights, isVerbModel } from "../../constraints/settings.ts";
import { modesOf } from "../../decode/constraint_modes.ts";
import { verbCounts, verbScores } from "../../languages/german/verbs/accuracy.ts";
import { EMPTY, type Verdict } from "../../languages/german/verbs/verdict.ts";
import { tuneVerbWeights, type VerbWeights } from "../../languages/german/verbs/weight_grid.ts";
import type { CompiledModel, Model } from "../../model/model.ts";
import { reweigh } from "../../model/weights.ts";
import { type PoolOptions, withPool } from "../../pipeline/pool.ts";
import { freeWeights } from "./free_weights.ts";
import { magnitude } from "./vectors.ts";

/** A source sentence in Penn brackets, and the type of its reference's main clause. */
export interface VerbExample {
  tree: string;
  type: string;
}

export interface VerbTuning extends PoolOptions {
  /** The features to tune; the other gets weight 0. Both if absent. */
  features?: (keyof VerbWeights)[];
  report?(line: string): void;
  signal?: AbortSignal;
}

/** Tuning leaves the scale of the weights open, so the verb weights are given relative to it. */
export function withVerbWeights(
  model: CompiledModel,
  weights: Float64Array,
  { complex, missingVerb }: VerbWeights,
): Float64Array {
  const places = model.settings.constraints!.models.find(isVerbModel)!;
  const idle = idleWeights(model);
  const scale = magnitude(
    weights,
    freeWeights(model.features, []).filter((at) => !idle.includes(at)),
  );
  return weights.with(places.verbComplex!, scale * complex).with(
    places.missingVerb!,
    scale * missingVerb,
  );
}

async function verdictsOf(
  model: Model,
  examples: VerbExample[],
  { signal, ...options }: VerbTuning,
): Promise<Verdict[]> {
  const search: PoolOptions = { ...options, inputFormat: "penn", nBest: 1, verbalComplexes: true };
  const translations = await withPool(
    model,
    search,
    signal,
    (pool) => Promise.all(examples.map(({ tree }) => pool.translate(tree))),
  );
  return translations.map(({ nBest }) => nBest[0]?.verbalComplex ?? EMPTY);
}

export async function tuneVerbFeatures(
  compiled: CompiledModel,
  start: Float64Array,
  examples: VerbExample[],
  { features, report, ...options }: VerbTuning = {},
): Promise<{ weights: VerbWeights; f1: number }> {
  const model = reweigh(compiled, start);
  // Unless every sentence is projected, one that is complete without projection never changes.
  const verdicts = modesOf(model, options).projection === "always"
    ? examples.map(() => EMPTY)
    : await verdictsOf(model, examples, { ...options, clauseProjection: "off" });
  const open = [...examples.keys()].filter((i) => verdicts[i].outcome !== "complete");
  return await tuneVerbWeights(async (trial) => {
    const weighted = reweigh(model, withVerbWeights(model, start, trial));
    const found = await verdictsOf(weighted, open.map((i) => examples[i]), options);
    open.forEach((example, i) => verdicts[example] = found[i]);
    const counts = verbCounts(verdicts, examples.map(({ type }) => type));
    report?.(
      `weights ${trial.complex} and ${trial.missingVerb}: F1 ${verbScores(counts).f1.toFixed(1)}`,
    );
    return counts;
  }, features);
}
