import { relative } from "node:path";
import { MIB } from "../../arrays.ts";
import { buildModel } from "../../features/build_model.ts";
import { overridden } from "../../features/listing.ts";
import type { GivenFeatures } from "../../features/modules.ts";
import { reweigh } from "../../features/ranking.ts";
import { FORMAT_VERSION, MODEL_FILE, saveModel, WEIGHTS_FILE } from "../../model/folder.ts";
import { quantise } from "../../model/grammar/draft.ts";
import type { UnweightedModel } from "../../model/model.ts";
import {
  applyWeightLines,
  formatWeights,
  readWeightLines,
  type WeightLine,
} from "../../model/weights.ts";
import type { Meter } from "../../progress.ts";
import { writeAtomically } from "../../text/files.ts";
import type { PoolOptions } from "../../translate/stream/pool.ts";
import type { DevelopmentSet } from "../tune/development_set.ts";
import { tuneModel, type TuningOptions } from "../tune/tune_model.ts";
import { digestText } from "../workspace/digest.ts";
import { LIST_SHARE } from "../workspace/memory.ts";
import type { Workspace } from "../workspace/workspace.ts";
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
  const scale = Math.abs(
    (given.findLast((line) => line.name === name)?.values[0] || usual) / usual,
  );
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
  { weights: weightsFile, given, isQuantised }: {
    weights?: string;
    given: GivenFeatures;
    isQuantised: boolean;
  },
): Promise<UntunedModel> {
  const weights = weightsFile ? await readWeightLines(weightsFile) : [], files = filesOf(parts);
  let model: Promise<UnweightedModel> | undefined;
  const load = async (meter?: Meter): Promise<UnweightedModel> => {
    report("reading the grammar and the language models");
    const exact = overridden(
      await buildModel(inScaleOf(weights, parts), { given, warn: report, meter }),
      weights,
    );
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

/** Returns the path of the tuned weights. */
export async function tuneWeights(
  workspace: Workspace,
  untuned: UntunedModel,
  development: DevelopmentSet,
  options: TuningOptions,
  search: PoolOptions,
): Promise<string> {
  const { file } = await workspace.run({
    name: "tuning",
    inputs: untuned.files,
    options: [
      untuned.options,
      digestText(JSON.stringify(development)),
      options,
      search.inputFormat,
    ],
    async run({ file, progress, signal, resources: { meter, memory } }) {
      const model = await untuned.load(meter);
      const tuned = await tuneModel(model, development, {
        ...options,
        search,
        signal,
        report: progress,
        meter,
        listBytes: LIST_SHARE * memory,
      });
      await writeAtomically(
        file(WEIGHTS_FILE),
        formatWeights({ ...model, weights: tuned.weights }),
      );
      return tuned.score;
    },
    summarize: (bleu) => `BLEU ${bleu.toFixed(2)} on the development set`,
  });
  return file(WEIGHTS_FILE);
}

/** Returns the paths of the two files of a model folder. */
export async function compileModel(
  workspace: Workspace,
  untuned: UntunedModel,
  tunedWeights?: string,
): Promise<{ arrays: string; weights: string }> {
  const { file } = await workspace.run({
    name: "model",
    inputs: [...untuned.files, tunedWeights],
    options: [FORMAT_VERSION, untuned.options],
    async run({ folder, file, resources: { meter } }) {
      const model = await untuned.load(meter);
      const lines = tunedWeights ? await readWeightLines(tunedWeights) : [];
      await saveModel(
        reweigh(model, applyWeightLines(model.features, lines, model.weights)),
        folder,
      );
      return (await Deno.stat(file(MODEL_FILE))).size;
    },
    summarize: (bytes) => `${(bytes / MIB).toFixed(1)} MiB`,
  });
  return { arrays: file(MODEL_FILE), weights: file(WEIGHTS_FILE) };
}
