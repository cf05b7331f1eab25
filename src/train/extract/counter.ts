import { elect, joinAnnotations } from "./annotation.ts";
import { emptyCountsOfCounts, tallyCount } from "./good_turing.ts";
import { emptyCensus, enterRule } from "./pruning.ts";
import { COUNT_UNIT, forEachGroup, RecordView, writeCounted } from "./record.ts";
import type { SortedRecords, SpillWriter } from "./spill.ts";

/** What one thread learnt while counting. */
export interface CountSummary {
  rules: number;
  countsOfCounts: number[];
  census: number[];
  leftHandSides: Set<number>;
  /** By the left-hand side's symbol and the winning annotations, joined: the number on its rules. */
  annotations: Map<string, number>;
}

export interface Election {
  minShare: number;
  /** Threads number their annotations from `thread`, in steps of `threads`, so none collide. */
  thread: number;
  threads: number;
}

/** Turns occurrences, sorted by target side, into counted rules. */
export class RuleCounter {
  readonly summary: CountSummary = {
    rules: 0,
    countsOfCounts: emptyCountsOfCounts(),
    census: emptyCensus(),
    leftHandSides: new Set(),
    annotations: new Map(),
  };
  readonly #view = new RecordView();

  constructor(readonly spill: SpillWriter, readonly election?: Election) {}

  count(records: SortedRecords): void {
    const view = this.#view;
    forEachGroup(records, (first, end, targetCount) => {
      this.summary.leftHandSides.add(view.moveTo(records, first).lhs());
      const annotation = this.election ? this.#elect(records, first, end, this.election) : 0;
      for (let next = first; next < end;) {
        next = this.#merge(records, next);
        view.targetCount = targetCount;
        writeCounted(this.spill, view, annotation);
        tallyCount(this.summary.countsOfCounts, view.count / COUNT_UNIT);
        enterRule(this.summary.census, view.count, view.isSingleWord(view.groupEnd));
        this.summary.rules++;
      }
    });
  }

  /**
   * Sums the occurrences of the rule at `first` and returns where the next rule starts. The view is
   * left on the most frequent word alignment, with the sum and the likeliest fragment's cost.
   */
  #merge(records: SortedRecords, first: number): number {
    const view = this.#view;
    const end = view.moveTo(records, first).runEnd(records, first, view.ruleEnd);
    if (end === first + 1) return end;
    let total = 0;
    let pcfgCost = Infinity;
    let best = first;
    let bestCount = 0;
    for (let next = first; next < end;) {
      const variant = next;
      const variantEnd = view.moveTo(records, variant).runEnd(records, variant, view.keyEnd);
      let count = 0;
      for (; next < variantEnd; next++) {
        count += view.moveTo(records, next).count;
        pcfgCost = Math.min(pcfgCost, view.pcfgCost);
      }
      if (count >= bestCount) [best, bestCount] = [variant, count];
      total += count;
    }
    view.moveTo(records, best).count = total;
    view.pcfgCost = pcfgCost;
    return end;
  }

  #elect(records: SortedRecords, first: number, end: number, election: Election): number {
    const view = this.#view;
    const counts = new Map<string, number>();
    for (let i = first; i < end; i++) {
      const note = view.moveTo(records, i).noteText();
      counts.set(note, (counts.get(note) ?? 0) + view.count);
    }
    const key = joinAnnotations([String(view.lhs()), ...elect(counts, election.minShare)]);
    const { annotations } = this.summary;
    if (!annotations.has(key)) {
      annotations.set(key, annotations.size * election.threads + election.thread);
    }
    return annotations.get(key)!;
  }
}
