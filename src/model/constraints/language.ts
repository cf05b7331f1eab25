/** What a language supplies, so that parsing, search and extraction need know none. */
import type { Tree } from "../../text/trees/tree.ts";
import type { TargetSymbol } from "./model.ts";

/** A word with its tag in the source language's treebank. */
export interface TaggedWord {
  word: string;
  tag: string;
}

/** A finite declarative clause over the tokens `start` to `end`, exclusive. */
export interface SourceClause {
  start: number;
  end: number;
  /** Its auxiliaries, main verb and particles, in order. */
  verbs: TaggedWord[];
}

export function crosses(clause: SourceClause, start: number, end: number): boolean {
  return (start < clause.start && clause.start < end && end < clause.end) ||
    (clause.start < start && start < clause.end && clause.end < end);
}

/** One rule of a translation with the rules below it. */
export interface DerivedNode {
  /** The target left-hand side, without brackets. */
  label: string;
  annotation: string;
  /** Words, and indices into `children`. */
  target: readonly TargetSymbol[];
  children: readonly DerivedNode[];
}

/** A feature of the items that stand over a source clause. */
export interface ClauseFeature {
  /** In the weight vector. */
  place: number;
  /** Called once for each clause. The result gives the value for a state, and allocates nothing. */
  over(clause: SourceClause): (state: number) => number;
}

export interface ClauseVerdict {
  outcome: "complete" | "incomplete" | "inconsistent" | "empty";
}

/** What a target language makes of clauses, by the states of one constraint model, in one thread. */
export interface ClauseModel<Verdict extends ClauseVerdict = ClauseVerdict> {
  /** The number of that constraint model. */
  table: number;
  features: ClauseFeature[];
  /** Whether a label may stand over a source clause, and over the main one. */
  isClauseLabel(label: string): boolean;
  isMainClauseLabel(label: string): boolean;
  isFiniteVerb(word: string): boolean;
  /** Of a translation's main clauses, from the left. There is always one, if only an empty one. */
  mainComplexes(root: DerivedNode): Verdict[];
  /**
   * By feature, what a translation that no projection bound is worth for the main clause, and the
   * most that any could be. Nothing if that cannot be told.
   */
  appraise(
    clause: SourceClause,
    verdicts: Verdict[],
    words: string[],
  ): { own: number[]; best: number[] } | undefined;
}

/**
 * The label of the node that stands for a non-terminal in a grammar without syntactic labels. It is
 * not part of the tree. Its children are the tree's words that it covers, in one block or two.
 */
export const UNLABELLED = "";

/**
 * Describes one occurrence of a rule with one string for each model, "" where it has nothing to
 * say. `nodes` has an entry for each target symbol, a word's node for a terminal. Only a
 * label of SAMT that is no constituent, and the second block of a child, have no node.
 */
export type RuleAnnotator = (root: Tree | undefined, nodes: (Tree | undefined)[]) => string[];

/** Sees each target tree of a corpus once, before its rules. */
export type Annotator = (tree: Tree, pairIndex: number) => RuleAnnotator;
