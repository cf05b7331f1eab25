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

interface Indexed {
  corrections: readonly TextPair[];
  parts: Pairs[];
  finder?: Finder;
}

const indexed = new WeakMap<CompiledModel, Indexed>();
const NO_CORRECTIONS: readonly TextPair[] = [];

function index(model: CompiledModel, corrections: readonly TextPair[], old?: Indexed): Indexed {
  const parts: Pairs[] = [];
  for (let start = 0; start < corrections.length; start += PART_SIZE) {
    const own = corrections.slice(start, start + PART_SIZE);
    const before = old?.corrections.slice(start, start + PART_SIZE);
    if (before?.length === own.length && own.every((pair, at) => pair === before[at])) {
      parts.push(old!.parts[parts.length]);
      continue;
    }
    const builder = new PairsBuilder();
    for (const pair of own) builder.add(pair);
    parts.push(builder.finish({ isShared: false }));
  }
  const all = [...partsOf(model), ...parts];
  return { corrections, parts, finder: all.length > 0 ? new Finder(all) : undefined };
}

/** Nothing if the model has no pairs. It follows `model.corrections`, which a thread may replace. */
export function finderOf(model: CompiledModel): Finder | undefined {
  const { corrections = NO_CORRECTIONS } = model;
  let known = indexed.get(model);
  if (!known || known.corrections !== corrections) {
    indexed.set(model, known = index(model, corrections, known));
  }
  return known.finder;
}
