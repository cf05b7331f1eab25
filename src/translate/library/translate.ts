/**
 * Translating from a program. It shows less than the internal types do, since it can never shrink.
 */
import type { Verdict } from "../../languages/mod.ts";
import type { Model as InternalModel } from "../../model/model.ts";
import { refuseUnknown } from "../../options.ts";
import { Decoder } from "../decoder.ts";
import { SEARCH_OPTIONS } from "../options.ts";
import { listedValues } from "../output/formats.ts";
import { Pool } from "../stream/pool.ts";
import { inOrder } from "../stream/stream.ts";
import type {
  DecoderOptions,
  DerivationNode,
  Subwords,
  Translation as InternalTranslation,
} from "../translation.ts";
import { internalModel, type Model } from "./models.ts";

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
  clauseProjection?: "off" | "compete" | "repair" | "always";
  /** Whether results have the fields of {@linkcode Details}. They have none by default. */
  derivations?: boolean;
  /**
   * What becomes of unknown words: `mark` writes UNK before each. `copy` unless the model says
   * otherwise.
   */
  unknownWords?: "copy" | "drop" | "mark";
  /**
   * How Moses's XML markup in a sentence is taken. `pass-through` unless the model says otherwise.
   */
  xmlInput?: "pass-through" | "exclusive" | "inclusive" | "ignore";
  /** Whether a model's network rescores the best translations. It does by default. */
  neural?: boolean;
  /** How continuous rules are matched. `auto` by default. */
  parser?: "auto" | "cyk+" | "scope3";
  /** The most source words in the gap of a discontinuous item. 10 by default. */
  maxGap?: number;
  /** The most source words in its two blocks. 10 by default. */
  maxGappedSpan?: number;
  /** The most ways to build it. 20 by default. */
  maxGappedEdges?: number;
  /** The most such items with the same start and number of words. 2 by default. */
  maxGappedCells?: number;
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

/** What the option `derivations` adds, as `translate --format jsonl` gives it. */
export interface Details {
  /** The translation as the model's tokens. */
  tokens?: string[];
  /** Pairs of positions in {@linkcode Translation.source} and in `tokens`. */
  alignment?: [source: number, target: number][];
  /** The tree of rules, with any failed constraints. The entries of a list share subtrees. */
  derivation?: DerivationNode;
  /** If the model has subwords: those, which the derivation counts. The other fields have words. */
  subwords?: Subwords;
  /** The verbs of the main clause, if the model has verb constraints. */
  verbalComplex?: Verdict;
}

/** An entry of an n-best list. */
export interface Alternative extends Details {
  /** The translation. */
  text: string;
  /** The weighted sum of the features; higher is better. */
  score: number;
  /** The unweighted values of each feature, by name. */
  features: Record<string, number[]>;
}

/** The result for one line. */
export interface Translation extends Details {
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
  /** With `derivations`: the sentence as the model's tokens. */
  source?: string[];
  /** With `derivations`: the unweighted values of each feature, by name. */
  features?: Record<string, number[]>;
}

/** The decoder of each model's latest call, kept for its arenas and caches. */
const latest = new WeakMap<Model, { key: string; decoder: Decoder }>();

/** `translate` takes a stream's options too, so that one object can serve both. */
const KNOWN = [
  ...Object.keys(SEARCH_OPTIONS),
  "nBest",
  "distinct",
  "derivations",
  "unknownWords",
  "warn",
];

function decoderOptions(options: StreamOptions): DecoderOptions {
  refuseUnknown(options, KNOWN);
  const { threads: _threads, device: _device, warn: _warn, ...chosen } = options;
  return chosen.derivations ? { ...chosen, nBest: chosen.nBest || 1 } : chosen;
}

function publish(
  model: InternalModel,
  result: InternalTranslation,
  options: TranslateOptions,
): Translation {
  const { text, score, source, warnings, error } = result;
  const entries = result.nBest.map(({ text, score, features: values, ...details }) => (
    {
      text,
      score,
      features: listedValues(model, values),
      ...options.derivations ? details : {},
    }
  ));
  return {
    ...options.derivations ? { source, ...entries[0] } : {},
    text,
    score,
    nBest: options.nBest ? entries : [],
    warnings,
    ...error === undefined ? {} : { error },
  };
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
 *
 * @example Find what a word became
 * ```ts
 * import assert from "node:assert/strict";
 * import { loadModel, translate } from "@chartloom/chartloom";
 *
 * const { source, tokens, alignment } = translate(await loadModel(), "Der Hund schläft.", {
 *   derivations: true,
 * });
 * const [, position] = alignment!.find(([word]) => source![word] === "Hund")!;
 * assert.equal(tokens![position], "dog");
 * ```
 */
export function translate(model: Model, line: string, options: TranslateOptions = {}): Translation {
  const internal = internalModel(model),
    chosen = decoderOptions(options),
    key = JSON.stringify(chosen);
  if (latest.get(model)?.key !== key) {
    latest.set(model, { key, decoder: new Decoder(internal, chosen) });
  }
  return publish(internal, latest.get(model)!.decoder.translate(line), options);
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
  /**
   * Starts the first worker. Throws a `RangeError` for an option that is unknown or out of range.
   */
  constructor(model: Model, options: StreamOptions = {}) {
    const internal = internalModel(model), { threads, device, warn } = options;
    const pool = new Pool(internal, { ...decoderOptions(options), threads, device, warn });
    super(inOrder(pool, (result) => publish(internal, result, options)));
  }
}
