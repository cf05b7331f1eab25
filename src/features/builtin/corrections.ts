import type { Model } from "../../model/model.ts";
import { indexOf } from "../corrections/pair_index.ts";
import { offersFor } from "../corrections/scorer.ts";
import type { FeatureKind } from "../feature.ts";

/** Phrases and rules from the pairs that a model has learnt since training. See `CorrectionValue`. */
export const corrections: FeatureKind = {
  name: "Corrections",
  // Chosen on development text.
  weights: [-2.6, 0.4, 0.7, 0.75, 0.2, 2.5, 1.2, 1.15, -1.8, 1.3, -1.25],
  isSparse: true,
  // A development set is as a rule unlike what was corrected.
  tuning: () => "tied",
  open: ({ offset }, model) => ({
    // Only a model with weights is asked for offers.
    offer: (tokens) => ({
      offers: model.corrections?.length ? offersFor(tokens, indexOf(model as Model), offset) : [],
    }),
  }),
};
