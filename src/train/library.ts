/**
 * Making and judging models from a program. Each function takes the flags of its command, in camel
 * case.
 */
import { reweigh } from "../features/ranking.ts";
import { BLEU } from "../measure/eval/bleu.ts";
import { evaluateTexts, EVALUATION_OPTIONS, type Scores } from "../measure/eval/run.ts";
import { withConstraintModes } from "../model/constraints/settings.ts";
import { saveModel } from "../model/folder.ts";
import { withLinkedMemory } from "../features/memory/linker.ts";
import { languagesOf } from "../model/history.ts";
import {
  asKey,
  ENCODING,
  FILE,
  FOLDER,
  type Given,
  type Path,
  pick,
  take,
  takeOptions,
  UsageError,
} from "../options.ts";
import type { Text } from "../text/corpora/test_sets.ts";
import { withArcWeights } from "../translate/lattices/reader.ts";
import { handleOf, internalModel, type Model } from "../translate/library/models.ts";
import type { Translation } from "../translate/library/translate.ts";
import { LIBRARY_SEARCH_OPTIONS } from "../translate/options.ts";
import { withTuningRecord } from "./model/history.ts";
import { planTraining, TRAIN_OPTIONS } from "./options.ts";
import { train as trainInStages } from "./train.ts";
import { calibrated } from "./tune/calibrate.ts";
import { requireDevelopmentSet } from "./tune/development_set.ts";
import { METRICS } from "./tune/metrics.ts";
import { DEVELOPMENT_OPTIONS, LANGUAGE_OPTIONS, TUNING_OPTIONS } from "./tune/options.ts";
import { tuneModel } from "./tune/tune_model.ts";

/** What the command would print on stderr. */
export interface Progress {
  /** Such as `alignment`, `grammar` or `tuning`; the function's name for the run as a whole. */
  stage: string;
  /** For people. Its wording may change. */
  message: string;
}

/** Options that every function here takes. */
export interface Control {
  /** Receives progress and warnings. They are dropped by default. */
  onProgress?: (progress: Progress) => void;
  /** Stops the work, which then rejects with the signal's reason. No file is left half written. */
  signal?: AbortSignal;
}

/** Reports under a function's name, unless a stage is named, and throws once aborted. */
function reporter(name: string, { onProgress, signal }: Control) {
  signal?.throwIfAborted();
  return (message: string, stage: string = name): void => {
    onProgress?.({ stage, message });
    signal?.throwIfAborted();
  };
}

/** Options of {@linkcode train}. */
export type TrainOptions = Given<typeof TRAIN_OPTIONS> & Control & {
  /** Options for sbatch, with the executor `slurm`. */
  sbatch?: readonly string[];
};

/** Writes a model into the folder `out`. Called again, it keeps the stages that were finished. */
export async function train(
  { onProgress, signal, sbatch = [], ...given }: TrainOptions,
): Promise<void> {
  const options = takeOptions(TRAIN_OPTIONS, given),
    report = reporter("train", { onProgress, signal });
  await trainInStages(planTraining(options, [...sbatch], asKey, report), report, signal);
}

const TUNE_OPTIONS = {
  ...DEVELOPMENT_OPTIONS,
  ...LANGUAGE_OPTIONS,
  ...TUNING_OPTIONS,
  ...LIBRARY_SEARCH_OPTIONS,
  encoding: ENCODING,
};

/** Options of {@linkcode tune}. */
export type TuneOptions = Given<typeof TUNE_OPTIONS> & Control;

/** The result of {@linkcode tune}. */
export interface Tuned {
  /**
   * The model under the new weights. It shares the old one's memory; {@linkcode compile} stores it.
   */
  model: Model;
  /** BLEU on the development set, over the model's own tokens. */
  bleu: number;
  /** The same under the old weights. */
  startingBleu: number;
  /** The same two for chrF, over the written text. Present if tuning was for chrF. */
  chrf?: number;
  startingChrf?: number;
}

