/** Clause projection as the parsers meet it. Positions count the start marker, as in the forest. */
import { crosses, type SourceClause } from "../../model/constraints/language.ts";
import type { Forest } from "./forest.ts";

/**
 * The limits that source clauses put on a chart (thesis, section 9.2.1). Spans count tokens from 0,
 * without sentence markers, and exclude their end. A parser keeps to three rules:
 *
 * 1. It builds nothing over a span that `allowsSpan` refuses.
 * 2. Where `clauseAt` finds a clause, it applies only rules with a clause label.
 * 3. It applies a rule only if `allowsChildren` agrees. Otherwise a large rule could swallow a
 *    clause, and no item would stand over it.
 */
export class ClauseProjection {
  readonly clauses: readonly SourceClause[];

  constructor(clauses: readonly SourceClause[]) {
    this.clauses = clauses;
  }

  allowsSpan(start: number, end: number): boolean {
    for (const clause of this.clauses) if (crosses(clause, start, end)) return false;
    return true;
  }

  /** The index of the clause over exactly this span, or -1. */
  clauseAt(start: number, end: number): number {
    for (let i = 0; i < this.clauses.length; i++) {
      if (this.clauses[i].start === start && this.clauses[i].end === end) return i;
    }
    return -1;
  }

  /**
   * Whether each clause within `start..end` lies in one of a rule's children. `bounds` holds the
   * start and the end of each of the `rank` children.
   */
  allowsChildren(start: number, end: number, bounds: ArrayLike<number>, rank: number): boolean {
    for (const clause of this.clauses) {
      if (clause.start < start || clause.end > end) continue;
      let isKept = clause.start === start && clause.end === end;
      for (let i = 0; i < rank && !isKept; i++) {
        isKept = bounds[2 * i] <= clause.start && clause.end <= bounds[2 * i + 1];
      }
      if (!isKept) return false;
    }
    return true;
  }

  /**
   * The limits to try after a failed parse. It gives up the innermost clauses that got no item,
   * since those around them may have failed only for that reason, or all if each got one.
   */
  relaxed(wasBuilt: (clause: SourceClause) => boolean): ClauseProjection {
    const failed = this.clauses.filter((clause) => !wasBuilt(clause));
    if (failed.length === 0) return new ClauseProjection([]);
    const innermost = failed.filter((outer) =>
      !failed.some((c) => c !== outer && outer.start <= c.start && c.end <= outer.end)
    );
    return new ClauseProjection(this.clauses.filter((clause) => !innermost.includes(clause)));
  }
}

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
