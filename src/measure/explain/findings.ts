/** What the constraint models say about a derivation, in words. */
import { typeName, type Verdict } from "../../languages/mod.ts";
import type { Failure } from "../../model/constraints/explain.ts";
import { type DerivationNode, nodesOf } from "../../model/derivation.ts";
import type { Alternative } from "../../translate/translation.ts";
import { childrenBySymbol, outputOf, wordText } from "./notation.ts";

export function failuresAt({ constraints = [] }: DerivationNode): Failure[] {
  return constraints.flatMap(({ failures }) => failures);
}

/** A target symbol of a failure: its word, or the words of the child that it stands for. */
export function symbolText(node: DerivationNode, index: number, tokens: string[]): string {
  // Constraints do not count the gap.
  const symbol = node.rule.target.filter((each) => each !== "<gap>")[index - 1];
  const child = childrenBySymbol(node).get(symbol);
  return child ? outputOf(child, tokens) : wordText(symbol);
}

export function failureCount({ derivation }: Alternative): string {
  const { length } = nodesOf(derivation).flatMap(failuresAt);
  return length === 0 ? "" : `${length} failed constraint${length > 1 ? "s" : ""}`;
}

export function failureText(node: DerivationNode, failure: Failure, tokens: string[]): string {
  const words = failure.symbols.map(({ index }) => `“${symbolText(node, index, tokens)}”`);
  return `fails on ${failure.features.join(", ") || "its constraints"}: ${words.join(" + ")}`;
}

export function verdictText(verdict: Verdict): string {
  if (verdict.outcome === "complete") return `complete, ${typeName(verdict.type)}`;
  if (verdict.outcome === "incomplete") return `incomplete, without ${verdict.missing.join(", ")}`;
  return verdict.outcome === "empty" ? "none" : verdict.outcome;
}
