/** Makes a model of its features and their files, for training and for the peers' readers alike. */
import { toShared } from "../arrays.ts";
import { compileMasks } from "../model/constraints/masks.ts";
import { grammarRules, openConstraintModels } from "../model/constraints/model.ts";
import { precompileConstraints } from "../model/constraints/precompiled.ts";
import type { ConstraintSettings } from "../model/constraints/settings.ts";
import { type CopyRule, GrammarBuilder } from "../model/grammar/builder.ts";
import type { FeatureValue, Grammar } from "../model/grammar/grammar.ts";
import { flooredLog } from "../model/grammar/moses.ts";
import type { CompiledModel, Feature, Settings, UnweightedModel } from "../model/model.ts";
import { buildPrograms } from "../model/programs.ts";
import { applyWeightLines, requireEveryWeight, type WeightLine } from "../model/weights.ts";
import type { Meter } from "../progress.ts";
import { fileError } from "../text/files.ts";
import { InputError, type Warn } from "../text/input_error.ts";
import { readLines, splitTokens } from "../text/lines.ts";
import type { Building, FeatureKind, FeatureSpec } from "./feature.ts";
import { FeatureList } from "./feature_list.ts";
import { builtInKind, type GivenFeatures } from "./modules.ts";
import { languageModel } from "./registry.ts";

export const UNKNOWN_WORD_SCORE = -100;

export interface BuildOptions {
  /** The features that the user named. */
  given?: GivenFeatures;
  /** Receives notices about the model's files. */
  warn?: Warn;
  meter?: Meter;
}

/** Call `add` for each feature, read the grammar, and call `finish`. */
export class ModelBuilder {
  readonly list = new FeatureList();
  readonly added: (Building<object> & { kind: FeatureKind })[] = [];

  constructor(readonly options: BuildOptions) {}

  add(spec: FeatureSpec): Feature {
    const { warn, meter } = this.options,
      { options = {}, at } = spec,
      feature = this.list.add(spec);
    this.added.push({ kind: builtInKind(spec.kind), feature, options, at, warn, meter });
    return feature;
  }

  /** What every rule of the tables stores. */
  get constants(): FeatureValue[] {
    return this.#values(({ perRule }) => perRule);
  }

  copyRule(label: string, logProbability: number): CopyRule {
    return {
      label,
      features: [...this.constants, ...this.#values(({ perCopy }) => perCopy?.(logProbability))],
    };
  }

  async finish(
    grammar: Grammar,
    settings: Settings,
    resources: CompiledModel["resources"] = {},
  ): Promise<CompiledModel> {
    const { given, meter } = this.options;
    const model = {
      features: this.list.features,
      grammar,
      languageModels: [],
      settings,
      resources,
      modules: given?.modules,
    };
    for (const own of this.added) own.feature.data = await own.kind.load?.(own, model);
    const all = { ...resources, ...precompileConstraints(resources, grammarRules(grammar)) };
    const masks = compileMasks(grammar, all, settings.constraints);
    return {
      ...model,
      programs: buildPrograms(grammar, model.languageModels, meter),
      resources: all,
      masks,
    };
  }

  #values(of: (kind: FeatureKind) => number | undefined): FeatureValue[] {
    return this.added.flatMap(({ kind, feature }) => {
      const value = of(kind);
      return value === undefined ? [] : { feature: feature.offset, value };
    });
  }
}

/** A model whose features read all of its files. */
export interface ModelSpec {
  features: FeatureSpec[];
  /** These replace the features' own, and may name the sparse features of their tables. */
  weights: WeightLine[];
  /** A file with the labels of copied words, each with its probability. */
  unknownLhs?: string;
  /** Their label without one. */
  defaultLabel?: string;
  settings: Settings;
  constraints: Partial<Omit<ConstraintSettings, "models">>;
  /** The paths of the files that the model keeps whole, by name. */
  resources: Record<string, string>;
  /** What to blame for a weight that is missing. */
  file?: string;
}

/** Language models come first, which is the order of Moses's n-best lists. */
export async function buildModel(spec: ModelSpec, options: BuildOptions): Promise<UnweightedModel> {
  const builder = new ModelBuilder(options), { list } = builder;
  const isLanguageModel = ({ kind }: FeatureSpec): number => Number(kind === languageModel.name);
  for (const feature of spec.features.toSorted((a, b) => isLanguageModel(b) - isLanguageModel(a))) {
    builder.add(feature);
  }
  list.addGiven(options.given?.specs);
  const tables = builder.added.filter(({ kind }) => kind.addRules), dense = [...list.features];

  // Weights are checked before the slow part.
  const sparse = builder.added.filter(({ kind }) => kind.addRules || kind.scoresArcs);
  for (const { name } of spec.weights) {
    if (sparse.some(({ feature }) => name.startsWith(`${feature.name}_`))) list.place(name);
  }
  const given = applyWeightLines(list.features, spec.weights, list.startingWeights(NaN));
  requireEveryWeight(dense, given, spec.file);
  const resources: CompiledModel["resources"] = {};
  for (const [name, file] of Object.entries(spec.resources)) {
    resources[name] = toShared(
      await Deno.readFile(file).catch((error) => Promise.reject(fileError(error, file))),
    );
  }
  const models = openConstraintModels(resources).map(({ table }) => ({ table }));
  const { mode = "hard", projection = "repair" } = spec.constraints;
  const settings = {
    ...spec.settings,
    ...models.length > 0 && { constraints: { mode, projection, models } },
  };

  const rules = new GrammarBuilder(
    (await copiedLabels(spec)).map((each) => builder.copyRule(...each)),
  );
  for (const own of tables) {
    await own.kind.addRules!(own, rules, builder.constants, (name) => list.place(name));
  }
  const model = await builder.finish(rules.finish(), settings, resources),
    weights = list.startingWeights(0);
  weights.set(given);
  return { ...model, weights };
}

async function copiedLabels(
  { unknownLhs: file, defaultLabel = "X" }: ModelSpec,
): Promise<[string, number][]> {
  const labels = (file ? await readLines(file) : []).flatMap((text, i): [string, number][] => {
    const [label, probability, ...rest] = splitTokens(text);
    if (label === undefined) return [];
    if (rest.length > 0 || !(Number(probability) >= 0 && Number(probability) < Infinity)) {
      throw new InputError("expected a label and its probability", { file: file!, line: i + 1 });
    }
    return [[label, flooredLog(Number(probability))]];
  });
  return labels.length > 0 ? labels : [[defaultLabel, UNKNOWN_WORD_SCORE]];
}
