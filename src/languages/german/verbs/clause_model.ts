/** The German verb model, as the decoder meets it. */
import { type Constraint, indicesOf, partition } from "../../../model/constraints/constraint.ts";
import type { ConstraintEvaluator } from "../../../model/constraints/evaluator.ts";
import {
  type FeatureStructure,
  formatStructure,
  valueAt,
} from "../../../model/constraints/feature_structure.ts";
import type {
  ClauseFeature,
  ClauseModel,
  DerivedNode,
} from "../../../model/constraints/language.ts";
import type { ConstraintModel } from "../../../model/constraints/model.ts";
import { resourceLines } from "../../../model/constraints/records.ts";
import type { ConstraintFeatures } from "../../../model/constraints/settings.ts";
import { solve } from "../../../model/constraints/solve.ts";
import { isAboveClauses, isClauseLabel, isFiniteTag, isMainClauseLabel } from "./annotate.ts";
import { VerbFeatures } from "./features.ts";
import { storedVerbTable } from "./table.ts";
import { EMPTY, type Verdict, verdictOn } from "./verdict.ts";

const marksClause = ({ term }: Constraint): boolean => term.path.at(-1) === "REQUIRE-COMPLETE";

/**
 * The complexes of a translation's main clauses, but for empty ones. The constraints are evaluated
 * afresh, so this judges a search that ignored them in the same way as one that kept them.
 */
export function mainComplexes(node: DerivedNode, model: ConstraintModel): Verdict[] {
  const said = (verdict: Verdict): Verdict[] => verdict.outcome === "empty" ? [] : [verdict];
  if (isMainClauseLabel(node.label)) return said(verdictOn(valuesOf(node, model)));
  if (!isAboveClauses(node.label)) return [];
  const below = node.target.flatMap((symbol) =>
    typeof symbol === "string" ? [] : mainComplexes(node.children[symbol], model)
  );
  // A large rule may hold the clause node inside it.
  const clause = groupsOf(node, model).find((group) => group.some(marksClause));
  return clause ? [...below, ...said(verdictOn(solveGroup(clause, node, model)))] : below;
}

function groupsOf(node: DerivedNode, model: ConstraintModel): Constraint[][] {
  return partition(model.constraintsOf(node.annotation).constraints);
}

function valuesOf(node: DerivedNode, model: ConstraintModel): FeatureStructure[] {
  const group = groupsOf(node, model).find((constraints) => indicesOf(constraints)[0] === 0);
  return group ? solveGroup(group, node, model) : [new Map()];
}

/** The values of the group's first symbol. A failure further down leaves none. */
function solveGroup(
  group: Constraint[],
  node: DerivedNode,
  model: ConstraintModel,
): FeatureStructure[] {
  const readings = (index: number): readonly FeatureStructure[] => {
    const symbol = node.target[index - 1];
    return typeof symbol === "string"
      ? model.lexicon.readings(symbol)
      : valuesOf(node.children[symbol], model);
  };
  const solutions = solve(group, readings, { report: indicesOf(group)[0], partial: true });
  return [...new Map(solutions.map(({ value }) => [formatStructure(value), value])).values()];
}

/** The words that are often finite, one a line. */
export const FINITE_VERBS_RESOURCE = "verbs.finite";

/** Before model format 3 there is no list, and any word that was once tagged so counts. */
function finiteVerbTest(model: ConstraintModel): (word: string) => boolean {
  const list = model.resources[FINITE_VERBS_RESOURCE];
  const finite = list && new Set(resourceLines(list, FINITE_VERBS_RESOURCE));
  const isFinite = (reading: FeatureStructure) => isFiniteTag(String(valueAt(reading, ["CAT"])));
  return (word) => finite?.has(word) ?? model.lexicon.readings(word).some(isFinite);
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
    mainComplexes(root) {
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
