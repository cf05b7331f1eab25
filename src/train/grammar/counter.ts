import type { Work } from "../shards/work.ts";
import { elect, joinAnnotations } from "./annotation.ts";
import { emptyCountsOfCounts, tallyCount } from "./good_turing.ts";
import { COUNT_UNIT, forEachGroup, RecordView, writeCounted } from "./record.ts";
import { type Chunk, type Slice, SliceLoader, type SortedRecords, SpillWriter } from "./spill.ts";

/** What one task learnt while counting. */
export interface CountSummary {
  rules: number;
  countsOfCounts: number[];
  leftHandSides: Set<number>;
  /**
   * By the left-hand side's symbol and the winning annotations, joined: the number on its rules.
   */
  annotations: Map<string, number>;
}

interface Election {
  minShare: number;
  /** Tasks number their annotations from `task`, in steps of `tasks`, so none collide. */
  task: number;
  tasks: number;
}

interface Counting {
  folder: string;
  tasks: number;
  /** Present if the occurrences have annotations. */
  minShare?: number;
}

export const work: Work<
  Counting,
  { task: number; slices: Slice[] },
  CountSummary & { chunks: Chunk[] }
> = {
  module: import.meta.url,
  open({ folder, tasks, minShare }) {
    const loader = new SliceLoader();
    return ({ task, slices }) => {
      using spill = new SpillWriter(`${folder}/rules`);
      const counter = new RuleCounter(
        spill,
        minShare === undefined ? undefined : { minShare, task, tasks },
      );
      for (const slice of slices) counter.count(loader.load(slice));
      return { ...counter.summary, chunks: spill.finish() };
    };
  },
};

/** Turns occurrences, sorted by target side, into counted rules. */
class RuleCounter {
  readonly summary: CountSummary = {
    rules: 0,
    countsOfCounts: emptyCountsOfCounts(),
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
        view.targetCount ||= targetCount;
        writeCounted(this.spill, view, annotation);
        tallyCount(this.summary.countsOfCounts, view.count / COUNT_UNIT);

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
      annotations.set(key, annotations.size * election.tasks + election.task);
    }
    return annotations.get(key)!;
  }
}
