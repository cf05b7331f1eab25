/** A model's translation memory: its stored parts, and its corrections after them. */
import { Finder } from "../../model/memory/finder.ts";
import {
  MEMORY_VERSION,
  type Pairs,
  PairsBuilder,
  type TextPair,
} from "../../model/memory/pairs.ts";
import type { CompiledModel, Feature, UnweightedModel } from "../../model/model.ts";
import { InputError } from "../../text/input_error.ts";
import { withFeature } from "../added_feature.ts";
import { memory, MEMORY_FEATURE } from "../builtin/memory.ts";

export function memoryFeatureOf({ features }: CompiledModel): Feature<Pairs[]> | undefined {
  return features.find(({ kind }) => kind === memory.name) as Feature<Pairs[]> | undefined;
}

export function partsOf(model: CompiledModel): Pairs[] {
  const parts = memoryFeatureOf(model)?.data ?? [];
  if (parts.every(({ version }) => version === MEMORY_VERSION)) return parts;
  throw new InputError("the model's translation memory is of a later Chartloom; upgrade it");
}

/** Without the feature, a model takes only exact matches from its corrections. */
export function withMemoryFeature<M extends UnweightedModel>(model: M): M {
  return withFeature(model, memory, MEMORY_FEATURE);
}

/** The same model with these parts in place of its own. */
export function withParts<M extends UnweightedModel>(given: M, data: Pairs[]): M {
  const model = withMemoryFeature(given), own = memoryFeatureOf(model);
  return {
    ...model,
    features: model.features.map((each) => each === own ? { ...own, data } : each),
  };
}

/** Corrections are indexed in parts of this size, so that a new one builds only the last again. */
const PART_SIZE = 512;

/** By a part's first correction. Later lists have the same objects, as far as they agree. */
const indexed = new WeakMap<TextPair, { pairs: TextPair[]; part: Pairs }>();

function partOf(pairs: TextPair[]): Pairs {
  const known = indexed.get(pairs[0]);
  if (known?.pairs.length === pairs.length && pairs.every((pair, at) => pair === known.pairs[at])) {
    return known.part;
  }
  const builder = new PairsBuilder();
  for (const pair of pairs) builder.add(pair);
  const part = builder.finish({ isShared: false });
  indexed.set(pairs[0], { pairs, part });
  return part;
}

const finders = new WeakMap<
  CompiledModel,
  { corrections?: readonly TextPair[]; finder?: Finder }
>();

/** Nothing if the model has no pairs. It follows `model.corrections`, which a thread may replace. */
export function finderOf(model: CompiledModel): Finder | undefined {
  const { corrections } = model, known = finders.get(model);
  if (known && known.corrections === corrections) return known.finder;
  const parts = [...partsOf(model)];
  for (let start = 0; corrections && start < corrections.length; start += PART_SIZE) {
    parts.push(partOf(corrections.slice(start, start + PART_SIZE)));
  }
  const finder = parts.length > 0 ? new Finder(parts) : undefined;
  finders.set(model, { corrections, finder });
  return finder;
}
