/** The public interface. It shows less than the internal types do, since it can never shrink. */
import { Decoder } from "../decode/decoder.ts";
import { namedFeatures } from "../decode/formats.ts";
import { loadModel as loadInternalModel } from "../decode/load_model.ts";
import type { DecoderOptions, Translation as InternalTranslation } from "../decode/translation.ts";
import type { Model as InternalModel } from "../model/model.ts";
import { Pool } from "../pipeline/pool.ts";
import { inOrder } from "../pipeline/stream.ts";

/** A loaded model. Any number of calls and streams can share one. */
export interface Model {
  /** The weights of each feature, by name. */
  readonly weights: Readonly<Record<string, readonly number[]>>;
}

/** Options of {@linkcode loadModel}. */
export interface LoadOptions {
  /** A file whose weights replace those of the same name in the model. */
  weightsFile?: string;
  /** Receives notices about the model's files. They are dropped by default. */
  warn?: (message: string) => void;
}

/** Options of {@linkcode translate}. */
export interface TranslateOptions {
  /** Lower is faster, and higher searches better. The model's own by default. */
  popLimit?: number;
  /** How many entries {@linkcode Translation.nBest} has at most. None by default. */
  nBest?: number;
  /** Whether those entries must differ in their text. They need not by default. */
  distinct?: boolean;
  /** How the model's constraints apply, if it has any. As it was tuned by default. */
  constraints?: "off" | "soft" | "hard";
  /** With `penn` or `conllu`, each sentence is given as the text of its tree. `text` by default. */
  inputFormat?: "text" | "penn" | "conllu";
  /** When the clauses of such a tree bind the search. As the model was tuned by default. */
  clauseProjection?: "off" | "repair" | "always";
}

/** Options of {@linkcode TranslationStream}. Those added here never change a translation. */
export interface StreamOptions extends TranslateOptions {
  /** The most CPU workers. One for each core by default. */
  threads?: number;
  /** What searches. The default, `auto`, keeps a hardware GPU while that is faster. */
  device?: "auto" | "cpu" | "gpu";
  /** Receives warnings that belong to no one line, such as a lost GPU. Dropped by default. */
  warn?: (message: string) => void;
}

/** An entry of an n-best list. */
export interface Alternative {
  /** The translation. */
  text: string;
  /** The weighted sum of the features; higher is better. */
  score: number;
  /** The unweighted values of each feature, by name. */
  features: Record<string, number[]>;
}

/** The result for one line. */
export interface Translation {
  /** The best translation found. */
  text: string;
  /** Its model score; higher is better. */
  score: number;
  /** The best translations, best first, if `nBest` asked for them. */
  nBest: Alternative[];
  /** What was unusual about the line, such as its having no full parse. */
  warnings: string[];
  /** Why the line was not translated, if it was not. The text is then empty. */
  error?: string;
}

interface Loaded {
  model: InternalModel;
  /** The decoder of the latest call, kept for its arenas and caches. */
  latest?: { key: string; decoder: Decoder };
}

const loaded = new WeakMap<Model, Loaded>();

function open(model: Model): Loaded {
  const found = loaded.get(model);
  if (!found) throw new TypeError("Cannot translate: the model must come from loadModel()");
  return found;
}

function decoderOptions(options: TranslateOptions): DecoderOptions {
  const { popLimit, nBest, distinct, constraints, inputFormat, clauseProjection } = options;
  return { popLimit, nBest, distinct, constraints, inputFormat, clauseProjection };
}

function publish({ features }: InternalModel, result: InternalTranslation): Translation {
  const { text, score, warnings, error } = result;
  const nBest = result.nBest.map(({ text, score, features: values }) => (
    { text, score, features: namedFeatures(features, values) }
  ));
  return { text, score, nBest, warnings, ...error === undefined ? {} : { error } };
}

/**
 * Loads a moses.ini, cdec.ini, joshua.config or model folder, or without a path the example model.
 * A bad file rejects with an error whose message names the file, the line and the cause.
 *
 * @example Read a weight
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadModel } from "@chartloom/chartloom";
 *
 * const model = await loadModel();
 * assert.ok(model.weights.LM0[0] > 0);
 * ```
 */
export async function loadModel(path?: string, options: LoadOptions = {}): Promise<Model> {
  const { weightsFile, warn } = options;
  const model = await loadInternalModel(path, { weightsFile, warn });
  const handle = { weights: namedFeatures(model.features, [...model.weights]) };
  loaded.set(handle, { model });
  return handle;
}

/**
 * Translates one sentence on the calling thread.
 *
 * @example List three different translations
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadModel, translate } from "@chartloom/chartloom";
 *
 * const { text, nBest } = translate(await loadModel(), "Der Hund schläft.", {
 *   nBest: 3,
 *   distinct: true,
 * });
 * assert.equal(nBest[0].text, text);
 * assert.ok(nBest[0].score >= nBest[2].score);
 * ```
 */
export function translate(model: Model, line: string, options: TranslateOptions = {}): Translation {
  const state = open(model), chosen = decoderOptions(options), key = JSON.stringify(chosen);
  if (state.latest?.key !== key) state.latest = { key, decoder: new Decoder(state.model, chosen) };
  return publish(state.model, state.latest.decoder.translate(line));
}

/**
 * Translates sentences, one a chunk, on worker threads, and yields one result for each in order.
 * Its workers stop when it is closed, cancelled or aborted.
 *
 * @example Translate a stream
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadModel, TranslationStream } from "@chartloom/chartloom";
 *
 * const results = ReadableStream.from(["Der Hund schläft.", ""])
 *   .pipeThrough(new TranslationStream(await loadModel(), { threads: 2 }));
 * assert.deepEqual(await Array.fromAsync(results, (r) => r.text), ["The dog is sleeping.", ""]);
 * ```
 */
export class TranslationStream extends TransformStream<string, Translation> {
  /** Starts the first worker. Throws a `RangeError` for an option that is out of range. */
  constructor(model: Model, options: StreamOptions = {}) {
    const internal = open(model).model, { threads, device, warn } = options;
    const pool = new Pool(internal, { ...decoderOptions(options), threads, device, warn });
    super(inOrder(pool, (result) => publish(internal, result)));
  }
}
