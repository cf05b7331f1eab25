import { crosses, type SourceClause } from "./clause.ts";

/**
 * The limits that source clauses put on a chart (Williams 2014, 9.2.1). Spans count tokens from 0,
 * without sentence markers, and exclude their end. A parser keeps to three rules:
 *
 * 1. It builds nothing over a span that `allowsSpan` refuses.
 * 2. Where `clauseAt` finds a clause, it applies only rules with a clause label.
 * 3. It applies a rule only if each word and each child fits (`allowsWord`, `allowsChild`).
 *    Otherwise a large rule could swallow a clause, and no item would stand over it.
 */
export class ClauseProjection {
  /** From the outside in, so the last clause that holds a span is the smallest. */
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

  /** Whether a rule over `start..end` may match the word at `position` as a terminal. */
  allowsWord(start: number, end: number, position: number): boolean {
    return this.#staysInside(start, end, position, position + 1, 1);
  }

  /** Whether a rule over `start..end` may have a child over `from..to`. */
  allowsChild(start: number, end: number, from: number, to: number): boolean {
    return this.#staysInside(start, end, from, to, to - from + 1);
  }

  #staysInside(start: number, end: number, from: number, to: number, minWidth: number): boolean {
    for (const clause of this.clauses) {
      const holdsPart = clause.start <= from && to <= clause.end &&
        clause.end - clause.start >= minWidth;
      if (holdsPart && (start < clause.start || end > clause.end)) return false;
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
