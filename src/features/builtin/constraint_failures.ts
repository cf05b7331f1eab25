import { constraintFeature } from "../constraint_features.ts";
import type { FeatureKind } from "../feature.ts";

/** The number of constraints that fail. One starts out as dear as two glue rules. */
export const constraintFailures: FeatureKind = {
  ...constraintFeature(
    "ConstraintFailures",
    "failures",
    ({ mode }) => mode === "soft" ? "free" : "idle",
  ),
  weights: [-2],
};
