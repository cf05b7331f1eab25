/** The German verb model, as the decoder meets it. */
import type { ConstraintEvaluator } from "../../../constraints/evaluator.ts";
import { valueAt } from "../../../constraints/feature_structure.ts";
import type { ClauseFeature, ClauseModel } from "../../../constraints/language.ts";
import type { ConstraintFeatures } from "../../../constraints/settings.ts";
import { mainComplexes } from "./derivation.ts";
import { VerbFeatures } from "./features.ts";
import { storedVerbTable } from "./table.ts";
import { isClauseLabel, isFiniteTag, isMainClauseLabel } from "./tags.ts";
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
  const isFiniteVerb = (word: string): boolean =>
    model.lexicon.readings(word).some((reading) => isFiniteTag(String(valueAt(reading, ["CAT"]))));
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
