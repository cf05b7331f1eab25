import { verbFeature } from "../constraint_features.ts";
import type { FeatureKind } from "../feature.ts";

/** h_mvp: the number of projected clauses without a complete verbal complex. */
export const missingVerb: FeatureKind = {
  ...verbFeature("MissingVerb", "missingVerb"),
  weights: [-10],
};
