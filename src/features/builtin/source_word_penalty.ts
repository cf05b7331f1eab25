import type { FeatureFunction } from "../feature.ts";

export const sourceWordPenalty: FeatureFunction = {
  name: "SourceWordPenalty",
  weights: [0],
  rule: ({ sourceWords }) => -sourceWords.length,
};
