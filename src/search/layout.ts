/**
 * The records of the search, all of 32-bit integers. The kernels for the CPU and for the GPU get
 * their constants from here, through kernel_constants.ts. A 64-bit field takes two places, low first;
 * the GPU uses only the low one, and leaves a sentence to the CPU if that would not do.
 */
import { ENDS_SIZE } from "../model/constraints/masks.ts";
import { FRAGMENT_SIZE } from "../model/lm/fragments.ts";
import type { Model } from "../model/model.ts";

export const NONE = -1;

/** A label over some input, in the forest. A score is a 64-bit float, and takes two places. */
export enum Node {
  /** Its best score without language model context. */
  Inside,
  Label = 2,
  Start,
  End,
  /** The next longer node with its start and label, and another of its span; or NONE. */
  NextWithLabel,
  NextInSpan,
  /** The words between its two source ranges; both are NONE if it has one. */
  GapStart,
  GapEnd,
  Size = 10,
}

/** A group of rules, applied to tail nodes. */
export enum Edge {
  Inside,
  Head = 2,
  Group,
  /**
   * Where its tails start in their arena, in source order. In a lattice they are followed by the
   * number of the transitions that its own words take, and by those.
   */
  Tails,
  Rank,
  Size,
}

/** A word of a lattice. */
export enum Transition {
  Score,
  Word = 2,
  End,
  Size,
}

/** What the host must do while the kernel parses a sentence, beyond copying and guessing words. */
export enum SpanWork {
  AddsToSpans = 1,
  AddsAliases = 2,
  TakesMatches = 4,
  ScoresEdges = 8,
}

/**
 * A plan is all that a search needs to know of a sentence: this header, then its nodes with every
 * tail before its head, then its goals, edges and literals' states. Offsets count from its start.
 */
export enum Plan {
  Length,
  NodeCount,
  Goals,
  GoalCount,
  EdgeCount,
  /** 1 if the arcs that lose their state to a better one are kept, for k-best lists. */
  KeepsAllArcs,
  /** These four are the `Limits` of the same names. */
  Pops,
  SweepSize,
  Nat,
  StepBudget,
  /** 1 if a failed constraint rules a candidate out. Otherwise a failure of the masks adds that score. */
  IsHard,
  FailureScore,
  Size,
}

export enum PlanNode {
  /** Where its edges start, or for a literal, which has none, its state. */
  Edges,
  EdgeCount,
  /** The most tails of any of its edges. Each edge has room for as many. */
  Rank,
  /** How far below its best a hypothesis may be. */
  Depth,
  /** One more than its tails' highest, so that the nodes of a stage are independent. */
  Stage,
  /** Set by the search: the range of its hypotheses, which lie best first. */
  FirstHypothesis,
  EndHypothesis,
  Size,
}

export enum PlanEdge {
  /**
   * Its own score and its tails' best in the forest, less its head's. A search's scores are relative
   * to those.
   */
  Offset,
  ForestEdge = 2,
  /** The range of its ranked rules. */
  FirstRule,
  EndRule,
  /** What its surprisal takes from the budget of a step; see kernels/cpu/planner.ts. */
  StepCost,
  Rank,
  Tails,
}

/** A point of a cube. A record of `Child` for each child follows its state. */
export enum Candidate {
  /** Its edge's offset and its children's scores; once it is scored, with its own added. */
  Total,
  Edge = 2,
  Rule,
  Rank,
  /** Set by the scorer: the language models' weighted corrections, and those with the rule's score. */
  Fit,
  Score,
  /** Its state's slot in the node's table, or TOO_POOR or FAILED. */
  Slot,
  /** What the constraint models add to its score. */
  Extra,
  /** For a winner, the best arc of its hypothesis, or NONE if it has none. */
  Arc,
  State,
}

/** A candidate is not within its node's depth, or fails a hard constraint. */
export const TOO_POOR = -1, FAILED = -2;
/** In place of `Extra`, for a candidate that fails. */
export const RULED_OUT = -(2 ** 31);

export enum Child {
  Hypothesis,
  /** The corrections at this child's two ends. */
  Fit,
  Size,
}

/** A node with a state. */
export enum Hypothesis {
  Score,
  /** What a step from its node's best to it costs. */
  Handicap = 2,
  /** NONE for a literal. */
  BestArc,
  State,
}

/** What a search gives back: this header, then arcs and the best arcs of the goals' hypotheses. */
export enum Outcome {
  Length,
  Candidates,
  GoalArcs,
  GoalArcCount,
  Size,
}

/** One way to build a hypothesis from a rule and child hypotheses. */
export enum Arc {
  /** Another arc of the same hypothesis, or NONE. The best comes first, the rest in any order. */
  Next,
  /** In the forest. */
  Edge,
  /** A ranked rule. */
  Rule,
  Rank,
  /** The arc's own part of the score, without its children's. */
  Score,
  /** For each child its best arc, or NONE for a literal. A node's lie in the order of their scores. */
  Children,
}

/** A derivation in the list of its hypothesis. Only the CPU has these. */
export enum Entry {
  Score,
  /** 0 for a literal. */
  Arc = 2,
  /** Where its words start, where its second block does, and where they end; NONE at first. */
  Start,
  Gap,
  End,
  /** Only the children from this one on may still advance. */
  Dimension,
  /** The entry after it, and what is needed to find that; 0 until they are known. */
  Next,
  Rest,
  /** In the first of a list, the `Next` of its arc. */
  OtherArcs,
  /** The host's number for it, or NONE. */
  Shown,
  Children,
}

/** The sizes of a state, in the order of their marks in the kernel. kernels/cpu/sizes.ts explains them. */
export const STATE_SIZES = [
  "lmCount",
  "oneLmSize",
  "lmSize",
  "maskSize",
  "endsSize",
  "hostModels",
  "stateSize",
] as const;
export type StateLayout = Record<typeof STATE_SIZES[number], number>;
/** The kernel's code has this constant, plus its place in that list, where a size is to stand. */
export const SIZE_MARK = 0x7a5a5a00;

export function stateLayout(
  { languageModels, grammar, masks, settings }: Model,
  isConstrained: boolean,
): StateLayout {
  const lmCount = languageModels.length,
    oneLmSize = grammar.maxBlocks * FRAGMENT_SIZE,
    lmSize = lmCount * oneLmSize;
  const used = isConstrained ? masks : undefined,
    maskSize = used?.size ?? 0,
    endsSize = used?.lexicon ? grammar.maxBlocks * ENDS_SIZE : 0;
  const hostModels = isConstrained ? settings.constraints!.models.length - Number(maskSize > 0) : 0;
  return {
    lmCount,
    oneLmSize,
    lmSize,
    maskSize,
    endsSize,
    hostModels,
    stateSize: lmSize + maskSize + endsSize + hostModels,
  };
}

/** What a constraint model made of a candidate, in the CPU's cache. */
export enum Answer {
  IsHard,
  Extra,
  /** A record of `AnswerPart` for each constraint model. */
  Parts,
}

export enum AnswerPart {
  Program,
  /** The states of four. */
  Children,
  State = 5,
  Size,
}

/** A join in the CPU's cache. It depends only on one fragment's ending and the next's beginning. */
export enum Join {
  /** The first's right state or, if it is open, the complement of its left state. */
  Ending,
  Beginning,
  /** Weighted. */
  Correction,
  /** The new left state if the first was open. */
  Left,
  /** The new right state if the second was open. */
  Right,
  Size,
}
