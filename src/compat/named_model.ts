/** What cdec's and Joshua's models share: each feature is one named number, 0 unless weighted. */
import type { ModelBuilder } from "../features/build_model.ts";
import type { LanguageModelOptions } from "../features/builtin/language_model.ts";
import { languageModel, ruleTable } from "../features/registry.ts";
import type { Grammar } from "../model/grammar/grammar.ts";
import type { Settings, UnweightedModel } from "../model/model.ts";
import { applyWeightLines, type WeightLine } from "../model/weights.ts";
import { describeLocation, type Location } from "../text/input_error.ts";
import { CDEC_COST } from "./lattice_scores.ts";
import type { ReaderOptions } from "./settings.ts";

/** Both decoders count a word as minus the log10 of e. */
export const WORD_SCALE = Math.LOG10E;

/** `unknownName` is that of the number of words that it lacks, if they are counted. */
export function addLanguageModel(
  builder: ModelBuilder,
  [name, unknownName]: [string, string?],
  options: LanguageModelOptions,
  at: Location,
): void {
  const oovFeature = unknownName !== undefined;
  builder.add({
    kind: languageModel.name,
    name,
    size: 1,
    options: { ...options, oovFeature, isLog10: true },
    at,
  });
  if (oovFeature) builder.list.add({ kind: ruleTable.name, name: unknownName, size: 1, at });
}

/** With `expectsMoreFeatures`, grammars that come later may use weights that nothing uses yet. */
export async function finishNamedModel(
  builder: ModelBuilder,
  parts: {
    grammar: Grammar;
    settings: Settings;
    weightLines: WeightLine[];
    expectsMoreFeatures?: boolean;
  },
  { overrides, given, warn }: ReaderOptions,
): Promise<UnweightedModel> {
  const { list } = builder, { grammar, settings, weightLines } = parts;
  list.addGiven(given?.specs);
  const model = await builder.finish(grammar, settings);
  const unused = [...weightLines, ...overrides].filter(({ name }) =>
    !list.has(name) && !name.startsWith(CDEC_COST)
  );
  if (unused.length > 0 && !parts.expectsMoreFeatures) {
    const others = unused.length > 1 ? ` or ${unused.length - 1} more of the weights` : "";
    const { name, at } = unused[0];
    warn?.(`${at ? `${describeLocation(at)}: ` : ""}nothing uses ${name}${others}`);
  }
  const weighted = new Set([...weightLines, ...overrides].map(({ name }) => list.place(name)));
  for (const { kind, feature, at } of builder.added) {
    if (kind === languageModel && !weighted.has(feature.offset)) {
      warn?.(`${describeLocation(at!)}: this model has no weight`);
    }
  }
  return {
    ...model,
    weights: applyWeightLines(list.features, weightLines, list.startingWeights(0)),
  };
}
