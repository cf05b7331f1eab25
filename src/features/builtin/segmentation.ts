import type { FeatureKind } from "../feature.ts";

/** The values of the feature. A word that is divided as training divided it has 0 for all. */
export enum SegmentationValue {
  /** The words that the rules translate in other parts. */
  Count,
  /** How many parts those gain. */
  Parts,
  /** How much the mean log count of their parts gains. */
  LogCount,
  /** By how many letters the parts differ from their words. */
  Distance,
  /** The whole words that no rule has, and that are guessed or copied. */
  Guesses,
  Copies,
}

/** With it the search chooses how to divide words; see src/translate/lattices/segmenter.ts. */
export const segmentation: FeatureKind = {
  name: "Segmentation",
  // Chosen on development text.
  weights: [1.5, 0.1, 0.2, -0.9, -0.3, 0.1],
  scoresArcs: true,
};
