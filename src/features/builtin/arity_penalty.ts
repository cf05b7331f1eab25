import { END_MARKER, MARKERS } from "../../model/grammar/symbols.ts";
import { wholeNumber } from "../../options.ts";
import type { FeatureKind } from "../feature.ts";

/** The number of rules with so many children, but for the one that ends the sentence. */
export const arityPenalty: FeatureKind<{ arity: number }, { arity: number }> = {
  name: "ArityPenalty",
  weights: [0],
  options: { arity: { kind: wholeNumber(0), help: "the number of children", isRequired: true } },
  load: ({ options: { arity } }) => ({ arity }),
  open: ({ data }) => ({
    rule: ({ arity, source }) =>
      Number(arity === data!.arity && (source.at(-1) !== MARKERS[END_MARKER])),
  }),
};
