import { fileURLToPath } from "node:url";
import { type ReaderOptions, refuseSections } from "../compat/settings.ts";
import { storedVerbTable } from "../languages/mod.ts";
import { openModelFolder } from "../model/folder.ts";
import { sparseNameTest } from "../model/listing.ts";
import type { Model, UnweightedModel } from "../model/model.ts";
import {
  applyWeightLines,
  readWeightLines,
  type WeightLine,
  withWeights,
} from "../model/weights.ts";
import { fileError } from "../text/files.ts";

export interface LoadOptions extends Omit<ReaderOptions, "overrides"> {
  /** A file whose weights replace those of the same name in the model. */
  weightsFile?: string;
  /** Weights that replace those in turn. */
  weights?: WeightLine[];
  /** The encoding of a configuration file that is neither UTF-8 nor UTF-16. */
  encoding?: string;
}

function exampleModel(): string {
  return fileURLToPath(new URL("../../examples/model", import.meta.url));
}

async function readConfigured(
  file: string,
  overrides: WeightLine[],
  options: LoadOptions,
): Promise<UnweightedModel> {
  // Imported on demand, so that a compiled model starts without the readers.
  const { readConfiguration } = await import("../compat/configuration.ts");
  const model = await readConfiguration(file, { ...options, overrides });
  // Workers read the table later, and could only refuse every sentence.
  storedVerbTable(model.resources);
  return model;
}

/** Loads a configuration file or a model folder. */
export async function loadModel(
  path: string = exampleModel(),
  options: LoadOptions = {},
): Promise<Model> {
  const model = await readModel(path, options);
  return withWeights(model, model.weights);
}

/** The same, without ranking its rules. */
export async function readModel(path: string, options: LoadOptions): Promise<UnweightedModel> {
  const { weightsFile, weights = [] } = options;
  const overrides = [...weightsFile ? await readWeightLines(weightsFile) : [], ...weights];
  const info = await Deno.stat(path).catch((error) => Promise.reject(fileError(error, path)));
  if (info.isDirectory) refuseSections(path, options);
  const model =
    await (info.isDirectory ? openModelFolder(path) : readConfigured(path, overrides, options));
  // A filtered table lacks some of the sparse features that tuning has weights for.
  const isSparse = sparseNameTest(model),
    names = new Set(overrides.length > 0 ? model.features.map(({ name }) => name) : []);
  const used = overrides.filter(({ name }) => names.has(name) || !isSparse(name));
  return { ...model, weights: applyWeightLines(model.features, used, model.weights) };
}
