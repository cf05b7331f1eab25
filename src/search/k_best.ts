/**
 * Lazy k-best extraction (Huang and Chiang 2005, algorithm 3). For a distinct list, every hypothesis
 * drops the derivations that repeat one of its strings, so the list is full whenever it can be.
 */
import type { Model } from "../model/model.ts";
import * as modelModule from "../model/model.ts";
import * as forestModule from "../parse/forest.ts";
import type { Chart } from "./chart.ts";
import type { Derivation, Speller } from "./derivation.ts";
import * as layoutModule from "./layout.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { RankedRule } = modelModule;
const { NONE } = forestModule;
const { Arc, Outcome } = layoutModule;

/** A derivation in the list of its hypothesis, or in the queue for it. */
class Entry implements Derivation {
  start = 0;
  gap = 0;
  end = 0;
  /** The one after it in the list: undefined until it is sought, and null if there is none. */
  next: Entry | null | undefined = undefined;
  /** What is needed to find that, which the list's last entry holds. */
  rest: Rest | undefined = undefined;

  /** Only the children from `dimension` on may still advance. */
  constructor(
    readonly node: number,
    readonly edge: number,
    readonly rule: number,
    readonly children: Entry[],
    readonly score: number,
    readonly arc: number,
    readonly dimension: number,
  ) {}
}

/** The derivations of a hypothesis that are yet to be found. */
interface Rest {
  /** Both have their best last. Arcs are only made into entries when their turn comes. */
  arcs: number[];
  queue: Entry[];
  seen: Map<number, Entry> | undefined;
}

export class KBest {
  #chart!: Chart;
  /** By arc, over the least size of one: its best derivation, and the score of that or NaN. */
  #corners: (Entry | undefined)[] = [];
  #made: number[] = [];
  #scores = new Float64Array(0);
  readonly #literals = new Map<number, Entry>();

  constructor(readonly model: Model, readonly speller: Speller, readonly distinct: boolean) {}

  /** Up to `count` derivations of the whole sentence, best first. */
  find(chart: Chart, count: number): Derivation[] {
    this.#begin(chart);
    const { outcome } = chart, first = outcome[Outcome.GoalArcs], found: Derivation[] = [];
    const rest = this.#restOf([...outcome.subarray(first, first + outcome[Outcome.GoalArcCount])]);
    // The goals' lists are merged like the arcs of one hypothesis.
    for (let entry; found.length < count && (entry = this.#pop(rest, true));) {
      if (this.#isNew(rest, entry)) found.push(entry);
      const next = found.length < count && this.#after(entry);
      if (next) enqueue(rest.queue, next);
    }
    return found;
  }

  #begin(chart: Chart): void {
    this.#chart = chart;
    const size = Math.ceil(chart.outcome.length / Arc.Children);
    if (this.#scores.length < size) {
      this.#scores = new Float64Array(2 * size);
      this.#corners = new Array(2 * size).fill(undefined);
    }
    for (const place of this.#made.splice(0)) this.#corners[place] = undefined;
    this.#scores.fill(NaN, 0, size);
    this.#literals.clear();
    this.speller.clear();
  }

  /** The score of an arc with the best of each child. */
  #scoreOf(arc: number): number {
    const place = (arc / Arc.Children) | 0, known = this.#scores[place];
    if (known === known) return known;
    const { outcome: arcs, forest } = this.#chart, edge = arcs[arc + Arc.Edge];
    let score = arcs[arc + Arc.Score];
    for (let i = 0, rank = forest.rankOf(edge); i < rank; i++) {
      const child = arcs[arc + Arc.Children + i];
      score += child === NONE ? forest.inside[forest.tailOf(edge, i)] : this.#scoreOf(child);
    }
    return this.#scores[place] = score;
  }

  /** Ties fall as in the search, and so never by where an arc lies among its hypothesis's. */
  readonly #byWorth = (a: number, b: number): number => {
    const { outcome: arcs, forest } = this.#chart;
    let order = this.#scoreOf(a) - this.#scoreOf(b) || arcs[b + Arc.Edge] - arcs[a + Arc.Edge] ||
      arcs[b + Arc.Rule] - arcs[a + Arc.Rule];
    for (let i = 0; order === 0 && i < forest.rankOf(arcs[a + Arc.Edge]); i++) {
      order = arcs[b + Arc.Children + i] - arcs[a + Arc.Children + i];
    }
    return order;
  };

