/** How rules, words and numbers are written, on the page and in the terminal alike. */
import type { DerivationNode } from "../../model/derivation.ts";
import { splitPairLabel } from "../../model/grammar/symbols.ts";
import { unescapeToken } from "../../text/escape.ts";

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

const SPELT_OUT = new Map([["-lsb-", "["], ["-rsb-", "]"], ["-pipe-", "|"]]);

/** A token without the escapes that the files of Moses and Joshua need. */
export function wordText(token: string): string {
  return SPELT_OUT.get(token) ?? unescapeToken(token);
}

/** A tree cannot hold a label's round brackets either. */
function unescapeLabel(label: string): string {
  return unescapeToken(label).replaceAll("*LRB*", "(").replaceAll("*RRB*", ")");
}

/** A source label with a target label is written as in Moses's `[NP][X]`. */
export function labelText(label: string): string {
  return splitPairLabel(label) ? `[${unescapeLabel(label)}]` : unescapeLabel(label);
}

export function ruleText(node: DerivationNode): string {
  const { label, rule: { source, target } } = node, children = childrenBySymbol(node);
  const spell = (side: string[]): string =>
    side.map((symbol) => (children.has(symbol) ? unescapeLabel : wordText)(symbol)).join(" ");
  return `${labelText(label)} → ${spell(source)} | ${spell(target)}`;
}

/** The children by the symbols that stand for them in the rule. */
export function childrenBySymbol({ children }: DerivationNode): Map<string, DerivationNode> {
  return new Map(children.map((child, i) => [`[${child.label},${i + 1}]`, child]));
}

export function outputOf({ target }: DerivationNode, tokens: string[]): string {
  return target.map((block) => tokens.slice(...block).map(wordText).join(" ")).join(" … ");
}
