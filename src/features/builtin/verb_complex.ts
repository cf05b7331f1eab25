import { verbFeature } from "../constraint_features.ts";
import type { FeatureKind } from "../feature.ts";

/** h_vcm: the log probability of a projected clause's verbal complex, given the source's verbs. */
export const verbComplex: FeatureKind = {
  ...verbFeature("VerbComplex", "verbComplex"),
  weights: [0.5],
};
