import { cached, count } from "../../../maps.ts";
import { valueAt } from "../../../model/constraints/feature_structure.ts";
import { solve } from "../../../model/constraints/solve.ts";
import type { CaseTable } from "../../../model/constraints/tables.ts";
import { wholeSet } from "./constraints.ts";
import { CASE_PATH, VALUES } from "./inflection.ts";
import { RELATIONS, type WordReadings } from "./relations.ts";
import type { SelectorTargetSet } from "./selector_target_sets.ts";
import { functionOf } from "./tags.ts";

const CASES = VALUES.case;
const ROUNDS = 50;
/** A function seen less often than this says nothing about case. */
const LEAST_COUNT = 10;
/** The least probability that the three decimals of taco's format can hold. */
const FLOOR = 0.001;

/** Counts the cases that noun phrases can have, by their function (thesis, table 7.2). */
export class CaseCounter {
  /** For each function, how often each combination of cases was possible. */
  readonly #counts = new Map<string, Map<string, number>>();

  constructor(readonly lookUp: WordReadings) {}

  add(set: SelectorTargetSet): void {
    const demands = set.demands.filter(({ kind }) => kind === "case");
    if (demands.length === 0) return;
    const whole = wholeSet(set, this.lookUp, { relations: RELATIONS, cases: new Map() });
    const found = solve(...whole, { report: 1 }).map(({ value }) => valueAt(value, CASE_PATH));
    const possible = CASES.filter((name) => found.includes(name)).join();
    if (!possible || found.includes(undefined)) return;
    for (const label of demands.map(({ node }) => functionOf(node.label)).filter(Boolean)) {
      count(cached(this.#counts, label, () => new Map()), possible);
    }
  }

  /** Most frequent function first. */
  table(): CaseTable {
    const rows = [...this.#counts].map(([label, counts]) => {
      const count = [...counts.values()].reduce((sum, n) => sum + n);
      const distribution = estimate(counts, count).map((p, i): [string, number] => [CASES[i], p]);
      return [label, { distribution, count }] as const;
    });
    return new Map(rows.sort(([, a], [, b]) => b.count - a.count));
  }
}

/**
 * Divides each ambiguous phrase among its cases in proportion to the estimate so far. An even
 * split would make nearly half of all subjects accusative, as only masculines show the difference.
 */
function estimate(counts: Map<string, number>, total: number): number[] {
  let shares = CASES.map(() => 1 / CASES.length);
  for (let round = 0; round < ROUNDS; round++) {
    const next = CASES.map(() => 0);
    for (const [possible, count] of counts) {
      const cases = possible.split(",").map((name) => CASES.indexOf(name));
      const sum = cases.reduce((mass, i) => mass + shares[i], 0);
      for (const i of cases) next[i] += count / total * shares[i] / sum;
    }
    shares = next;
  }
  return shares;
}

/** Each function's predominant case, where one reaches the threshold. */
export function predominantCases(table: CaseTable, threshold: number): CaseTable {
  return new Map([...table].flatMap(([label, { distribution, count }]) => {
    const best = distribution.reduce((a, b) => b[1] > a[1] ? b : a);
    return best[1] >= threshold && count >= LEAST_COUNT
      ? [[label, { distribution: [best], count }]]
      : [];
  }));
}

/** Each function's case probabilities, with no case ruled out. */
export function caseProbabilities(table: CaseTable): CaseTable {
  const floored = ([name, p]: [string, number]): [string, number] => [name, Math.max(p, FLOOR)];
  return new Map(
    [...table].filter(([, { count }]) => count >= LEAST_COUNT)
      .map(([label, row]) => [label, { ...row, distribution: row.distribution.map(floored) }]),
  );
}
