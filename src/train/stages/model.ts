import { relative } from "node:path";
import { loadModel } from "../../decode/load_model.ts";
import { FORMAT_VERSION, MODEL_FILE, saveModel, WEIGHTS_FILE } from "../../model/folder.ts";
import type { Model } from "../../model/model.ts";
import { applyWeightLines, formatWeights, readWeightLines, reweigh } from "../../model/weights.ts";
import type { PoolOptions } from "../../pipeline/pool.ts";
import { writeAtomically } from "../../text/files.ts";
import type { DevelopmentSet } from "../tune/development_set.ts";
import { tuneModel, type TuningOptions } from "../tune/tune_model.ts";
import { filesOf, formatConfiguration, type ModelParts } from "./configuration.ts";
import { digestText } from "./digest.ts";
import { counted, type Workspace } from "./workspace.ts";

/** The model under its starting weights. It is read at most once, and only if a stage runs. */
export interface UntunedModel {
  /** Everything that the model is read from. */
  files: (string | undefined)[];
  load(): Promise<Model>;
}

export async function configureModel(
  workspace: Workspace,
  parts: ModelParts,
  weightsFile?: string,
): Promise<UntunedModel> {
  const text = formatConfiguration(parts, (path) => `../${relative(workspace.folder, path)}`);
  const { file } = await workspace.run({
    name: "configuration",
    inputs: [],
    options: text,
    run: ({ file }) => writeAtomically(file("model.ini"), text),
    summarize: () => counted(parts.features.flatMap(({ weights }) => weights).length, "weight"),
  });
  let model: Promise<Model> | undefined;
  const load = () => {
    workspace.report("reading the grammar and the language models");
    return loadModel(file("model.ini"), { weightsFile, warn: workspace.report });
  };
  return {
    files: [file("model.ini"), weightsFile, ...filesOf(parts)],
    load: () => model ??= load(),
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
    options: [digestText(JSON.stringify(development)), options, search.inputFormat],
    async run({ file, progress, signal }) {
      const model = await untuned.load();
      const tuned = await tuneModel(model, development, {
        ...options,
        search,
        signal,
        report: progress,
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
    options: FORMAT_VERSION,
    async run({ folder, file }) {
      const model = await untuned.load();
      const lines = tunedWeights ? await readWeightLines(tunedWeights) : [];
      await saveModel(
        reweigh(model, applyWeightLines(model.features, lines, model.weights)),
        folder,
      );
      return (await Deno.stat(file(MODEL_FILE))).size;
    },
    summarize: (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MiB`,
  });
  return { arrays: file(MODEL_FILE), weights: file(WEIGHTS_FILE) };
}
