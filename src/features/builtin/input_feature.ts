import { wholeNumber } from "../../options.ts";
import { InputError } from "../../text/input_error.ts";
import type { FeatureKind } from "../feature.ts";

interface Options {
  numFeatures?: number;
  numInputFeatures?: number;
  realWordCount?: number;
}

/** Its last value may be minus the number of words on the path. */
export interface InputData {
  countsWords: boolean;
}

/** The scores of the arcs on a path through a lattice, as Moses has them. */
export const inputFeature: FeatureKind<Options, InputData> = {
  name: "InputFeature",
  weights: [1],
  options: {
    numFeatures: { kind: wholeNumber(1), help: "the number of its values" },
    numInputFeatures: { kind: wholeNumber(0), help: "the number of scores on an arc" },
    realWordCount: { kind: wholeNumber(0, 1), help: "1 to count the words too" },
  },
  scoresArcs: true,
  size: ({ numFeatures = 1 }) => numFeatures,
  load({ feature: { size }, options: { numInputFeatures = size, realWordCount = 0 }, at }) {
    if (numInputFeatures + realWordCount === size) return { countsWords: realWordCount > 0 };
    throw new InputError("num-input-features and real-word-count must add up to num-features", at);
  },
};
