/** What the kernels know of the host's layouts. Both languages' declarations are made from this. */
import { GAP_STEP, SECOND_BLOCK } from "../model/constraints/adjacency.ts";
import {
  CELL_BITS,
  ENDS_SIZE,
  KEEPS_NOTHING,
  MaskHeader,
  MaskPart,
  MaskProgram,
  ONE_RUN_BIT,
  roleNumber,
} from "../model/constraints/masks.ts";
import { NO_PROGRAM } from "../model/constraints/program.ts";
import { UNCONSTRAINED } from "../model/constraints/value_sets.ts";
import { LM_WEIGHT_BITS, MAX_CORRECTION, MAX_LM_SCORE } from "../model/fixed_point.ts";
import {
  childSymbol,
  END_MARKER,
  LITERAL_LABEL,
  TARGET_END,
  TARGET_GAP,
} from "../model/grammar/symbols.ts";
import { LabelArc, NO_CHILD, TrieNode } from "../model/grammar/trie.ts";
import { EMPTY_LEFT, FRAGMENT_SIZE, OPEN } from "../model/lm/fragments.ts";
import { Mark, MARK_BITS, Ngram, ROOT, SENTENCE_START, SLOT } from "../model/lm/table.ts";
import { RankedGroup, RankedRule } from "../model/model.ts";
import {
  Answer,
  AnswerPart,
  Arc,
  Candidate,
  Child,
  Edge,
  Entry,
  FAILED,
  Hypothesis,
  Join,
  Node,
  NONE,
  Outcome,
  Plan,
  PlanEdge,
  PlanNode,
  RULED_OUT,
  SpanWork,
  TOO_POOR,
  Transition,
} from "./layout.ts";
import { COEFFICIENTS, FAR } from "./limits.ts";

export const KERNEL_CONSTANTS: Record<string, number> = {
  ...COEFFICIENTS,
  NONE,
  ROOT,
  OPEN,
  EMPTY_LEFT,
  FRAGMENT_SIZE,
  END_MARKER,
  TARGET_END,
  TARGET_GAP,
  FIRST_CHILD: childSymbol(0),
  MAX_LM_SCORE,
  MAX_CORRECTION,
  LM_WEIGHT_BITS,
  MARK_BITS,
  SLOT,
  SENTENCE_START,
  NO_CHILD,
  LITERAL_LABEL,
  FAR,
  TOO_POOR,
  FAILED,
  RULED_OUT,
  KEEPS_NOTHING,
  CELL_BITS,
  ONE_RUN_BIT,
  BLOCK_ENDS_SIZE: ENDS_SIZE,
  SECOND_BLOCK,
  GAP_STEP,
  PREPOSITION: roleNumber("preposition"),
  ADJECTIVE: roleNumber("adjective"),
  NO_PROGRAM,
  UNCONSTRAINED,
  /** The sweep over a cube's rules, which is followed by one for each child, from 0. */
  RULE_SWEEP: -1,
  /** How many of a node's best hypotheses are searched for one with the same state at one end. */
  TWINS_SOUGHT: 16,
  /** A sweep that would be too large is tried again with a nat less, and its budget over this. */
  BUDGET_DIVISOR: 4,
};

export const KERNEL_LAYOUTS: Record<string, object> = {
  Plan,
  PlanNode,
  PlanEdge,
  Candidate,
  Child,
  Hypothesis,
  Outcome,
  Arc,
  Entry,
  Join,
  Node,
  Edge,
  SpanWork,
  Transition,
  TrieNode,
  LabelArc,
  RankedGroup,
  RankedRule,
  Ngram,
  Mark,
  MaskHeader,
  MaskProgram,
  MaskPart,
  Answer,
  AnswerPart,
};

/** The names and values of an enum. */
export function fieldsOf(layout: object): [string, number][] {
  return Object.entries(layout).filter(([, value]) => typeof value === "number");
}
