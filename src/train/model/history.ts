/** Makes the records that `info` shows. */
import { basename } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import {
  type OptionValues,
  type TrainingRecord,
  type TuningRecord,
  withHistory,
} from "../../model/history.ts";
import type { Model } from "../../model/model.ts";
import type { OptionTable } from "../../options.ts";
import { EXECUTOR_OPTIONS } from "../../translate/bulk/executor.ts";
import type { Corpus } from "../corpus/stage.ts";
import { TRAIN_OPTIONS, type TrainingPlan } from "../options.ts";
import { DEVELOPMENT_OPTIONS, LANGUAGE_OPTIONS, TUNING_OPTIONS } from "../tune/options.ts";

const namesFiles = ({ kind }: OptionTable[string]): boolean =>
  /^<(?:file|folder|module)/.test(kind.shape ?? "");

function entriesOf(options: object, table: OptionTable, areFiles: boolean) {
  return Object.entries(table).flatMap(([key, spec]) => {
    const value = (options as OptionValues)[key];
    return value !== undefined && namesFiles(spec) === areFiles ? [[key, value] as const] : [];
  });
}

/** The options of a table that name no files, in its order. */
function plainOptions(options: object, table: OptionTable): OptionValues {
  return Object.fromEntries(entriesOf(options, table, false));
}

/** The others, without their folders. */
function fileNames(options: object, table: OptionTable): Record<string, string[]> {
  return Object.fromEntries(
    entriesOf(options, table, true)
      .map(([key, paths]) => [key, [paths].flat().map((path) => basename(`${path}`))]),
  );
}

/** These say where and how fast a model is made, or have a place of their own in a record. */
const UNRECORDED = [
  ...["out", "threads", "memory", "diskCheck", "device", "corpus", "source", "target"],
  ...[EXECUTOR_OPTIONS, LANGUAGE_OPTIONS, DEVELOPMENT_OPTIONS, TUNING_OPTIONS].flatMap(Object.keys),
];

export function trainingRecord(
  { parts, languages, words }: Corpus,
  plan: TrainingPlan,
): TrainingRecord {
  const table = Object.fromEntries(
    Object.entries(TRAIN_OPTIONS).filter(([key]) => !UNRECORDED.includes(key)),
  );
  const [source, target] = languages.map((code) => code === "und" ? undefined : code);
  return {
    version: manifest.version,
    languages: { source: plan.sourceLanguage ?? source, target: plan.targetLanguage ?? target },
    corpora: parts.map(({ source, target, pairs, weight }) => ({
      files: [...new Set([source, target])].map((path) => basename(path)),
      pairs,
      weight,
    })),
    words,
    files: fileNames(plan, table),
    options: plainOptions(plan, table),
  };
}

export type TuningOutcome = Pick<TuningRecord, "sentences" | "metric" | "score">;

/** `options` are those of the command that tuned. */
export function tuningRecord(
  { sentences, metric, score }: TuningOutcome,
  options: object,
): Omit<TuningRecord, "weights"> {
  const files = Object.values(fileNames(options, DEVELOPMENT_OPTIONS)).flat();
  return { files, sentences, metric, score, options: plainOptions(options, TUNING_OPTIONS) };
}

/** The model with a record of the tuning that gave it its weights, and without the glossary of that. */
export function withTuningRecord(model: Model, outcome: TuningOutcome, options: object): Model {
  const tuning = { ...tuningRecord(outcome, options), weights: [...model.weights] };
  return withHistory({ ...model, glossary: undefined }, { tuning });
}