/**
 * Chooses weights on a development set. It writes nothing, and leaves `model` as it is.
 */
export async function tune(
  model: Model,
  { onProgress, signal, ...given }: TuneOptions,
): Promise<Tuned> {
  const options = takeOptions(TUNE_OPTIONS, given),
    report = reporter("tune", { onProgress, signal });
  const loaded = withConstraintModes(
    internalModel(model),
    options.constraints,
    options.clauseProjection,
  );
  const development = await requireDevelopmentSet(
    { ...options, expected: languagesOf(loaded) },
    asKey,
    report,
  );
  const start = withArcWeights(loaded, development.sources, options.inputFormat);
  const decoding = { search: pick(options, LIBRARY_SEARCH_OPTIONS), report, signal };
  const { weights, score, totals, history, metric } = await tuneModel(start, development, {
    ...pick(options, TUNING_OPTIONS),
    ...decoding,
  });
  const outcome = { sentences: development.sources.length, metric: metric.name, score };
  const tuned = withTuningRecord(reweigh(start, weights), outcome, options);
  return {
    model: handleOf(await calibrated(tuned, development, decoding)),
    bleu: BLEU.score(totals),
    startingBleu: BLEU.score(history[0].totals),
    ...metric === METRICS.chrf && { chrf: score, startingChrf: history[0].score },
  };
}

const COMPILE_OPTIONS = {
  out: { kind: FOLDER, help: "the folder to write", isRequired: true },
} as const;

/** Options of {@linkcode compile}. */
export type CompileOptions = Given<typeof COMPILE_OPTIONS> & Control;

/** Stores a model, with its present weights, as a folder that loads at once. */
export async function compile(
  model: Model,
  { onProgress, signal, ...given }: CompileOptions,
): Promise<void> {
  const { out } = takeOptions(COMPILE_OPTIONS, given), internal = internalModel(model);
  reporter("compile", { onProgress, signal })(`writing ${out}`);
  await saveModel(withLinkedMemory(internal), out, signal);
}

/** A file, or its lines. */
export type Lines = Path | readonly string[];

/** Options of {@linkcode evaluate}. */
export type EvaluateOptions = Given<typeof EVALUATION_OPTIONS> & Control & {
  /** One for each reference translation. */
  references: readonly Lines[];
  /** Another system's translation, to compare with by paired bootstrap. */
  baseline?: Lines;
};

function textOf(lines: Lines, name: string): Text {
  return Array.isArray(lines) ? { name, lines } : take(FILE, lines as Path, name);
}

/**
 * Scores a translation as sacreBLEU does. The result has the fields of `eval --format json`.
 *
 * @example Score two lines
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate } from "@chartloom/chartloom/train";
 *
 * const reference = ["The dog is sleeping.", "Where is my book?"];
 * const { bleu } = await evaluate(["The dog is sleeping.", "Where is a book?"], { references: [reference] });
 * assert.ok(bleu > 50 && bleu < 100);
 * ```
 */
export async function evaluate(
  translation: Path | readonly (string | Translation)[],
  { onProgress, signal, references, baseline, ...given }: EvaluateOptions,
): Promise<Scores> {
  const options = takeOptions(EVALUATION_OPTIONS, given),
    report = reporter("evaluate", { onProgress, signal });
  if (!Array.isArray(references) || references.length === 0) {
    throw new UsageError("references must list one or more files or arrays of lines");
  }
  const name = "the translation";
  const scores = await evaluateTexts(
    {
      translation: Array.isArray(translation)
        ? {
          name,
          entries: translation.map((line) => typeof line === "string" ? { text: line } : line),
        }
        : take(FILE, translation as Path, name),
      references: references.map((lines, i) => textOf(lines, `reference ${i + 1}`)),
      baseline: baseline && textOf(baseline, "the baseline"),
    },
    options,
    report,
  );
  report(`scored ${scores.sentences} sentences`);
  return scores;
}
