/** What a model says of how it was made. It has no paths and no times, so equal runs store equal bytes. */
import { toShared } from "../arrays.ts";
import type { Languages } from "../text/corpora/direction.ts";
import { parseSettings } from "../text/processing.ts";
import type { CompiledModel } from "./model.ts";

/** Plain values, by the names that the library gives the options. */
export type OptionValues = Record<string, string | number | boolean | (string | number)[]>;

export interface TrainingRecord {
  /** Of Chartloom. */
  version: string;
  /** Codes, where the user or the text told them. */
  languages: { source?: string; target?: string };
  /** `pairs` counts those that were read, and `words` the tokens of both sides of all corpora. */
  corpora: { files: string[]; pairs: number; weight: number }[];
  words: number;
  /** The user's other files, by the option that named them. */
  files: Record<string, string[]>;
  options: OptionValues;
}

export interface TuningRecord {
  /** Empty if the sentences were held out of the corpus. */
  files: string[];
  sentences: number;
  metric: string;
  score: number;
  options: OptionValues;
  /** Those that have that score. */
  weights: number[];
}

export interface History {
  training?: TrainingRecord;
  tuning?: TuningRecord;
}

export function historyOf({ resources }: Pick<CompiledModel, "resources">): History {
  return resources.history ? JSON.parse(new TextDecoder().decode(resources.history.slice())) : {};
}

/** The same model, with these records in place of its own. */
export function withHistory<M extends CompiledModel>(model: M, records: History): M {
  const text = JSON.stringify({ ...historyOf(model), ...records });
  const history = toShared(new TextEncoder().encode(text));
  return { ...model, resources: { ...model.resources, history } };
}

/** The languages that a model knows it has. One from Moses knows none. */
export function languagesOf(model: Pick<CompiledModel, "resources">): Languages {
  const { source, target } = historyOf(model).training?.languages ?? {};
  const settings = model.resources.text && parseSettings(model.resources.text);
  const stored = settings && settings.version !== 1 ? settings : undefined;
  return [source ?? stored?.source.language, target ?? stored?.target.language]
    .map((language) => language === "und" ? undefined : language) as Languages;
}
