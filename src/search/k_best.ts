/**
 * Lazy k-best extraction (Huang and Chiang 2005, algorithm 3). For a distinct list, every hypothesis
 * drops the derivations that repeat one of its strings, so the list is full whenever it can be.
 */
import { NONE } from "../parse/forest.ts";
import { Arc, type Chart } from "./chart.ts";
import type { Derivation, DerivationBuilder } from "./derivation.ts";
import { Heap } from "./heap.ts";

/** As in the cubes, the earlier of two equal scores wins. */
const TIE_STEP = 2 ** -20;

/** An arc with a rank for each child. Only ranks from `dimension` on may still advance. */
interface Choice {
  arc: number;
  ranks: number[];
  dimension: number;
}

/** The derivations of one hypothesis, found as they are asked for. */
interface Ranked {
  found: Derivation[];
  queue: Heap;
  choices: Choice[];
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
      list.last = list.queue.size > 0 ? list.choices[list.queue.pop()] : undefined;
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
    return { arc, ranks: new Array<number>(rank).fill(0), dimension: 0 };
  }

  #open(node: number, hypothesis: number): Ranked {
    const { arcs, bestArcs } = this.chart, last = this.#corner(bestArcs[hypothesis]);
    const list: Ranked = { found: [], queue: new Heap(), choices: [], last, seen: new Set() };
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
      this.#queue(list, { arc, ranks: ranks.with(i, ranks[i] + 1), dimension: i });
    }
  }

  #queue({ queue, choices }: Ranked, choice: Choice): void {
    const { arcs, scores } = this.chart, { arc, ranks } = choice;
    let score = arcs[arc + Arc.Score];
    ranks.forEach((rank, i) => {
      score += rank === 0 ? scores[arcs[arc + Arc.Children + i]] : this.#child(arc, i, rank)!.score;
    });
    queue.push(score - choices.length * TIE_STEP, choices.length);
    choices.push(choice);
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
  const lists = new KBest(chart, builder, distinct), queue = new Heap();
  const goals: { node: number; hypothesis: number; rank: number }[] = [];
  for (const node of chart.forest.goals) {
    for (let h = chart.firstHypothesis[node]; h < chart.endHypothesis[node]; h++) {
      queue.push(chart.scores[h] - goals.length * TIE_STEP, goals.length);
      goals.push({ node, hypothesis: h, rank: 0 });
    }
  }
  const found: Derivation[] = [], seen = new Set<string>();
  while (queue.size > 0) {
    const i = queue.pop(), goal = goals[i];
    if (count === 1) return [builder.best(chart, goal.node, goal.hypothesis)];
    const derivation = lists.at(goal.node, goal.hypothesis, goal.rank)!;
    if (!distinct || isNew(seen, derivation)) found.push(derivation);
    if (found.length === count) break;
    const next = lists.at(goal.node, goal.hypothesis, ++goal.rank);
    if (next) queue.push(next.score - i * TIE_STEP, i);
  }
  return found;
}
