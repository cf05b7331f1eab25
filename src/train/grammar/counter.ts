import { cached, count } from "../../maps.ts";
import type { Work } from "../shards/work.ts";
import { emptyCountsOfCounts, tallyCount } from "./good_turing.ts";
import { COUNT_UNIT, forEachGroup, RecordView, writeCounted } from "./record.ts";
import { type Chunk, type Slice, SliceLoader, type SortedRecords, SpillWriter } from "./spill.ts";

/** What one task learnt while counting. */
export interface CountSummary {
  chunks: Chunk[];
  rules: number;
  countsOfCounts: number[];
  leftHandSides: Set<number>;
  /**
   * By the left-hand side's symbol and the winning annotations, joined: the number on its rules.
   */
  annotations: Map<string, number>;
}

interface Counting {
  folder: string;
  tasks: number;
  /** Present if the occurrences have annotations. */
  minShare?: number;
}

export const work: Work<Counting, { task: number; slices: Slice[] }, CountSummary> = {
  module: import.meta.url,
  open(counting) {
    const loader = new SliceLoader();
    return ({ task, slices }) => {
      using spill = new SpillWriter(`${counting.folder}/rules`);
      const counter = new RuleCounter(spill, counting, task);
      for (const slice of slices) counter.count(loader.load(slice));
      return { ...counter.summary, chunks: spill.finish() };
    };
  },
};

/** Turns occurrences, sorted by target side, into counted rules. */
class RuleCounter {
  readonly summary: Omit<CountSummary, "chunks"> = {
    rules: 0,
    countsOfCounts: emptyCountsOfCounts(),
    leftHandSides: new Set(),
    annotations: new Map(),
  };
  readonly #view = new RecordView();

  constructor(readonly spill: SpillWriter, readonly counting: Counting, readonly task: number) {}

  count(records: SortedRecords): void {
    const view = this.#view;
    forEachGroup(records, (first, end, targetCount) => {
      this.summary.leftHandSides.add(view.moveTo(records, first).lhs());
      const annotation = this.#annotate(records, first, end);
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

  /** Tasks number their annotations from `task`, in steps of `tasks`, so none collide. */
  #annotate(records: SortedRecords, first: number, end: number): number {
    const view = this.#view, { minShare, tasks } = this.counting;
    if (minShare === undefined) return 0;
    const counts = new Map<string, number>();
    for (let i = first; i < end; i++) {
      const note = view.moveTo(records, i).noteText();
      count(counts, note, view.count);
    }
    const key = joinAnnotations([String(view.lhs()), ...majorityAnnotations(counts, minShare)]);
    const { annotations } = this.summary;
    return cached(annotations, key, () => annotations.size * tasks + this.task);
  }
}

const SEPARATOR = "\0";

export function joinAnnotations(annotations: string[]): string {
  return annotations.join(SEPARATOR);
}

export function splitAnnotations(joined: string): string[] {
  return joined.split(SEPARATOR);
}

/**
 * For each model, the most frequent annotation of a target side if it has `minShare` of the count,
 * and "" if not. `counts` is by joined annotations. Of equals, the first in sorted order wins.
 */
function majorityAnnotations(counts: Map<string, number>, minShare: number): string[] {
  const votes: Map<string, number>[] = [];
  let total = 0;
  for (const [joined, amount] of counts) {
    total += amount;
    splitAnnotations(joined).forEach((annotation, model) => {
      count(votes[model] ??= new Map(), annotation, amount);
    });
  }
  return votes.map((ofModel) => {
    const [winner, amount] = [...ofModel].reduce((best, next) =>
      next[1] > best[1] || (next[1] === best[1] && next[0] < best[0]) ? next : best
    );
    return amount / total >= minShare ? winner : "";
  });
}
