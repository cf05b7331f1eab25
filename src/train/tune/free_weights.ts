import type { Tuning } from "../../features/feature.ts";
import { kindOf, tuningOf } from "../../features/hooks.ts";
import type { CompiledModel, Feature } from "../../model/model.ts";
import { InputError } from "../../text/input_error.ts";

export function positions({ offset, size }: Feature): number[] {
  return Array.from({ length: size }, (_, i) => offset + i);
}

function positionsNamed(features: readonly Feature[], wanted: string): number[] {
  for (const feature of features) {
    if (feature.name === wanted) return positions(feature);
    const one = positions(feature).filter((_, i) => `${feature.name}:${i + 1}` === wanted);
    if (one.length > 0) return one;
  }
  const names = features.map(({ name, size }) => size > 1 ? `${name} (:1 to :${size})` : name);
  throw new InputError(`cannot fix "${wanted}": the model's weights are ${names.join(", ")}`);
}

/** Positions of the tuneable weights that `fixed` does not name, as `NAME` or `NAME:N`. */
export function freeWeights(features: readonly Feature[], fixed: string[]): number[] {
  const held = new Set(fixed.flatMap((name) => positionsNamed(features, name)));
  const free = features.filter(({ tuneable }) => tuneable).flatMap((feature) =>
    positions(feature).filter((_, i) => !feature.fixed?.includes(i))
  )
    .filter((position) => !held.has(position));
  if (free.length === 0) throw new InputError("every weight is fixed, so there is nothing to tune");
  return free;
}

/** The positions of the weights that tuning treats in this way. */
export function weightsTuned(model: CompiledModel, tuning: Tuning): number[] {
  return model.features.filter((feature) => tuningOf(feature, model) === tuning).flatMap(positions);
}

/** The first of `among` whose value counts the translation's words. */
export function lengthWeight(model: CompiledModel, among: number[]): number | undefined {
  return model.features.map((feature) =>
    feature.offset + (kindOf(feature, model).lengthValue ?? NaN)
  ).find((at) => among.includes(at));
}
