/** The way that one derivation takes through a lattice. */
import type { Literal } from "../../features/literals.ts";
import { linksOf } from "../../features/offers.ts";
import type { Derivation } from "../../model/derivation.ts";
import { NONE } from "../layout.ts";
import type { Forest } from "./forest.ts";
import { type Cost, sumOf, type Transition } from "./word_graph.ts";

export interface Path {
  tokens: string[];
  /** Those of its arcs. */
  origins: number[];
  /** Of its arcs, with the epsilon arcs. */
  cost: Cost;
  /** A view in which the derivation's nodes and offers count the path, as if it were a sentence. */
  forest: Forest;
}

/** Nothing unless the forest is a lattice's. */
export function pathOf(derivation: Derivation, forest: Forest): Path | undefined {
  const { lattice } = forest;
  if (!lattice) return undefined;
  const route: Transition[] = [], literals = new Map<number, Literal>();
  const visit = ({ node, edge, children }: Derivation): void => {
    if (edge === NONE) literals.set(node, forest.literals.get(node)!);
    route.push(...edge === NONE ? forest.routes.get(node) ?? [] : forest.transitionsOf(edge));
    children.forEach(visit);
  };
  visit(derivation);
  route.sort((a, b) => a.start - b.start);
  const positions = new Map([[0, 0], ...route.map(({ end }, at) => [end, at + 1] as const)]);
  const arcs = route.slice(1, -1).map(({ token }) => token),
    view = forest.along(positions, literals);
  for (const [node, { offer, ...literal }] of literals) {
    if (!offer) continue;
    const start = view.startOf(node) - 1, end = view.endOf(node) - 1, links = [...linksOf(offer)];
    links.forEach(([from, to], i) => links[i] = [arcs.indexOf(offer.start + from) - start, to]);
    literals.set(node, { ...literal, offer: { ...offer, start, end, links, gaps: undefined } });
  }
  const { score, features } = sumOf(route);
  return {
    tokens: arcs.map((arc) => lattice.tokens[arc]),
    origins: arcs.map((arc) => lattice.arcs[arc]!.origin),
    cost: { score: score / forest.kernel.model.ranking.unit, features },
    forest: view,
  };
}
