/** A model may have thousands of sparse features. Few fire, and a filtered table lacks most. */
import type { CompiledModel, Feature, UnweightedModel } from "../model/model.ts";
import { applyWeightLines, type WeightLine } from "../model/weights.ts";
import { kindOf } from "./hooks.ts";
import { languageModel } from "./registry.ts";

/** With more features than this, a model of cdec's or Joshua's is taken to have sparse ones. */
const MOST_DENSE_FEATURES = 100;

/** Whether a name is that of a sparse feature of a Moses table, as TranslationModel0_a is. */
export function sparseNameTest(
  { features, grammar }: Pick<CompiledModel, "features" | "grammar">,
): (name: string) => boolean {
  const prefixes = grammar.tables.filter(({ denseCount }) => denseCount > 0)
    .flatMap(({ denseOffset }) => features.find(({ offset }) => offset === denseOffset) ?? [])
    .map(({ name }) => `${name}_`);
  const dense = new Set(prefixes);
  return (name) => !dense.has(`${name}_`) && prefixes.some((prefix) => name.startsWith(prefix));
}

const known = new WeakMap<Feature[], Set<Feature>>();

/** The dense features, and the sparse ones whose values are not 0. */
export function listedFeatures(model: CompiledModel, values: ArrayLike<number>): Feature[] {
  const { features } = model;
  if (!known.has(features)) {
    const hasSparseName = sparseNameTest(model), hasMany = features.length > MOST_DENSE_FEATURES;
    const isNamed = model.grammar.tables.every(({ denseCount }) => denseCount === 0);
    const isSparse = (each: Feature): boolean =>
      kindOf(each, model).isSparse ??
        (isNamed
          ? hasMany && each.size === 1 && each.kind !== languageModel.name
          : hasSparseName(each.name));
    known.set(features, new Set(features.filter(isSparse)));
  }
  const sparse = known.get(features)!;
  return sparse.size === 0
    ? features
    : features.filter((each) => values[each.offset] !== 0 || !sparse.has(each));
}

/** The model with these weights in place of its own. */
export function overridden(model: UnweightedModel, overrides: WeightLine[]): UnweightedModel {
  // A filtered table lacks some of the sparse features that tuning has weights for.
  const isSparse = sparseNameTest(model),
    names = new Set(overrides.length > 0 ? model.features.map(({ name }) => name) : []);
  const used = overrides.filter(({ name }) => names.has(name) || !isSparse(name));
  return { ...model, weights: applyWeightLines(model.features, used, model.weights) };
}
