import type { Model } from "../../model/model.ts";
import { CorrectionScorer } from "../corrections/scorer.ts";
import type { FeatureKind } from "../feature.ts";

/** Phrases and rules from the pairs that a model has learnt since training. See `CorrectionValue`. */
export const corrections: FeatureKind = {
  name: "Corrections",
  // Chosen on development text.
  weights: [-2.6, 0.9, 0.63, -0.86, 2.3, 1.4, 1.17, -1.7, 1.07, 0.9, -1.2],
  isSparse: true,
  // A development set is as a rule unlike what was corrected.
  tuning: () => "tied",
  open({ offset }, model) {
    let opened: CorrectionScorer | undefined;
    return {
      offer(tokens) {
        if (!model.corrections?.length) return { offers: [] };
        // Only a model with weights is asked for offers.
        return { offers: (opened ??= new CorrectionScorer(model as Model, offset)).offers(tokens) };
      },
    };
  },
};
