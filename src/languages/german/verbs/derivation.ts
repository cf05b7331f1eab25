import { type Constraint, indicesOf, partition } from "../../../constraints/constraint.ts";
import { type FeatureStructure, formatStructure } from "../../../constraints/feature_structure.ts";
import type { ConstraintModel, TargetSymbol } from "../../../constraints/model.ts";
import { solve } from "../../../constraints/solve.ts";
import { isAboveClauses, isMainClauseLabel } from "./tags.ts";
import { EMPTY, judge, type Verdict } from "./verdict.ts";

/** One rule of a translation with the rules below it. */
export interface DerivedNode {
  /** The target left-hand side, without brackets. */
  label: string;
  annotation: string;
  /** Words, and indices into `children`. */
  target: readonly TargetSymbol[];
  children: readonly DerivedNode[];
}

export const marksClause = ({ term }: Constraint): boolean =>
  term.path.at(-1) === "REQUIRE-COMPLETE";

/**
 * The complex of a translation's main clause. The constraints are evaluated afresh, so this judges
 * a search that ignored them, the baseline, in the same way as one that kept them.
 */
export function mainComplexOfDerivation(node: DerivedNode, model: ConstraintModel): Verdict {
  if (isMainClauseLabel(node.label)) return judge(valuesOf(node, model));
  if (!isAboveClauses(node.label)) return EMPTY;
  for (const symbol of node.target) {
    if (typeof symbol === "string") continue;
    const verdict = mainComplexOfDerivation(node.children[symbol], model);
    if (verdict.outcome !== "empty") return verdict;
  }
  // A large rule may hold the clause node inside it.
  const clause = groupsOf(node, model).find((group) => group.some(marksClause));
  return clause ? judge(solveGroup(clause, node, model)) : EMPTY;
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
