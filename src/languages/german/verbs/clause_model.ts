/** The German verb model, as the decoder meets it. */
import type { ConstraintEvaluator } from "../../../model/constraints/evaluator.ts";
import { valueAt } from "../../../model/constraints/feature_structure.ts";
import type { ClauseFeature, ClauseModel } from "../../../model/constraints/language.ts";
import type { ConstraintModel } from "../../../model/constraints/model.ts";
import { resourceLines } from "../../../model/constraints/records.ts";
import type { ConstraintFeatures } from "../../../model/constraints/settings.ts";
import { mainComplexes } from "./derivation.ts";
import { VerbFeatures } from "./features.ts";
import { storedVerbTable } from "./table.ts";
import { isClauseLabel, isFiniteTag, isMainClauseLabel } from "./tags.ts";
import { EMPTY, type Verdict } from "./verdict.ts";

/** The words that are often finite, one a line. */
export const FINITE_VERBS_RESOURCE = "verbs.finite";

/** Before model format 3 there is no list, and any word that was once tagged so counts. */
function finiteVerbTest(model: ConstraintModel): (word: string) => boolean {
  const list = model.resources[FINITE_VERBS_RESOURCE];
  const finite = list && new Set(resourceLines(list, FINITE_VERBS_RESOURCE));
  return (word) =>
    finite?.has(word) ??
      model.lexicon.readings(word).some((reading) =>
        isFiniteTag(String(valueAt(reading, ["CAT"])))
      );
}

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
  const isFiniteVerb = finiteVerbTest(model);
  return {
    table,
    features,
    isClauseLabel,
    isMainClauseLabel,
    isFiniteVerb,
    judge(root) {
      const verdicts = mainComplexes(root, model);
      return verdicts.length > 0 ? verdicts : [EMPTY];
    },
    appraise(clause, verdicts, words) {
      const types = verdicts.flatMap((verdict) =>
        verdict.outcome === "complete" ? verdict.readings : []
      );
      // A verb that was glued on is there for the reader, though no rule tells its complex.
      if (types.length === 0 && words.some(isFiniteVerb)) return undefined;
      const [own, best] = verbs.scoresOf(verbs.labelOf(clause), types);
      const inOrder = (complex: number, missing: number): number[] =>
        features.map(({ place }) => place === verbComplex ? complex : missing);
      return { own: inOrder(own, Number(types.length === 0)), best: inOrder(best, 0) };
    },
  };
}
