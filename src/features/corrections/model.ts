/** Gives a model its corrections, and the features that use them. */
import type { Correction } from "../../model/corrections.ts";
import type { UnweightedModel } from "../../model/model.ts";
import type { WeightLine } from "../../model/weights.ts";
import { withFeature } from "../added_feature.ts";
import { corrections } from "../builtin/corrections.ts";
import { overridden } from "../listing.ts";
import { withMemoryFeature } from "../memory/model.ts";

/** How many corrections two lists begin with alike. */
export function sharedLength(old: readonly Correction[], now: readonly Correction[]): number {
  const at = old.findIndex(({ source, target }, at) =>
    source !== now[at]?.source || target !== now[at].target
  );
  return at < 0 ? old.length : at;
}

/**
 * The same model with this list in place of its own. Its ranking still holds. The pairs that it had
 * stay the same objects, so that what was made of them can be kept.
 */
export function withCorrections<M extends UnweightedModel>(
  model: M,
  list: readonly Correction[],
  overrides: WeightLine[] = [],
): M {
  const { corrections: old = [] } = model, kept = sharedLength(old, list);
  const added = list.slice(kept).map(({ source, target }) => ({ source, target }));
  // New features start in the scale of the weights that will be used.
  const known = overrides.filter(({ name }) => model.features.some((each) => each.name === name));
  const learning = withFeature(
    withMemoryFeature({ ...model, weights: overridden(model, known).weights }),
    corrections,
    "Corrections0",
  );
  const { weights } = overridden(learning, overrides);
  return { ...learning, weights, corrections: old.slice(0, kept).concat(added) };
}
