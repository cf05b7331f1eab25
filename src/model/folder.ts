/** A model folder: the arrays in model.bin, and the weights as text in weights.txt. */
import { join } from "node:path";
import { fileError, writeAtomically } from "../text/files.ts";
import { readArchive, writeArchive } from "./archive.ts";
import type { CompiledModel, UnweightedModel } from "./model.ts";
import { applyWeightLines, formatWeights, readWeightLines, requireEveryWeight } from "./weights.ts";

/** Raise it, and migrate older data in `openModelFolder`, whenever `CompiledModel` changes. */
export const FORMAT_VERSION = 1;
export const MODEL_FILE = "model.bin", WEIGHTS_FILE = "weights.txt";

export async function saveModel(
  model: UnweightedModel,
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  const { features, grammar, languageModels, wordCounts, programs, settings, resources } = model;
  const compiled: CompiledModel = {
    features,
    grammar,
    languageModels,
    wordCounts,
    programs,
    settings,
    resources,
  };
  await Deno.mkdir(folder, { recursive: true })
    .catch((error) => Promise.reject(fileError(error, folder)));
  await writeArchive(join(folder, MODEL_FILE), FORMAT_VERSION, compiled, signal);
  await writeAtomically(join(folder, WEIGHTS_FILE), formatWeights(model));
}

export async function openModelFolder(folder: string): Promise<UnweightedModel> {
  const compiled = readArchive(join(folder, MODEL_FILE), FORMAT_VERSION).data as CompiledModel;
  const weightsFile = join(folder, WEIGHTS_FILE);
  const weights = applyWeightLines(compiled.features, await readWeightLines(weightsFile));
  requireEveryWeight(compiled.features, weights, weightsFile);
  return { ...compiled, weights };
}
