/** Clause projection as the parsers meet it. Positions count the start marker, as in the forest. */
import type { SourceClause } from "../../model/constraints/language.ts";
import { ClauseProjection } from "./clause_projection.ts";
import type { Forest } from "./forest.ts";

/** By label, whether it may stand over a clause, and over the main clause. */
export interface ClauseLabels {
  clause: boolean[];
  main: boolean[];
}

export class ClauseGate {
  readonly #projection: ClauseProjection;
  readonly #bounds: number[] = [];

  /** `main`, if given, is the one of `clauses` that must become a main clause. */
  constructor(
    readonly clauses: readonly SourceClause[],
    readonly labels: ClauseLabels,
    readonly main?: SourceClause,
  ) {
    this.#projection = new ClauseProjection(clauses);
  }

  /** Whether a rule with these tails may cover the span. */
  allowsRule(forest: Forest, start: number, end: number, tails: Int32Array, rank: number): boolean {
    if (!this.#projection.allowsSpan(start - 1, end - 1)) return false;
    const bounds = this.#bounds;
    for (let i = 0; i < rank; i++) {
      bounds[2 * i] = forest.startOf(tails[i]) - 1;
      bounds[2 * i + 1] = forest.endOf(tails[i]) - 1;
    }
    return this.#projection.allowsChildren(start - 1, end - 1, bounds, rank);
  }

  allowsLabel(start: number, end: number, label: number): boolean {
    const clause = this.#projection.clauseAt(start - 1, end - 1);
    return clause < 0 || this.labels[this.clauses[clause] === this.main ? "main" : "clause"][label];
  }

  /** The gate to try after this one left `forest` without a goal. It has fewer clauses. */
  relaxed(forest: Forest): ClauseGate {
    const wasBuilt = ({ start, end }: SourceClause): boolean => {
      for (let node = 0; node < forest.nodeCount; node++) {
        const isOver = forest.startOf(node) === start + 1 && forest.endOf(node) === end + 1;
        if (isOver && this.labels.clause[forest.labelOf(node)]) return true;
      }
      return false;
    };
    return new ClauseGate(this.#projection.relaxed(wasBuilt).clauses, this.labels, this.main);
  }
}
