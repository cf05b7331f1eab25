import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type ReaderOptions, refuseSections } from "../compat/settings.ts";
import { withCorrections } from "../features/corrections/model.ts";
import { FeatureList } from "../features/feature_list.ts";
import { kindOf } from "../features/hooks.ts";
import { overridden } from "../features/listing.ts";
import { importFeatures, USER_KIND } from "../features/modules.ts";
import { withWeights } from "../features/ranking.ts";
import { readCorrections } from "../model/corrections.ts";
import { readStoredModel, WEIGHTS_FILE } from "../model/folder.ts";
import type { Model, UnweightedModel } from "../model/model.ts";
import {
  applyWeightLines,
  readWeightLines,
  requireEveryWeight,
  type WeightLine,
} from "../model/weights.ts";
import { fileError } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";

export interface LoadOptions extends Omit<ReaderOptions, "overrides" | "given"> {
  /** Modules with the user's features, and names of built-in ones to add. */
  features?: readonly string[];
  /** Files of approved pairs. The later ones win. */
  translationMemory?: readonly string[];
  /** A file of terms and their translations. */
  glossary?: string;
  /** A file whose weights replace those of the same name in the model. */
  weightsFile?: string;
  /** Weights that replace those in turn. */
  weights?: WeightLine[];
  /** The encoding of a configuration file that is neither UTF-8 nor UTF-16. */
  encoding?: string;
}

export function exampleModel(): string {
  return fileURLToPath(new URL("../../examples/model", import.meta.url));
}

async function readFolder(folder: string, options: ReaderOptions): Promise<UnweightedModel> {
  refuseSections(folder, options);
  const { specs, modules } = options.given!, stored = await readStoredModel(folder);
  const missing = stored.features.filter(({ kind, name }) =>
    kind === USER_KIND && !specs.some((spec) => spec.name === name)
  );
  if (missing.length > 0) {
    const names = missing.map(({ name }) => name).join(" and ");
    throw new InputError(`needs the module with the feature ${names}; name it with --feature`, {
      file: folder,
    });
  }
  const list = new FeatureList(stored.features), file = join(folder, WEIGHTS_FILE);
  list.addGiven(specs);
  const weights = applyWeightLines(
    list.features,
    await readWeightLines(file),
    list.startingWeights(NaN),
  );
  requireEveryWeight(list.features, weights, file);
  const model = { ...stored, modules, weights };
  for (const feature of model.features) {
    const kind = kindOf(feature, model), notice = kind.notice?.(model);
    if (notice) options.warn?.(`${folder}: ${feature.name}: ${notice}`);
    // It is new, or its code may have changed since the rules were ranked.
    if (kind.rule && specs.some(({ name }) => name === feature.name)) model.ranking = undefined;
  }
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
  // The readers are imported on demand, so that a compiled model starts without them.
  const read = info.isDirectory
    ? readFolder
    : (await import("../compat/configuration.ts")).readConfiguration;
  let model = await read(path, {
    ...options,
    overrides,
    given: await importFeatures(options.features),
  });
  if (options.glossary !== undefined) {
    model = await (await import("./terms/load.ts")).withGlossary(model, options.glossary, options);
  }
  if (options.translationMemory?.length) {
    const { withMemories } = await import("./memory/load.ts");
    model = await withMemories(model, options.translationMemory, overrides, options);
  }
  const learnt = info.isDirectory ? await readCorrections(path, options.warn) : [];
  return learnt.length > 0
    ? withCorrections(model, learnt, overrides)
    : overridden(model, overrides);
}
