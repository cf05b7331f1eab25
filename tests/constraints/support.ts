import * as fc from "fast-check";
import { ConstraintEvaluator } from "../../src/model/constraints/evaluator.ts";
import {
  type FeatureStructure,
  formatStructure,
  parseStructure,
} from "../../src/model/constraints/feature_structure.ts";
import {
  openConstraintModels,
  type Resources,
  type RuleSource,
  type TargetSymbol,
} from "../../src/model/constraints/model.ts";
import type { CaseTable } from "../../src/model/constraints/tables.ts";

export const bytes = (text: string) => new TextEncoder().encode(text);
export const texts = (values: readonly FeatureStructure[]) =>
  [...new Set(values.map(formatStructure))].sort();

export type TestRule = [target: TargetSymbol[], constraints: string];

/** A system of one constraint model in which rule i has set i + 1. */
export function system(lexicon: string, grammar: TestRule[], selection = "assign") {
  const table = grammar.map(([, set], i) => set ? `${i + 1} ||| ${set}\n` : "").join("");
  const resources = {
    "constraints.0.lexicon": bytes(lexicon),
    "constraints.0.table": bytes(table),
    "constraints.0.selection": bytes(`0 ||| ${selection}`),
  };
  const rules: RuleSource = {
    count: grammar.length,
    annotation: (rule) => grammar[rule][1] ? `||| 0:${rule + 1} ||| 0` : "",
    target: (rule) => grammar[rule][0],
  };
  return { resources, rules, evaluator: openEvaluators(resources, rules)[0] };
}

export const atom = fc.constantFrom("x", "y");
export const feature = fc.constantFrom("A", "B", "C");

function structureText(depth: number): fc.Arbitrary<string> {
  const leaf = fc.constantFrom("x", "y", "[]", "#1[]", "#2[]");
  const value = depth === 1 ? leaf : fc.oneof(leaf, structureText(depth - 1));
  return fc.uniqueArray(fc.tuple(feature, value), { selector: ([name]) => name, maxLength: 3 })
    .map((pairs) => `[${pairs.map((pair) => pair.join(":")).join(";")}]`);
}

/** Small structures over few names, so that many pairs unify, with re-entrancy. */
export const structure = structureText(2).map((text) => parseStructure(text));

/** An evaluator for each constraint model of a system; none if it has no constraints. */
export function openEvaluators(resources: Resources, rules: RuleSource): ConstraintEvaluator[] {
  return openConstraintModels(resources).map((model) => new ConstraintEvaluator(model, rules));
}

/** A case table from rows such as `OA acc:0.9 dat:0.1`. */
export const caseTable = (...rows: string[]): CaseTable =>
  new Map(
    rows.map((row) => row.split(" ")).map(([label, ...pairs]) => [label, {
      distribution: pairs.map((pair) => [pair.split(":")[0], Number(pair.split(":")[1])]),
      count: 1,
    }]),
  );
