import type { ConstraintScorer } from "./constraint_scorer.ts";
import type { Target } from "./forced/target.ts";
import type { Limits } from "./limits.ts";
import type { Forest } from "./parse/forest.ts";

/** One sentence on its way through a search, which is given its forest and sets its outcome. */
export class Chart {
  /** Absent unless constraints guide the search. */
  constraints?: ConstraintScorer;
  /** Present while a translation, or its beginning, is forced. */
  target?: Target;
  limits!: Limits;
  /** Whether more than the best derivation is wanted. */
  keepsAllArcs = false;
  /** Records of `Plan` and of `Outcome`. */
  plan: Int32Array = new Int32Array(0);
  outcome: Int32Array = new Int32Array(0);
  /** A copy, if the search graph is wanted, since a k-best list spoils the outcome. */
  keptOutcome?: Int32Array;
  candidateCount = 0;

  /** With `isHeld`, it keeps copies of its forest and its plan, since other lines are parsed before it is done. */
  constructor(readonly forest: Forest, readonly isHeld: boolean) {}
}
