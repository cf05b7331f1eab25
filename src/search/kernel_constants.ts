/** What the kernels know of the host's layouts. Both languages' declarations are made from this. */
import { NO_PROGRAM } from "../model/constraints/program.ts";
import { UNCONSTRAINED } from "../model/constraints/value_sets.ts";
import { MAX_LM_SCORE } from "../model/fixed_point.ts";
import { childSymbol, END_MARKER, TARGET_END, TARGET_GAP } from "../model/grammar/symbols.ts";
import { EMPTY_LEFT, FRAGMENT_SIZE, OPEN } from "../model/lm/fragments.ts";
import { ROOT } from "../model/lm/table.ts";
import {
  Answer,
  AnswerPart,
  Arc,
  CachedRule,
  Candidate,
  Child,
  Entry,
  FAILED,
  Hypothesis,
  Join,
  Outcome,
  Plan,
  PlanEdge,
  PlanNode,
  RULED_OUT,
  TOO_POOR,
} from "./layout.ts";
import { COEFFICIENTS, FAR } from "./limits.ts";
import { NONE } from "./parse/forest.ts";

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
  FAR,
  TOO_POOR,
  FAILED,
  RULED_OUT,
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
  CachedRule,
  Join,
  Answer,
  AnswerPart,
};

/** The names and values of an enum. */
export function fieldsOf(layout: object): [string, number][] {
  return Object.entries(layout).filter(([, value]) => typeof value === "number");
}
