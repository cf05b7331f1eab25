/** How rules, spans and numbers are written, on the page and in the terminal alike. */
import type { DerivationNode, Span } from "../pipeline/translation.ts";

export const GAP = "…";

/** Three decimals, and no sign on what rounds to zero. */
export function decimal(value: number): string {
  return value.toFixed(3).replace(/^-(?=0\.000$)/, "");
}

export function wordsAt(tokens: string[], spans: Span[]): string {
  return spans.map(([start, end]) => tokens.slice(start, end).join(" ")).join(` ${GAP} `);
}

export function ruleText({ label, rule }: DerivationNode): string {
  return `${label} → ${rule.source.join(" ")} | ${rule.target.join(" ")}`;
}
