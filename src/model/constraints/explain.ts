import { type Constraint, formatConstraints, indicesOf, partition, termsOf } from "./constraint.ts";
import {
  type FeatureStructure,
  formatStructure,
  type Path,
  startsWith,
  valueAt,
} from "./feature_structure.ts";
import {
  applySelection,
  type ConstraintModel,
  requireSymbols,
  type TargetSymbol,
} from "./model.ts";
import {
  bestProbability,
  isSatisfiable,
  type Readings,
  requiresCompleteness,
  solve,
} from "./solve.ts";

/** A group of constraints that no choice of readings satisfies. */
export interface Failure {
  constraints: string;
  /** The target symbols involved, counted from 1, with their readings. */
  symbols: { index: number; word?: string; readings: string[] }[];
  /** The features that clash, as paths such as "INFL AGR GENDER". */
  features: string[];
}

export interface Explanation {
  /** The values of the left-hand side: pass these on as the parent's child. */
  values: FeatureStructure[];
  /** The same in taco's notation, sorted. */
  structures: string[];
  failures: Failure[];
  logProbability: number;
}

function distinct(values: readonly FeatureStructure[]): [string, FeatureStructure][] {
  const byText = new Map(values.map((value) => [formatStructure(value), value]));
  return [...byText].sort(([a], [b]) => a < b ? -1 : 1);
}

function atomPaths(
  value: FeatureStructure,
  path: Path = [],
  above: FeatureStructure[] = [],
): Path[] {
  if (typeof value === "string") return [path];
  if (above.includes(value)) return [];
  return [...value].flatMap(([name, inner]) =>
    atomPaths(inner, [...path, name], [...above, value])
  );
}

function without(value: FeatureStructure, path: Path): FeatureStructure {
  if (typeof valueAt(value, path) !== "string") return value;
  if (typeof value === "string") return new Map();
  return new Map(value).set(path[0], without(value.get(path[0])!, path.slice(1)));
}

/**
 * The features to blame for a failure: each one that suffices, when ignored, to let the constraints
 * hold or, if no single one does, a smallest set that suffices.
 */
export function clashingFeatures(constraints: readonly Constraint[], readings: Readings): string[] {
  const holdsWithout = (paths: Path[]): boolean => {
    const kept = constraints.filter(({ kind, term }) =>
      kind === "relative" ||
      !paths.some((p) => p.length === term.path.length && startsWith(p, term.path))
    );
    const relaxed: Readings = (index) =>
      distinct(readings(index).map((r) => paths.reduce(without, r))).map(([, value]) => value);
    return isSatisfiable(kept, relaxed, true);
  };
  if (holdsWithout([])) {
    return constraints.filter(requiresCompleteness).map((c) => c.term.path.join(" "));
  }
  const found = [
    ...indicesOf(constraints).flatMap((i) => i === 0 ? [] : readings(i)).flatMap((r) =>
      atomPaths(r)
    ),
    ...constraints.filter(({ kind }) => kind !== "relative").flatMap(termsOf).map(({ path }) =>
      path
    ),
  ];
  const paths = [...new Map(found.map((path) => [path.join(" "), path])).values()].sort();
  let blamed = paths.filter((path) => holdsWithout([path]));
  if (blamed.length === 0) {
    blamed = paths.reduce((needed, path) => {
      const rest = needed.filter((other) => other !== path);
      return holdsWithout(rest) ? rest : needed;
    }, paths);
  }
  return blamed.map((path) => path.join(" "));
}

/**
 * Evaluates one rule slowly, giving the evaluator's result together with its reasons. `children`
 * holds the `values` of each child's explanation, and `clashes` those of adjacency.ts.
 */
export function explainRule(
  model: ConstraintModel,
  annotation: string,
  target: readonly TargetSymbol[],
  children: readonly (readonly FeatureStructure[])[],
  clashes: readonly number[] = [],
): Explanation {
  const { constraints, selection } = model.constraintsOf(annotation);
  requireSymbols(constraints, target);
  const readings: Readings = (index) => {
    const symbol = target[index - 1];
    return typeof symbol === "string" ? model.lexicon.readings(symbol) : children[symbol];
  };
  const describe = (index: number): Failure["symbols"][number] => {
    const word = target[index - 1], texts = distinct(readings(index)).map(([text]) => text);
    return typeof word === "string" ? { index, word, readings: texts } : { index, readings: texts };
  };
  let values: FeatureStructure[] = [new Map()], logProbability = 0;
  const failures: Failure[] = [];
  for (const group of partition(constraints)) {
    const solutions = solve(group, readings), indices = indicesOf(group);
    if (solutions.length === 0) {
      const symbols = indices.filter((index) => index > 0).map(describe);
      failures.push({
        constraints: formatConstraints(group),
        symbols,
        features: clashingFeatures(group, readings),
      });
      continue;
    }
    logProbability += Math.log(bestProbability(solutions));
    if (indices[0] === 0) values = solutions.map(({ value }) => applySelection(value, selection));
  }
  // As in the search, a clash counts only beyond the rule's own failures.
  for (const right of clashes.slice(failures.length)) {
    const symbols = [right, right + 1].map(describe);
    failures.push({ constraints: "adjacent words agree", symbols, features: ["INFL"] });
  }
  const sorted = distinct(values);
  return {
    values: sorted.map(([, v]) => v),
    structures: sorted.map(([t]) => t),
    failures,
    logProbability,
  };
}
