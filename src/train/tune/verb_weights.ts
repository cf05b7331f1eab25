/**
 * Sets the weights of h_vcm and h_mvp by decoding parsed sentences whose verbal complex is known.
 */
import { reweigh } from "../../features/ranking.ts";
import { guess } from "../../features/registry.ts";
import { EMPTY } from "../../languages/mod.ts";
import {
  tuneVerbWeights,
  verbCounts,
  verbScores,
  type VerbWeights,
} from "../../languages/train.ts";
import { BLEU, bleuAgainst } from "../../measure/eval/bleu.ts";
import { sumStatistics } from "../../measure/eval/metric.ts";
import { isVerbModel, type ProjectionMode } from "../../model/constraints/settings.ts";
import type { CompiledModel, Model } from "../../model/model.ts";
import { textProcessingOf } from "../../model/text.ts";
import type { Warn } from "../../text/input_error.ts";
import { modesOf } from "../../translate/constraint_modes.ts";
import { withPool } from "../../translate/stream/pool.ts";
import { magnitude } from "./candidates.ts";
import { freeWeights, positions, weightsTuned } from "./tune_model.ts";

interface VerbExample {
  /** The source, as `--input-format penn` takes it. */
  tree: string;
  /** Of its reference's main clause, if the sentence is measured. */
  type?: string;
  references: string[];
}

/** Tuning leaves the scale of the weights open, so the verb weights are given relative to it. */
function withVerbWeights(
  model: CompiledModel,
  weights: Float64Array,
  { complex, missingVerb }: VerbWeights,
): Float64Array {
  const places = model.settings.constraints!.models.find(isVerbModel)!;
  const guesses = model.features.filter(({ kind }) => kind === guess.name).flatMap(positions);
  const idle = [...weightsTuned(model, "idle"), ...guesses];
  const active = freeWeights(model.features, []).filter((at) => !idle.includes(at));
  const scale = magnitude(weights, active);
  return weights.with(places.verbComplex!, scale * complex)
    .with(places.missingVerb!, scale * missingVerb);
}

export async function tuneVerbFeatures(
  compiled: CompiledModel,
  start: Float64Array,
  examples: VerbExample[],
  { threads, signal, report }: { threads: number; signal?: AbortSignal; report: Warn },
): Promise<{ weights: Float64Array; f1: number }> {
  const model = reweigh(compiled, start),
    { projection } = modesOf(model, {}),
    text = textProcessingOf(model);
  const measures = examples.map(({ references }) =>
    bleuAgainst(references.map((line) => text.encodeTarget(line)))
  );
  const verdicts = examples.map(() => EMPTY), statistics = measures.map((measure) => measure([]));
  const search = { threads, inputFormat: "penn", nBest: 1, verbalComplexes: true } as const;
  const decode = (weighted: Model, chosen: number[], clauseProjection: ProjectionMode) =>
    withPool(weighted, { ...search, clauseProjection }, signal, async (pool) => {
      await Promise.all(chosen.map(async (i) => {
        const [best] = (await pool.translate(examples[i].tree)).nBest;
        verdicts[i] = best?.verbalComplex ?? EMPTY;
        statistics[i] = measures[i](best?.tokens ?? []);
      }));
    });

  const competes = projection === "compete", all = [...examples.keys()];
  const watched = competes ? all : all.filter((i) => examples[i].type);
  if (projection !== "always") await decode(model, watched, "off");
  const incomplete = watched.filter((i) => verdicts[i].outcome !== "complete");
  const { weights, f1 } = await tuneVerbWeights(async (trial) => {
    // A complex that is complete without projection changes only by competing on h_vcm.
    const open = competes && trial.complex !== 0 ? watched : incomplete;
    await decode(reweigh(model, withVerbWeights(model, start, trial)), open, projection);
    const counts = verbCounts(verdicts, examples.map(({ type }) => type));
    const bleu = competes ? BLEU.score(sumStatistics(statistics, BLEU.size)) : undefined;
    const scores = `F1 ${verbScores(counts).f1.toFixed(1)}` +
      (bleu === undefined ? "" : `, BLEU ${bleu.toFixed(2)}`);
    report(`weights ${trial.complex} and ${trial.missingVerb}: ${scores}`);
    return { ...counts, bleu };
  }, competes ? ["missingVerb", "complex"] : undefined);
  return { weights: withVerbWeights(compiled, start, weights), f1 };
}
