/** A model folder: the arrays in model.bin, and the weights as text in weights.txt. */
import { join } from "node:path";
import { fileError, writeAtomically } from "../text/files.ts";
import { readArchive, writeArchive } from "./archive.ts";
import type { Model, UnweightedModel } from "./model.ts";
import {
  applyWeightLines,
  formatWeights,
  readWeightLines,
  requireEveryWeight,
  withWeights,
} from "./weights.ts";

/** Raise it, and migrate older data in `openModelFolder`, whenever `Stored` changes. */
export const FORMAT_VERSION = 3;
export const MODEL_FILE = "model.bin", WEIGHTS_FILE = "weights.txt";

/** With the ranking under the weights that it was saved with, so that loading need not make one. */
type Stored = Omit<Model, "weights">;

export async function saveModel(
  model: UnweightedModel,
  folder: string,
  signal?: AbortSignal,
): Promise<void> {
  const { features, grammar, languageModels, wordCounts, programs, settings, resources } = model;
  const { guessing, neural } = model;
  const stored: Stored = {
    features,
    grammar,
    languageModels,
    wordCounts,
    programs,
    settings,
    resources,
    guessing,
    neural,
    ranking: withWeights(model, model.weights).ranking,
  };
  await Deno.mkdir(folder, { recursive: true })
    .catch((error) => Promise.reject(fileError(error, folder)));
  await writeArchive(join(folder, MODEL_FILE), FORMAT_VERSION, stored, signal);
  await writeAtomically(join(folder, WEIGHTS_FILE), formatWeights(model));
}

export async function openModelFolder(folder: string): Promise<UnweightedModel> {
  const { version, data } = await readArchive(join(folder, MODEL_FILE), FORMAT_VERSION);
  // Format 3 only adds parts that a model may lack: word classes, and the check of adjacent words.
  const compiled = version === 1 ? (await import("./migrations.ts")).migrate(data) : data as Stored;
  const weightsFile = join(folder, WEIGHTS_FILE);
  const weights = applyWeightLines(compiled.features, await readWeightLines(weightsFile));
  requireEveryWeight(compiled.features, weights, weightsFile);
  return { ...compiled, weights };
}
