/** What cdec's and Joshua's models share: each feature is one named number, 0 unless weighted. */
import type { FeatureList } from "../model/features.ts";
import type { Grammar } from "../model/grammar/grammar.ts";
import { readLanguageModel } from "../model/lm/read.ts";
import {
  type LanguageModel,
  type Settings,
  type UnweightedModel,
  weightCount,
  type WordCount,
} from "../model/model.ts";
import { buildPrograms, mapTargetWords } from "../model/programs.ts";
import { applyWeightLines, type WeightLine } from "../model/weights.ts";
import { describeLocation, type Location } from "../text/input_error.ts";
import type { ReaderOptions } from "./settings.ts";

/** Both decoders count a word as minus the log10 of e. */
export const WORD_PENALTY = -Math.LOG10E;

export interface PlannedLanguageModel {
  path: string;
  feature: number;
  unknownFeature: number;
  clampPositive: boolean;
  /** The order that the configuration states, if it does. */
  order?: number;
  at: Location;
}

export interface NamedModelParts {
  list: FeatureList;
  grammar: Grammar;
  languageModels: PlannedLanguageModel[];
  wordCounts: WordCount[];
  settings: Settings;
  weightLines: WeightLine[];
  /** Whether grammars that come later may use weights that nothing uses yet. */
  expectsMoreFeatures?: boolean;
}

export async function assembleNamedModel(
  parts: NamedModelParts,
  options: ReaderOptions,
): Promise<UnweightedModel> {
  const { list, grammar, wordCounts, settings, weightLines } = parts;
  const languageModels: LanguageModel[] = [];
  for (const planned of parts.languageModels) {
    languageModels.push(await loadPlanned(planned, grammar, options));
  }
  const { overrides } = options;
  const unused = [...weightLines, ...overrides].filter(({ name }) => !list.has(name));
  if (unused.length > 0 && !parts.expectsMoreFeatures) {
    const others = unused.length > 1 ? ` or ${unused.length - 1} more of the weights` : "";
    const { name, at } = unused[0];
    options.warn?.(`${at ? `${describeLocation(at)}: ` : ""}nothing uses ${name}${others}`);
  }
  const weighted = new Set([...weightLines, ...overrides].map(({ name }) => list.place(name)));
  for (const { feature, at } of parts.languageModels) {
    if (!weighted.has(feature)) options.warn?.(`${describeLocation(at)}: this model has no weight`);
  }
  const zeros = new Float64Array(weightCount(list.features));
  return {
    features: list.features,
    grammar,
    languageModels,
    wordCounts,
    programs: buildPrograms(grammar, languageModels),
    settings,
    resources: {},
    weights: applyWeightLines(list.features, weightLines, zeros),
  };
}

async function loadPlanned(
  { path, feature, unknownFeature, clampPositive, order, at }: PlannedLanguageModel,
  grammar: Grammar,
  { warn }: ReaderOptions,
): Promise<LanguageModel> {
  const table = await readLanguageModel(path, { warn, clampPositive });
  if (order !== undefined && order < table.order) {
    warn?.(
      `${describeLocation(at)}: the model is used at its order of ${table.order}, not ${order}`,
    );
  }
  const words = mapTargetWords(grammar.targetWords, table);
  return { table, words, feature, scale: 1, unknownFeature };
}
