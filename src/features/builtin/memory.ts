import type { Pairs } from "../../model/memory/pairs.ts";
import type { FeatureKind } from "../feature.ts";
import { readTrained, TRAINED_FILE } from "../trained_file.ts";

export const MEMORY_FEATURE = "Memory0";

/**
 * Scores the rules that near matches give. Its values count those rules, their own tokens, the same
 * times the match's similarity, their gaps, the places where words are only added or only taken away,
 * and their words that the language model lacks, which it would wrongly hold against them.
 * It stores the memory's parts, oldest first.
 */
export const memory: FeatureKind<{ path: string }, Pairs[]> = {
  name: "Memory",
  // Chosen on development text.
  weights: [-1, 0, 0.8, -0.2, -0.3, 3],
  options: TRAINED_FILE,
  load: async (own, { features }) => [await readTrained<Pairs>(own, features, "firstPosting")],
  isSparse: true,
  // Corrections alone are too few to tune on.
  tuning: ({ data }) => data ? "free" : "tied",
};
