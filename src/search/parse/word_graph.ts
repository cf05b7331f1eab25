/**
 * A lattice as the parser reads it. Its arcs are the sentence's tokens, so offers and guesses count
 * tokens as they always do. Its nodes are the forest's positions.
 */
import type { Offer } from "../../features/feature.ts";
import type { FeatureValue } from "../../model/grammar/grammar.ts";
import { InputError } from "../../text/input_error.ts";

export interface Cost {
  /** What it adds to a translation's score. */
  score: number;
  features: FeatureValue[];
}

/** Nodes count from 0, and `to` is the later one. */
export interface InputArc extends Cost {
  from: number;
  to: number;
  /** What it stands for in the input, by a number that is for the lattice's maker to read. */
  origin: number;
}

/** Every arc lies on a path from node 0 to the last node. */
export interface Lattice {
  /** By token. One without an arc is only there as the neighbour of another. */
  arcs: (InputArc | undefined)[];
  /** The arcs without a word. */
  epsilons: InputArc[];
}

/** A word, and the epsilon arcs after it. Its score is in search units. */
export interface Transition extends Cost {
  /** -1 for the start marker, and the number of tokens for the end marker. */
  token: number;
  /** As in `Sentence.words`. */
  word: number;
  start: number;
  end: number;
}

/** Epsilon arcs in a row multiply the transitions. */
const MOST_TRANSITIONS = 200_000;
const UNREACHABLE = 2 ** 30;

export const FREE: Cost = { score: 0, features: [] };

export function sumOf(costs: readonly Cost[]): Cost {
  return {
    score: costs.reduce((sum, { score }) => sum + score, 0),
    features: costs.flatMap(({ features }) => features),
  };
}

/** The same with each feature once, so that a long run of epsilon arcs stays small. */
function merged(...costs: Cost[]): Cost {
  const { score, features } = sumOf(costs), values = new Map<number, number>();
  for (const { feature, value } of features) {
    values.set(feature, value + (values.get(feature) ?? 0));
  }
  return { score, features: Array.from(values, ([feature, value]) => ({ feature, value })) };
}

/** By node, the best way to each node that epsilon arcs alone lead to, itself included. */
function epsilonClosures(epsilons: InputArc[], last: number): Map<number, Cost>[] {
  const closures = Array.from({ length: last + 1 }, (_, node) => new Map([[node, FREE]]));
  for (const arc of epsilons.toSorted((a, b) => b.from - a.from)) {
    for (const [node, rest] of closures[arc.to]) {
      const known = closures[arc.from].get(node)?.score ?? -Infinity;
      if (arc.score + rest.score > known) closures[arc.from].set(node, merged(arc, rest));
    }
  }
  return closures;
}

export class WordGraph {
  /** In the order of their starts. */
  readonly transitions: Transition[] = [];
  readonly arcs: Lattice["arcs"];
  /** By position, the first of those that leave it. */
  readonly firstTransitions: Int32Array;
  /** The position after the end marker. */
  readonly length: number;
  /** By start and end, the fewest words between them. */
  readonly distances: Int32Array;
  /** By span, the transitions over it, and the offers with those that they take. */
  readonly #spanning: Map<number, Transition[]>;
  readonly #offered: Map<number, { offer: Offer; route: Transition[] }[]>;

  /** `words` has the grammar's number for each token, between those of the markers. */
  constructor(
    { arcs, epsilons }: Lattice,
    readonly tokens: string[],
    words: Int32Array,
    offers: Offer[],
    unit: number,
  ) {
    this.arcs = arcs;
    const { transitions } = this;
    const last = [...arcs, ...epsilons].reduce((most, arc) => Math.max(most, arc?.to ?? 0), 0);
    const closures = epsilonClosures(epsilons, last);
    const marked = [{ ...FREE, from: -1, to: 0 }, ...arcs, { ...FREE, from: last, to: last + 1 }];
    closures.push(new Map([[last + 1, FREE]]));
    const nodes = [...new Set(marked.flatMap((arc) => arc?.from ?? [])), last + 1].sort((a, b) =>
      a - b
    );
    const positions = new Map(nodes.map((node, position) => [node, position]));
    const byToken = marked.map((arc, at) => {
      if (!arc) return [];
      const own = [...closures[arc.to]].filter(([node]) => positions.has(node)).map(
        ([node, skipped]): Transition => ({
          token: at - 1,
          word: words[at],
          start: positions.get(arc.from)!,
          end: positions.get(node)!,
          score: Math.round((arc.score + skipped.score) * unit),
          features: [...arc.features, ...skipped.features],
        }),
      );
      if (transitions.push(...own) <= MOST_TRANSITIONS) return own;
      throw new InputError("the lattice has too many epsilon arcs in a row; prune it");
    });
    transitions.sort((a, b) => a.start - b.start);
    this.length = nodes.length - 1;
    this.firstTransitions = new Int32Array(nodes.length);
    transitions.forEach(({ start }, at) => this.firstTransitions[start + 1] = at + 1);
    this.distances = this.#measure();
    this.#spanning = Map.groupBy(transitions, ({ start, end }) => this.#at(start, end));
    const placed = offers.flatMap((offer) => {
      const steps = byToken.slice(offer.start + 1, offer.end + 1), lasts = steps.pop()!;
      const inner = steps.map((own, i) =>
        own.find(({ end }) => end === (steps[i + 1] ?? lasts)[0]?.start)
      );
      if (inner.includes(undefined)) return [];
      return lasts.map((each) => ({ offer, route: [...inner as Transition[], each] }));
    });
    this.#offered = Map.groupBy(placed, ({ route }) => this.#at(route[0].start, route.at(-1)!.end));
  }

  #at(start: number, end: number): number {
    return start * (this.length + 1) + end;
  }

  #measure(): Int32Array {
    const distances = new Int32Array((this.length + 1) ** 2).fill(UNREACHABLE);
    for (let from = 0; from <= this.length; from++) {
      const row = distances.subarray(this.#at(from, 0));
      row[from] = 0;
      for (let at = this.firstTransitions[from]; at < this.transitions.length; at++) {
        const { start, end } = this.transitions[at];
        row[end] = Math.min(row[end], row[start] + 1);
      }
    }
    return distances;
  }

  /** As in cdec and Joshua, this is the width that span limits apply to. */
  distance(start: number, end: number): number {
    return this.distances[this.#at(start, end)];
  }

  /** By start, the furthest end within so many words. It never falls, which CYK+'s memory needs. */
  limits(words: number): number[] {
    let limit = 0;
    return Array.from(this.firstTransitions, (_, start) => {
      let end = this.length;
      while (end > limit && this.distance(start, end) > words) end--;
      return limit = end;
    });
  }

  transitionsOver(start: number, end: number): readonly Transition[] {
    return this.#spanning.get(this.#at(start, end)) ?? [];
  }

  /** An offer is lost unless its tokens follow each other in the lattice. */
  offersOver(start: number, end: number): readonly { offer: Offer; route: Transition[] }[] {
    return this.#offered.get(this.#at(start, end)) ?? [];
  }
}
