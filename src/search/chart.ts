import type { ConstraintScorer } from "./constraint_scorer.ts";
import type { Limits } from "./limits.ts";
import { Forest } from "./parse/forest.ts";

/** One sentence on its way through a search, which is given its forest and sets its outcome. */
export class Chart {
  readonly forest: Forest = new Forest();
  /** Absent unless constraints guide the search. */
  constraints?: ConstraintScorer;
  limits!: Limits;
  /** Whether more than the best derivation is wanted. */
  keepsAllArcs = false;
  /** A record of `Outcome`. */
  outcome: Int32Array = new Int32Array(0);
  candidateCount = 0;
}
