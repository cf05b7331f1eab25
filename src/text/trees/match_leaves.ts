import { ESCAPED } from "../escape.ts";
import { leaves, type Tree } from "./tree.ts";

const SPELLINGS = new Map([
  ...ESCAPED,
  ["-lrb-", "("],
  ["-rrb-", ")"],
  ["-lsb-", "["],
  ["-rsb-", "]"],
  ["-lcb-", "{"],
  ["-rcb-", "}"],
  ["@-@", "-"],
]);

/** A word without what parsers and tokenisers change: case, escapes, and kinds of quote and dash. */
export function plainForm(word: string): string {
  return word.normalize("NFKC").toLowerCase().replaceAll("ς", "σ")
    .replace(/&#?\w+;|-[lr][rsc]b-|@-@/g, (spelling) => SPELLINGS.get(spelling) ?? spelling)
    .replace(/``|''|[„“”«»]/g, '"').replace(/[`‚‘’‹›]/g, "'").replace(/--+|[‐–—]/g, "-")
    .replace(/\\(?=[/*])/g, "");
}

export function describeMismatch(at: number, word?: string, token?: string): string {
  const quoted = (text?: string): string => text === undefined ? "missing" : `"${text}"`;
  return `word ${at + 1} is ${quoted(word)} in the tree but ${quoted(token)} in the text`;
}

/** Says where the leaves of `tree` first differ from `tokens`, or nothing if they are the same. */
export function leafMismatch(tree: Tree, tokens: string[]): string | undefined {
  const words = leaves(tree).map((leaf) => leaf.label);
  for (let i = 0; i < Math.max(words.length, tokens.length); i++) {
    const [word, token] = [words.at(i), tokens.at(i)];
    if (word === token || (word && token && plainForm(word) === plainForm(token))) continue;
    return describeMismatch(i, word, token);
  }
}

/** Spells the leaves as the text does, in place. There must be one token for each leaf. */
export function respellLeaves(tree: Tree, tokens: string[]): void {
  leaves(tree).forEach((leaf, i) => leaf.label = tokens[i]);
}

/** A leaf as people write it, without Penn's escapes. */
export function withoutEscapes(word: string): string {
  if (word === "``" || word === "''") return word === "``" ? "“" : "”";
  return word.replace(/-[lr][rsc]b-/gi, (name) => SPELLINGS.get(name.toLowerCase())!)
    .replace(/\\(?=[/*])/g, "").replace(/^`$/, "‘");
}
