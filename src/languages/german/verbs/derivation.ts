import { type Constraint, indicesOf, partition } from "../../../model/constraints/constraint.ts";
import {
  type FeatureStructure,
  formatStructure,
} from "../../../model/constraints/feature_structure.ts";
import type { DerivedNode } from "../../../model/constraints/language.ts";
import type { ConstraintModel } from "../../../model/constraints/model.ts";
import { solve } from "../../../model/constraints/solve.ts";
import { isAboveClauses, isMainClauseLabel } from "./tags.ts";
import { judge, type Verdict } from "./verdict.ts";

const marksClause = ({ term }: Constraint): boolean => term.path.at(-1) === "REQUIRE-COMPLETE";

/**
 * The complexes of a translation's main clauses, but for empty ones. The constraints are evaluated
 * afresh, so this judges a search that ignored them in the same way as one that kept them.
 */
export function mainComplexes(node: DerivedNode, model: ConstraintModel): Verdict[] {
  const said = (verdict: Verdict): Verdict[] => verdict.outcome === "empty" ? [] : [verdict];
  if (isMainClauseLabel(node.label)) return said(judge(valuesOf(node, model)));
  if (!isAboveClauses(node.label)) return [];
  const below = node.target.flatMap((symbol) =>
    typeof symbol === "string" ? [] : mainComplexes(node.children[symbol], model)
  );
  // A large rule may hold the clause node inside it.
  const clause = groupsOf(node, model).find((group) => group.some(marksClause));
  return clause ? [...below, ...said(judge(solveGroup(clause, node, model)))] : below;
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
