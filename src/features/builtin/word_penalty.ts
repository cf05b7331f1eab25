import type { FeatureKind } from "../feature.ts";

/** Minus the number of target words. Moses and Joshua count the sentence markers too. */
export const wordPenalty: FeatureKind<{ countsMarkers?: boolean }, { countsMarkers: boolean }> = {
  name: "WordPenalty",
  weights: [-1],
  lengthValue: 0,
  load: ({ options: { countsMarkers = true } }) => ({ countsMarkers }),
  open: ({ data }) => ({ word: () => -1, perMarker: data!.countsMarkers ? -1 : 0 }),
};
