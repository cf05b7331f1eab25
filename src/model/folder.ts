/** A model folder: the arrays in model.bin, the weights as text in weights.txt, and any corrections. */
import { join } from "node:path";
import { fileError, writeAtomically } from "../text/files.ts";
import { type Grouping, readArchive, writeArchive } from "./archive.ts";
import { CorrectionFile } from "./corrections.ts";
import { arraysByMemory } from "./memories.ts";
import { migrate } from "./migrations.ts";
import type { Model, StoredModel } from "./model.ts";
import { formatWeights } from "./weights.ts";

/** Raise it, and add to migrations.ts, whenever `StoredModel` changes. */
export const FORMAT_VERSION = 3;
export const MODEL_FILE = "model.bin", WEIGHTS_FILE = "weights.txt";

/** Only these pass to a file or from one, so that no file can name code to run. */
function storedParts(model: StoredModel): StoredModel {
  const { features, grammar, languageModels, programs, settings, resources, masks, ranking } =
    model;
  const parts = {
    features,
    grammar,
    languageModels,
    programs,
    settings,
    resources,
    masks,
    ranking,
  };
  return model.glossary ? { ...parts, glossary: model.glossary } : parts;
}

export async function saveModel(model: Model, folder: string, signal?: AbortSignal): Promise<void> {
  await Deno.mkdir(folder, { recursive: true })
    .catch((error) => Promise.reject(fileError(error, folder)));
  await writeArchive(join(folder, MODEL_FILE), FORMAT_VERSION, storedParts(model), signal);
  if (model.corrections?.length) await (await CorrectionFile.open(folder)).merge(model.corrections);
  await writeAtomically(join(folder, WEIGHTS_FILE), formatWeights(model));
}

export async function readStoredModel(folder: string): Promise<StoredModel> {
  // The arrays of format 1 are all made anew.
  const group: Grouping = ({ version, data }) =>
    version > 1 ? arraysByMemory(data as StoredModel) : [];
  const { version, data } = await readArchive(join(folder, MODEL_FILE), FORMAT_VERSION, group);
  return storedParts(migrate(data, version));
}
