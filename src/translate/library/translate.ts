/**
 * Translating from a program. It shows less than the internal types do, since it can never shrink.
 */
import type { Verdict } from "../../languages/mod.ts";
import type { DerivationNode } from "../../model/derivation.ts";
import type { Model as InternalModel } from "../../model/model.ts";
import { type Given, refuseUnknown, takeOptions } from "../../options.ts";
import type { Flag } from "../confidence/flags.ts";
import { Decoder } from "../decoder.ts";
import { modelToForce, TARGET_OPTIONS, withTarget } from "../forced/options.ts";
import type { Reach } from "../forced/reach.ts";
import { type DecoderOptions, STREAM_OPTIONS } from "../options.ts";
import { listedValues } from "../output/formats.ts";
import { Pool } from "../stream/pool.ts";
import { inOrder } from "../stream/stream.ts";
import type { Match, Subwords, Translation as InternalTranslation } from "../translation.ts";
import { internalModel, type Model } from "./models.ts";

/**
 * Options of {@linkcode translate}. They are the search's flags in camel case, and `nBest`, `distinct`,
 * `derivations`, which adds the fields of {@linkcode Details}, `confidence` and `unknownWords`.
 */
export type TranslateOptions = Omit<Given<typeof STREAM_OPTIONS>, "threads" | "device"> & {
  /** A translation whose best derivation is wanted. */
  reference?: string;
  /** What the translation must begin with. Its last word may be unfinished. */
  prefix?: string;
};

/** Options of {@linkcode TranslationStream}. It adds `threads` and `device`, which never change a translation. */
export interface StreamOptions extends Given<typeof STREAM_OPTIONS> {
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
  /** Of a lattice: the path that was translated, as the model's tokens. */
  source?: string[];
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
  /** With a reference: how far the rules get. Unless it was reached, the text is empty. */
  reach?: Reach;
  /** The closest pair of the translation memory, if one is close enough. */
  match?: Match;
  /** Why the line was not translated, if it was not. The text is then empty. */
  error?: string;
  /** With `confidence`, if the model is calibrated: the chrF to expect, from 0 to 1. */
  confidence?: number;
  /** With `confidence`: the reasons to check it, such as a negation that was lost. */
  flags?: Flag[];
  /** With `derivations`: the sentence as the model's tokens. */
  source?: string[];
  /** With `derivations`: the unweighted values of each feature, by name. */
  features?: Record<string, number[]>;
}

/** The decoder of each model's latest call, kept for its arenas and caches. */
const latest = new WeakMap<Model, { key: string; decoder: Decoder }>();

/** `translate` takes a stream's options too, so that one object can serve both. */
const KNOWN = [...Object.keys(STREAM_OPTIONS), "warn"];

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
  const { text, score, source, warnings, reach, match, error, confidence, flags } = result;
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
    ...reach && { reach },
    ...match && { match },
    ...confidence === undefined ? {} : { confidence },
    ...flags && { flags },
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
  const { reference, prefix, ...others } = options;
  if (reference !== undefined || prefix !== undefined) {
    takeOptions(TARGET_OPTIONS, { reference, prefix });
    const force = prefix === undefined ? "reference" : "prefix";
    return translate(model, withTarget(line, prefix ?? reference!), { ...others, force });
  }
  const internal = internalModel(model),
    chosen = decoderOptions(others),
    key = JSON.stringify([chosen, internal.features.length]);
  if (latest.get(model)?.key !== key) {
    latest.set(model, { key, decoder: new Decoder(modelToForce(internal, chosen.force), chosen) });
  }
  const { decoder } = latest.get(model)!;
  decoder.model.corrections = internal.corrections;
  return publish(internal, decoder.translate(line), options);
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
    const ordered = inOrder<Translation, string>(
      pool,
      (result) => publish(pool.model, result, options),
    );
    let known = internal.corrections;
    super({
      ...ordered,
      transform(line, controller) {
        const { corrections } = internalModel(model);
        if (corrections && corrections !== known) pool.setCorrections(known = corrections);
        return ordered.transform!(line, controller);
      },
    });
  }
}
