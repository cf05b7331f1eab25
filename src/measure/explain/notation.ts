/** How rules, words and numbers are written, on the page and in the terminal alike. */
import type { DerivationNode } from "../../model/derivation.ts";

/** Three decimals, and no sign on what rounds to zero. */
export function decimal(value: number): string {
  return value.toFixed(3).replace(/^-(?=0\.000$)/, "");
}

export function signed(value: number): string {
  return decimal(value).replace(/^(?!-|0\.000$)/, "+");
}

/** Spells out the characters that would steer a terminal or reverse the text around them. */
export function visible(text: string): string {
  return text.replaceAll("\t", " ").replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function ruleText({ label, rule }: DerivationNode): string {
  return `${label} → ${rule.source.join(" ")} | ${rule.target.join(" ")}`;
}

/** The children by the symbols that stand for them in the rule. */
export function childrenBySymbol({ children }: DerivationNode): Map<string, DerivationNode> {
  return new Map(children.map((child, i) => [`[${child.label},${i + 1}]`, child]));
}

export function outputOf({ target }: DerivationNode, tokens: string[]): string {
  return target.map((block) => tokens.slice(...block).join(" ")).join(" … ");
}
