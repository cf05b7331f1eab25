/** Which features the output names. A model may have thousands of sparse ones, and few fire. */
import type { CompiledModel, Feature } from "./model.ts";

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

/**
 * The dense features, and the sparse ones whose values are not 0. A network that was left out has
 * such values.
 */
export function listedFeatures(model: CompiledModel, values: ArrayLike<number>): Feature[] {
  const { features, languageModels } = model;
  if (!known.has(features)) {
    const isSparse = sparseNameTest(model), hasMany = features.length > MOST_DENSE_FEATURES;
    const isNamed = model.grammar.tables.every(({ denseCount }) => denseCount === 0);
    const isLanguageModel = ({ offset }: Feature): boolean =>
      languageModels.some(({ feature }) => feature === offset);
    known.set(
      features,
      new Set(
        features.filter((each) =>
          each.offset === model.neural?.feature ||
          (isNamed ? hasMany && !isLanguageModel(each) : isSparse(each.name))
        ),
      ),
    );
  }
  const sparse = known.get(features)!;
  return sparse.size === 0
    ? features
    : features.filter((each) => values[each.offset] !== 0 || !sparse.has(each));
}
