import type { Pairs } from "../../model/memory/pairs.ts";
import type { FeatureKind } from "../feature.ts";
import { readTrained, TRAINED_FILE } from "../trained_file.ts";

export const MEMORY_FEATURE = "Memory0";

/** The rules that near matches give; see `MemoryValue`. It stores the memory's parts, oldest first. */
export const memory: FeatureKind<{ path: string }, Pairs[]> = {
  name: "Memory",
  // Chosen on development text.
  weights: [-1, -0.6, 0.8, -0.5, -0.5, 0],
  options: TRAINED_FILE,
  load: async (own, { features }) => [await readTrained<Pairs>(own, features, "firstPosting")],
  isSparse: true,
  // Corrections alone are too few to tune on.
  tuning: ({ data }) => data ? "free" : "tied",
};