  #restOf(arcs: number[]): Rest {
    return { arcs: arcs.sort(this.#byWorth), queue: [], seen: undefined };
  }

  #corner(arc: number): Entry {
    const { outcome: arcs, forest } = this.#chart, edge = arcs[arc + Arc.Edge];
    const children: Entry[] = [];
    for (let i = 0, rank = forest.rankOf(edge); i < rank; i++) {
      const child = arcs[arc + Arc.Children + i];
      children.push(child === NONE ? this.#literal(forest.tailOf(edge, i)) : this.#first(child));
    }
    const rule = this.model.ranking.rules[arcs[arc + Arc.Rule] * RankedRule.Size + RankedRule.Rule];
    return new Entry(forest.headOf(edge), edge, rule, children, this.#scoreOf(arc), arc, 0);
  }

  /** The head of the list of the hypothesis whose best arc this is. */
  #first(arc: number): Entry {
    const place = (arc / Arc.Children) | 0;
    let entry = this.#corners[place];
    if (entry) return entry;
    entry = this.#corners[place] = this.#corner(arc);
    this.#made.push(place);
    this.speller.spell(entry, this.#chart.forest);
    return entry;
  }

  #literal(node: number): Entry {
    let entry = this.#literals.get(node);
    if (entry) return entry;
    entry = new Entry(node, NONE, NONE, [], this.#chart.forest.inside[node], NONE, 0);
    entry.next = null;
    this.#literals.set(node, entry);
    this.speller.spell(entry, this.#chart.forest);
    return entry;
  }

  #after(last: Entry): Entry | null {
    if (last.next !== undefined) return last.next;
    const rest = last.rest ?? this.#open(last), { speller } = this;
    for (let entry: Entry | undefined = last;;) {
      this.#queueSuccessors(rest.queue, entry);
      entry = this.#pop(rest, false);
      if (!entry) return last.next = null;
      speller.spell(entry, this.#chart.forest);
      if (this.#isNew(rest, entry)) {
        entry.rest = rest;
        return last.next = entry;
      }
      speller.discard(entry);
    }
  }

  #open(first: Entry): Rest {
    const { outcome: arcs } = this.#chart, others: number[] = [];
    for (let arc = arcs[first.arc + Arc.Next]; arc !== NONE; arc = arcs[arc + Arc.Next]) {
      others.push(arc);
    }
    const rest = this.#restOf(others);
    this.#isNew(rest, first);
    return rest;
  }

  #pop({ arcs, queue }: Rest, areBestArcs: boolean): Entry | undefined {
    const isArcNext = arcs.length > 0 &&
      (queue.length === 0 || this.#scoreOf(arcs[arcs.length - 1]) >= queue[queue.length - 1].score);
    if (!isArcNext) return queue.pop();
    return areBestArcs ? this.#first(arcs.pop()!) : this.#corner(arcs.pop()!);
  }

  #queueSuccessors(
    queue: Entry[],
    { node, edge, rule, children, score, arc, dimension }: Entry,
  ): void {
    for (let i = dimension; i < children.length; i++) {
      const next = this.#after(children[i]);
      if (!next) continue;
      const others = children.slice(), lower = score - children[i].score + next.score;
      others[i] = next;
      enqueue(queue, new Entry(node, edge, rule, others, lower, arc, i));
    }
  }

  #isNew(rest: Rest, entry: Entry): boolean {
    if (!this.distinct) return true;
    const seen = rest.seen ??= new Map<number, Entry>();
    // Strings with one hash take the following keys.
    for (let key = this.speller.hashOf(entry);; key++) {
      const earlier = seen.get(key);
      if (!earlier) return !!seen.set(key, entry);
      if (this.speller.areAlike(earlier, entry)) return false;
    }
  }
}

/** Of equal scores, the one that was queued earlier wins. */
function enqueue(queue: Entry[], entry: Entry): void {
  let place = queue.push(entry) - 1;
  for (; place > 0 && queue[place - 1].score >= entry.score; place--) {
    queue[place] = queue[place - 1];
  }
  queue[place] = entry;
}
