/** A model as programs hold it: a handle that shows the weights and nothing else. */
import { resolve } from "node:path";
import type { Model as InternalModel } from "../../model/model.ts";
import type { WeightLine } from "../../model/weights.ts";
import { FILE, numberWhere, type Path, refuseUnknown, several, take } from "../../options.ts";
import { loadModel as loadInternalModel } from "../load_model.ts";
import { namedFeatures } from "../output/formats.ts";

/** The weights of each feature, by name. */
export type Weights = Readonly<Record<string, readonly number[]>>;

/** A loaded model. Any number of calls and streams can share one. */
export interface Model {
  /** The weights of each feature, by name. */
  readonly weights: Weights;
}

/** Options of {@linkcode loadModel}. */
export interface LoadOptions<File extends Path = string> {
  /** A file whose weights replace those of the same name in the model. */
  weightsFile?: File;
  /** Weights that replace those in turn. A feature with one weight may have a bare number. */
  weights?: Readonly<Record<string, number | readonly number[]>>;
  /** Modules whose default export is a {@linkcode FeatureFunction}, or names of built-in features. */
  features?: readonly File[];
  /** Files of approved pairs, in any format of corpora. The later ones win. */
  translationMemory?: File | readonly File[];
  /** A TSV, CSV or TBX file of terms, and of the translations that they must get. */
  glossary?: File;
  /** The encoding of a configuration file that is neither UTF-8 nor marked UTF-16. */
  encoding?: string;
  /** Receives notices about the model's files. They are dropped by default. */
  warn?: (message: string) => void;
}

const loaded = new WeakMap<Model, InternalModel>();
/** Where each was loaded from, unless it was tuned. The example model has no path. */
export const paths: WeakMap<Model, string | undefined> = new WeakMap();

export function internalModel(model: Model): InternalModel {
  const found = loaded.get(model);
  if (!found) throw new TypeError("The model must come from loadModel() or tune()");
  return found;
}

/** A handle that is given stands for this model from now on. */
export function handleOf(model: InternalModel, given: object = {}): Model {
  const handle = Object.assign(given, {
    weights: namedFeatures(model.features, [...model.weights]),
  });
  loaded.set(handle, model);
  return handle;
}

function weightLines(weights: LoadOptions["weights"] = {}): WeightLine[] {
  const numbers = several(numberWhere("a finite number", () => true));
  return Object.entries(weights).map(([name, values]) => (
    { name, values: take(numbers, values, `the weights of ${name}`) }
  ));
}

/**
 * Loads a moses.ini, cdec.ini, joshua.config or model folder, or without a path the example model.
 * A bad file rejects with an `InputError`.
 *
 * @example Replace a weight
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadModel } from "@chartloom/chartloom";
 *
 * const model = await loadModel(undefined, { weights: { LM0: 0.25 } });
 * assert.deepEqual(model.weights.LM0, [0.25]);
 * ```
 */
export async function loadModel(path?: Path, options: LoadOptions<Path> = {}): Promise<Model> {
  refuseUnknown(options, [
    "weightsFile",
    "weights",
    "features",
    "translationMemory",
    "glossary",
    "encoding",
    "warn",
  ]);
  const { weightsFile, weights, features = [], translationMemory = [], glossary, encoding, warn } =
    options;
  const handle = handleOf(
    await loadInternalModel(path && take(FILE, path, "the path"), {
      weightsFile: weightsFile && take(FILE, weightsFile, "weightsFile"),
      weights: weightLines(weights),
      features: [features].flat().map((file) => take(FILE, file, "each of features")),
      translationMemory: [translationMemory].flat().map((file) =>
        take(FILE, file, "translationMemory")
      ),
      glossary: glossary && take(FILE, glossary, "glossary"),
      encoding,
      warn,
    }),
  );
  paths.set(handle, path && resolve(FILE.take(path)!));
  return handle;
}
