import type { FeatureKind } from "../feature.ts";

/** The number of rules. */
export const phrasePenalty: FeatureKind = { name: "PhrasePenalty", weights: [0.2], perRule: 1 };
