import type { FeatureKind } from "../feature.ts";

/** For each copied word, the log probability of its label. */
export const unknownWordPenalty: FeatureKind = {
  name: "UnknownWordPenalty",
  weights: [1],
  isTuned: false,
  perCopy: (logProbability) => logProbability,
};
