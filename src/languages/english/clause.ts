import { crosses, type SourceClause } from "../../model/constraints/language.ts";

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
export function withoutEdgePunctuation(clause: SourceClause, tokens: string[]): SourceClause {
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
