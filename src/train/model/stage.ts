import { relative } from "node:path";
import { MIB } from "../../arrays.ts";
import { buildModel } from "../../features/build_model.ts";
import { overridden } from "../../features/listing.ts";
import type { GivenFeatures } from "../../features/modules.ts";
import { reweigh } from "../../features/ranking.ts";
import { FORMAT_VERSION, MODEL_FILE, saveModel, WEIGHTS_FILE } from "../../model/folder.ts";
import { quantise } from "../../model/grammar/draft.ts";
import { type TrainingRecord, withHistory } from "../../model/history.ts";
import type { UnweightedModel } from "../../model/model.ts";
import { applyWeightLines, readWeightLines, type WeightLine } from "../../model/weights.ts";
import type { Meter } from "../../progress.ts";
import type { InputFormat } from "../../translate/options.ts";
import type { TrainingPlan } from "../options.ts";
import { calibrated } from "../tune/calibrate.ts";
import type { DevelopmentSet } from "../tune/development_set.ts";
import { digestJson } from "../workspace/files.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type TuningOutcome, tuningRecord } from "./history.ts";
import { filesOf, isInMoses, type ModelParts } from "./parts.ts";

/** The model under its starting weights. It is read at most once, and only if a stage runs. */
export interface UntunedModel {
  /** Everything that the model is read from. */
  files: (string | undefined)[];
  /** And all else that decides it. */
  options: unknown;
  load(meter?: Meter): Promise<UnweightedModel>;
}

/**
 * Tuned weights have a scale of their own. The features of our own that they lack start in that
 * scale.
 */
function inScaleOf(given: WeightLine[], parts: ModelParts): ModelParts {
  const [{ name, weights: [usual] }] = parts.features;
  const tuned = given.findLast((line) => line.name === name)?.values[0];
  const scale = Math.abs((tuned || usual) / usual);
  const scaled = (weights: readonly number[]): number[] => weights.map((weight) => scale * weight);
  return {
    ...parts,
    features: parts.features.map((part) =>
      !isInMoses(part) && part.options?.path ? { ...part, weights: scaled(part.weights) } : part
    ),
    weights: parts.weights.map(({ name, values }) => ({ name, values: scaled(values) })),
  };
}

export async function untunedModel(
  { folder, report }: Workspace,
  parts: ModelParts,
  weightsFile: string | undefined,
  { given, isQuantised }: { given: GivenFeatures; isQuantised: boolean },
): Promise<UntunedModel> {
  const weights = weightsFile ? await readWeightLines(weightsFile) : [], files = filesOf(parts);
  let model: Promise<UnweightedModel> | undefined;
  const load = async (meter?: Meter): Promise<UnweightedModel> => {
    report("reading the grammar and the language models");
    const built = await buildModel(inScaleOf(weights, parts), { given, warn: report, meter });
    const exact = overridden(built, weights);
    return isQuantised ? { ...exact, grammar: quantise(exact.grammar) } : exact;
  };
  // The folder may move, and its stages still hold.
  const placed = JSON.stringify(
    parts,
    (_, value) => files.includes(value) ? relative(folder, value) : value,
  );
  return {
    files: [weightsFile, ...files],
    options: [
      placed,
      isQuantised,
      given.specs.map(({ name }) => name),
      given.modules.map(({ digest }) => digest),
    ],
    load: (meter) => model ??= load(meter),
  };
}

/** The model's weights, replaced by those that a file names. */
export async function weightsOf(model: UnweightedModel, file?: string): Promise<Float64Array> {
  return applyWeightLines(model.features, file ? await readWeightLines(file) : [], model.weights);
}

export interface Tuned extends TuningOutcome {
  /** The path of the weights. */
  weights: string;
  /** What they were tuned on, and how. */
  set: DevelopmentSet;
  inputFormat?: InputFormat;
  plan: TrainingPlan;
}

/** Returns the paths of the two files of a model folder. A tuned model is calibrated too. */
export async function compileModel(
  workspace: Workspace,
  untuned: UntunedModel,
  training: TrainingRecord,
  tuned?: Tuned,
): Promise<{ arrays: string; weights: string }> {
  const tuning = tuned && tuningRecord(tuned, tuned.plan);
  const { file } = await workspace.run({
    name: "model",
    inputs: [...untuned.files, tuned?.weights],
    options: [FORMAT_VERSION, untuned.options, training, tuning, digestJson(tuned?.set ?? null)],
    async run({ folder, file, notice, signal, resources: { meter, threads } }) {
      const model = await untuned.load(meter);
      const weights = await weightsOf(model, tuned?.weights);
      const history = { training, tuning: tuning && { ...tuning, weights: [...weights] } };
      const ranked = withHistory(reweigh(model, weights), history);
      const options = {
        search: { threads, inputFormat: tuned?.inputFormat },
        signal,
        report: notice,
      };
      await saveModel(tuned ? await calibrated(ranked, tuned.set, options) : ranked, folder);
      return (await Deno.stat(file(MODEL_FILE))).size;
    },
    summarize: (bytes) => `${(bytes / MIB).toFixed(1)} MiB`,
  });
  return { arrays: file(MODEL_FILE), weights: file(WEIGHTS_FILE) };
}
