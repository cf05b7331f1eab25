import { type Constraint, indicesOf, type Term, termsOf } from "./constraint.ts";
import { countEntries, type FeatureStructure } from "./feature_structure.ts";
import { Cell, freeze, thaw, Unifier } from "./unification.ts";

/** The possible values of a rule's symbol. Never asked about the left-hand side. */
export type Readings = (index: number) => readonly FeatureStructure[];

/** One choice of readings that satisfies the constraints. */
export interface Solution {
  /** The value of the symbol asked for; the left-hand side unless said otherwise. */
  value: FeatureStructure;
  probability: number;
}

export interface SolveOptions {
  /** The symbol whose value is reported. */
  report?: number;
  /** Leaves out the completeness check, as is right while some symbols are still unknown. */
  partial?: boolean;
  /** Stops after this many solutions. */
  limit?: number;
}

/** Whether a constraint is `<i ... "REQUIRE-COMPLETE">="true"` (thesis, section 8.4.3). */
export function requiresCompleteness(constraint: Constraint): boolean {
  return constraint.kind === "absolute" && constraint.value === "true" &&
    constraint.term.path.at(-1) === "REQUIRE-COMPLETE";
}

/** Whether every FOUND feature within a value is true. */
export function isComplete(value: FeatureStructure): boolean {
  return [...countEntries(value).keys()].every((map) => (map.get("FOUND") ?? "true") === "true");
}

/** The probability of a value: the largest if it is unspecified, and 0 if it is not listed. */
function probabilityOf(cell: Cell | undefined, distribution: [string, number][]): number {
  if (cell?.atom !== undefined) return distribution.find(([v]) => v === cell.atom)?.[1] ?? 0;
  return cell?.arcs.size ? 0 : Math.max(...distribution.map(([, p]) => p));
}

/**
 * Every way to satisfy constraints. Symbols take their readings one after another, and each
 * constraint is applied as soon as its symbols have theirs (thesis, figure 5.12).
 */
export function solve(
  constraints: readonly Constraint[],
  readings: Readings,
  { report = 0, partial = false, limit = Infinity }: SolveOptions = {},
): Solution[] {
  const indices = indicesOf(constraints);
  const options = indices.map((i) => i === 0 ? [new Cell()] : readings(i).map((r) => thaw(r)));
  const due = Map.groupBy(constraints, (c) => Math.max(...termsOf(c).map((term) => term.index)));
  const chosen: Cell[] = [];
  const unifier = new Unifier();
  const solutions: Solution[] = [];

  const reach = ({ index, path }: Term) => unifier.reach(chosen[index], path);
  const apply = (constraint: Constraint): boolean => {
    if (constraint.kind === "probabilistic") return true;
    const left = reach(constraint.term);
    const right = constraint.kind === "relative"
      ? reach(constraint.other)
      : new Cell(constraint.value);
    return left !== undefined && right !== undefined && unifier.unify(left, right);
  };
  const weigh = (constraint: Constraint): number => {
    const { index, path } = constraint.term;
    if (constraint.kind === "probabilistic") {
      return probabilityOf(chosen[index].find(path), constraint.distribution);
    }
    if (partial || !requiresCompleteness(constraint)) return 1;
    return Number(isComplete(freeze(chosen[index].find(path.slice(0, -1))!)));
  };
  const extend = (depth: number): void => {
    if (depth === indices.length) {
      const probability = constraints.reduce((p, constraint) => p * weigh(constraint), 1);
      const cell = chosen[report] ?? new Cell();
      if (probability > 0) solutions.push({ value: freeze(cell), probability });
      return;
    }
    for (const option of options[depth]) {
      if (solutions.length >= limit) return;
      const mark = unifier.mark();
      chosen[indices[depth]] = option;
      if ((due.get(indices[depth]) ?? []).every(apply)) extend(depth + 1);
      unifier.undo(mark);
    }
  };
  extend(0);
  return solutions;
}

export function bestProbability(solutions: readonly Solution[]): number {
  return solutions.reduce((best, { probability }) => Math.max(best, probability), 0);
}

export function isSatisfiable(
  constraints: readonly Constraint[],
  readings: Readings,
  partial = false,
): boolean {
  return solve(constraints, readings, { partial, limit: 1 }).length > 0;
}
