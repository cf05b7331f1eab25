/** The German verb model, as the decoder meets it. */
import type { ConstraintEvaluator } from "../../../constraints/evaluator.ts";
import type { ClauseFeature, ClauseModel } from "../../../constraints/language.ts";
import type { ConstraintFeatures } from "../../../constraints/settings.ts";
import { mainComplexes } from "./derivation.ts";
import { VerbFeatures } from "./features.ts";
import { storedVerbTable } from "./table.ts";
import { isClauseLabel, isMainClauseLabel } from "./tags.ts";
import { EMPTY, type Verdict } from "./verdict.ts";

export function germanClauseModel(
  evaluator: ConstraintEvaluator,
  { table, verbComplex, missingVerb }: ConstraintFeatures,
): ClauseModel<Verdict> {
  const { model } = evaluator, features: ClauseFeature[] = [];
  const verbs = new VerbFeatures(storedVerbTable(model.resources), evaluator);
  if (verbComplex !== undefined) {
    features.push({
      place: verbComplex,
      over(clause) {
        const label = verbs.labelOf(clause);
        return (state) => verbs.complexScore(label, state);
      },
    });
  }
  if (missingVerb !== undefined) {
    features.push({ place: missingVerb, over: () => (state) => verbs.missingVerb(state) });
  }
  return {
    table,
    features,
    isClauseLabel,
    isMainClauseLabel,
    judge(root) {
      const verdicts = mainComplexes(root, model);
      return verdicts.length > 0 ? verdicts : [EMPTY];
    },
  };
}
