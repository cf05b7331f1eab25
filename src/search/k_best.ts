/**
 * Lazy k-best extraction (Huang and Chiang 2005, algorithm 3). For a distinct list, every hypothesis
 * drops the derivations that repeat one of its strings, so the list is full whenever it can be.
 */
import { NONE } from "../parse/forest.ts";
import { Arc, type Chart } from "./chart.ts";
import type { Derivation, DerivationBuilder } from "./derivation.ts";

/** Keeps a queue sorted with its best last. As in the cubes, the earlier of equal scores wins. */
function enqueue<T extends { score: number }>(queue: T[], item: T): void {
  let place = queue.push(item) - 1;
  for (; place > 0 && queue[place - 1].score >= item.score; place--) {
    queue[place] = queue[place - 1];
  }
  queue[place] = item;
}

/** An arc with a rank for each child. Only ranks from `dimension` on may still advance. */
interface Choice {
  arc: number;
  ranks: number[];
  dimension: number;
  score: number;
}

/** The derivations of one hypothesis, found as they are asked for. */
interface Ranked {
  found: Derivation[];
  queue: Choice[];
  /** The last choice popped, whose successors are not yet queued. */
  last?: Choice;
  seen: Set<string>;
}

class KBest {
  readonly #lists = new Map<number, Ranked>();
  readonly #best = new Map<number, Derivation>();

  constructor(
    readonly chart: Chart,
    readonly builder: DerivationBuilder,
    readonly distinct: boolean,
  ) {}

  /** The derivation of a hypothesis at `rank`, counted from 0. */
  at(node: number, hypothesis: number, rank: number): Derivation | undefined {
    if (rank === 0) return this.#bestOf(node, hypothesis);
    if (this.chart.bestArcs[hypothesis] === NONE) return undefined;
    const list = this.#lists.get(hypothesis) ?? this.#open(node, hypothesis);
    while (list.found.length <= rank) {
      if (list.last) this.#queueSuccessors(list, list.last);
      list.last = list.queue.pop();
      if (!list.last) return undefined;
      this.#keep(list, this.#derive(list.last.arc, list.last.ranks));
    }
    return list.found[rank];
  }

  #bestOf(node: number, hypothesis: number): Derivation {
    let best = this.#best.get(hypothesis);
    if (best) return best;
    const arc = this.chart.bestArcs[hypothesis];
    best = arc === NONE
      ? this.builder.best(this.chart, node, hypothesis)
      : this.#derive(arc, this.#corner(arc).ranks);
    this.#best.set(hypothesis, best);
    return best;
  }

  #corner(arc: number): Choice {
    const rank = this.chart.forest.rankOf(this.chart.arcs[arc + Arc.Edge]);
    return { arc, ranks: new Array<number>(rank).fill(0), dimension: 0, score: 0 };
  }

  #open(node: number, hypothesis: number): Ranked {
    const { arcs, bestArcs } = this.chart, last = this.#corner(bestArcs[hypothesis]);
    const list: Ranked = { found: [], queue: [], last, seen: new Set() };
    this.#lists.set(hypothesis, list);
    this.#keep(list, this.#bestOf(node, hypothesis));
    for (let arc = arcs[last.arc + Arc.Next]; arc !== NONE; arc = arcs[arc + Arc.Next]) {
      this.#queue(list, this.#corner(arc));
    }
    return list;
  }

  #keep({ found, seen }: Ranked, derivation: Derivation): void {
    if (!this.distinct || isNew(seen, derivation)) found.push(derivation);
  }

  #child(arc: number, child: number, rank: number): Derivation | undefined {
    const { arcs, forest } = this.chart;
    return this.at(
      forest.tailOf(arcs[arc + Arc.Edge], child),
      arcs[arc + Arc.Children + child],
      rank,
    );
  }

  #derive(arc: number, ranks: number[]): Derivation {
    return this.builder.fromArc(
      this.chart,
      arc,
      ranks.map((rank, i) => this.#child(arc, i, rank)!),
    );
  }

  #queueSuccessors(list: Ranked, { arc, ranks, dimension }: Choice): void {
    for (let i = dimension; i < ranks.length; i++) {
      if (!this.#child(arc, i, ranks[i] + 1)) continue;
      this.#queue(list, { arc, ranks: ranks.with(i, ranks[i] + 1), dimension: i, score: 0 });
    }
  }

  #queue({ queue }: Ranked, choice: Choice): void {
    const { arcs, scores } = this.chart, { arc, ranks } = choice;
    let score = arcs[arc + Arc.Score];
    ranks.forEach((rank, i) => {
      score += rank === 0 ? scores[arcs[arc + Arc.Children + i]] : this.#child(arc, i, rank)!.score;
    });
    choice.score = score;
    enqueue(queue, choice);
  }
}

function isNew(seen: Set<string>, { blocks }: Derivation): boolean {
  const { size } = seen;
  return seen.add(blocks.length === 1 ? blocks[0] : blocks.join("\n")).size > size;
}

/** Up to `count` derivations of the whole sentence, best first. */
export function kBest(
  chart: Chart,
  builder: DerivationBuilder,
  count: number,
  distinct: boolean,
): Derivation[] {
  const goals: { node: number; hypothesis: number; rank: number; score: number }[] = [];
  for (const node of chart.forest.goals) {
    for (let h = chart.firstHypothesis[node]; h < chart.endHypothesis[node]; h++) {
      enqueue(goals, { node, hypothesis: h, rank: 0, score: chart.scores[h] });
    }
  }
  if (count === 1) {
    return goals.slice(-1).map((goal) => builder.best(chart, goal.node, goal.hypothesis));
  }
  const lists = new KBest(chart, builder, distinct),
    found: Derivation[] = [],
    seen = new Set<string>();
  for (let goal; found.length < count && (goal = goals.pop());) {
    const derivation = lists.at(goal.node, goal.hypothesis, goal.rank)!;
    if (!distinct || isNew(seen, derivation)) found.push(derivation);
    const next = lists.at(goal.node, goal.hypothesis, ++goal.rank);
    if (next) enqueue(goals, { ...goal, score: next.score });
  }
  return found;
}
