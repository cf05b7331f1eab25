import * as fc from "fast-check";
import { openEvaluators } from "../../src/constraints/evaluator.ts";
import {
  type FeatureStructure,
  formatStructure,
  parseStructure,
} from "../../src/constraints/feature_structure.ts";
import type { RuleSource, TargetSymbol } from "../../src/constraints/model.ts";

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
