import { crosses, type SourceClause, type TaggedWord } from "../../model/constraints/language.ts";
import { isPreterminal, isWord, type Tree } from "../../text/trees/tree.ts";

/** What the verb model needs of a parsed English sentence. */
export interface SourceSentence {
  tokens: string[];
  /** Nested or disjoint, an outer clause before those inside it. */
  clauses: SourceClause[];
  /** The top clause, if the sentence is declarative. For a coordination, the first. */
  main?: SourceClause;
  /** Whether it is one declarative clause with a subject and no other finite verb. */
  simple: boolean;
}

export const isFiniteTag = (tag: string): boolean => /^(VB[DPZ]|MD)$/.test(tag);

const BRACKETS = /^-[LR][RSC]B-$/i;
const ESCAPES = /&(?:\w+|#\d+);/g;

/** Letters, digits and the like: what no tokeniser adds, drops or rewrites. */
function substance(token: string): number {
  if (BRACKETS.test(token)) return 0;
  return token.normalize("NFC").replace(ESCAPES, "").match(/[\p{L}\p{N}\p{Sc}%]/gu)?.length ?? 0;
}

/** Tiger hangs the punctuation at a clause's edges outside it, where Penn and UD hang it inside. */
function withoutEdgePunctuation(clause: SourceClause, tokens: string[]): SourceClause {
  let { start, end } = clause;
  while (end - start > 1 && substance(tokens[end - 1]) === 0) end--;
  while (end - start > 1 && substance(tokens[start]) === 0) start++;
  return { ...clause, start, end };
}

/** Sorts clauses from the outside in, dropping any that repeats or crosses an earlier one. */
export function nested(clauses: SourceClause[]): SourceClause[] {
  const kept: SourceClause[] = [];
  for (const clause of clauses.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const { start, end } = clause;
    const clashes = (other: SourceClause): boolean =>
      crosses(other, start, end) || (other.start === start && other.end === end);
    if (!kept.some(clashes)) kept.push(clause);
  }
  return kept;
}

/** A label without its function tags and indices: NP for NP-SBJ-1. */
const category = (node: Tree): string => isWord(node) ? "" : node.label.replace(/(?<=.)[-=].*/, "");
const isVerb = (node: Tree): boolean => isPreterminal(node) && /^(VB.?|MD)$/.test(node.label);
const tagged = (node: Tree): TaggedWord => ({ word: node.children[0].label, tag: node.label });
const childOf = (node: Tree, label: string): Tree | undefined =>
  node.children.find((child) => category(child) === label);

/** Finds the finite declarative clauses of a Penn-style tree. Empty elements are no tokens. */
export function pennClauses(root: Tree): SourceSentence {
  const tokens: string[] = [];
  const spans = new Map<Tree, [number, number]>();
  const found: { node: Tree; extent: Tree; verbs: TaggedWord[] }[] = [];
  let finiteVerbs = 0;
  const visit = (node: Tree, parent?: Tree): void => {
    const start = tokens.length;
    if (isWord(node)) tokens.push(node.label);
    else if (node.label !== "-NONE-") node.children.forEach((child) => visit(child, node));
    spans.set(node, [start, tokens.length]);
    if (isVerb(node) && isFiniteTag(node.label)) finiteVerbs++;
    const verbs = finiteComplex(node);
    if (verbs) found.push({ node, extent: extentOf(node, parent), verbs });
  };
  visit(root);

  const clauseOf = new Map<Tree, SourceClause>();
  for (const { node, extent, verbs } of found) {
    const [start, end] = spans.get(extent)!;
    clauseOf.set(node, withoutEdgePunctuation({ start, end, verbs }, tokens));
  }
  const top = topClause(root);
  const main = clauseOf.get(top);
  const simple = main !== undefined && finiteVerbs === 1 && hasSubjectFirst(top);
  return { tokens, clauses: nested([...clauseOf.values()]), main, simple };
}

/** A German clause holds its conjunction or relative pronoun, which Penn leaves to the SBAR. */
function extentOf(clause: Tree, parent?: Tree): Tree {
  if (!parent || category(parent) !== "SBAR") return clause;
  return parent.children.filter((child) => category(child) === "S").length === 1 ? parent : clause;
}

/** The verbs of a declarative clause, if the first of them is finite. */
function finiteComplex(node: Tree): TaggedWord[] | undefined {
  if (!["S", "SINV"].includes(category(node))) return undefined;
  const verbs = verbChain(node);
  return verbs.length > 0 && isFiniteTag(verbs[0].tag) ? verbs : undefined;
}

/** Follows verb phrases down, through the first conjunct of a coordination. */
function verbChain(node: Tree): TaggedWord[] {
  const verbs: TaggedWord[] = [];
  for (const child of node.children) {
    const label = category(child);
    if (label === "TO" || (verbs.length > 0 && ["CC", "CONJP"].includes(label))) break;
    if (label === "VP") return [...verbs, ...verbChain(child)];
    if (isVerb(child) || (label === "RP" && isPreterminal(child))) verbs.push(tagged(child));
    if (label === "PRT") verbs.push(...child.children.filter(isPreterminal).map(tagged));
  }
  return verbs;
}

function topClause(root: Tree): Tree {
  let node = root;
  while (["", "TOP", "ROOT", "S1"].includes(category(node)) && !isWord(node)) {
    node = node.children.find((child) => !isPreterminal(child)) ?? node.children[0];
  }
  while (category(node) === "S" && !childOf(node, "VP") && childOf(node, "S")) {
    node = childOf(node, "S")!;
  }
  return node;
}

function hasSubjectFirst(clause: Tree): boolean {
  const labels = clause.children.map(category);
  return category(clause) === "S" && labels.includes("NP") &&
    labels.indexOf("NP") < labels.indexOf("VP");
}
