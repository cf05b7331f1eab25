import { constraintFeature } from "../constraint_features.ts";
import type { FeatureKind } from "../feature.ts";

/** The log probability of the values that probabilistic constraints are met with. */
export const constraintProbability: FeatureKind = {
  ...constraintFeature(
    "ConstraintProbability",
    "logProbability",
    ({ mode }) => mode === "off" ? "idle" : "free",
  ),
  weights: [0.2],
};
