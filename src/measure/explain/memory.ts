/** What the translation memory says of a line: its match, and the pairs that its rules came from. */
import { partsOf } from "../../features/memory/model.ts";
import { cached } from "../../maps.ts";
import { type DerivationNode, nodesOf } from "../../model/derivation.ts";
import { onOneLine } from "../../model/memory/adapt.ts";
import {
  linkedAt,
  type LinkedPair,
  linkedWith,
  type Pairs,
  sourceAt,
  targetAt,
  type TextPair,
} from "../../model/memory/pairs.ts";
import { MARKERS } from "../../model/grammar/symbols.ts";
import type { Model } from "../../model/model.ts";
import { subwordsOf } from "../../model/text.ts";
import { joinUnits, type Subwords } from "../../text/subwords.ts";
import type { Match, Translation } from "../../translate/translation.ts";
import { childrenBySymbol } from "./notation.ts";
import { SIDES } from "./steps.ts";

/** For each rule: the pairs that are shown, and those that are looked at to find them. */
const MOST_SHOWN = 2, MOST_TRIED = 5000;
const MOST_REMEMBERED = 2 ** 14;

export function pairText({ source, target }: TextPair): string {
  return onOneLine(`${source.trim()} → ${target.trim()}`);
}

export function matchText(match: Match): string {
  return `${match.percent}%: ${pairText(match)}`;
}

/** The stretches of words between the children and gaps of a side. */
function runsOf(node: DerivationNode, side: "source" | "target"): string[][] {
  const children = childrenBySymbol(node), runs: string[][] = [[]];
  for (const symbol of node.rule[side]) {
    if (children.has(symbol) || symbol === "<gap>") runs.push([]);
    else if (!MARKERS.includes(symbol)) runs.at(-1)!.push(symbol);
  }
  return runs.filter(({ length }) => length > 0);
}

/** The positions of the words where the runs may stand in this order. Empty if they cannot. */
function placesOf(runs: string[][], words: string[], subwords?: Subwords): Set<number> {
  const divided = words.map((word) => subwords?.split(word) ?? [word]), units = divided.flat();
  const wordAt = divided.flatMap((own, at) => own.map(() => at)), places = new Set<number>();
  let from = 0;
  for (const run of runs) {
    const starts = [...units.keys()].filter((at) =>
      at >= from && run.every((unit, i) => unit === units[at + i])
    );
    if (starts.length === 0) return new Set();
    for (const start of starts) run.forEach((_, i) => places.add(wordAt[start + i]));
    from = starts[0] + run.length;
  }
  return places;
}

/** For the rules of a derivation, training pairs that have them. */
export type Origins = Map<DerivationNode, TextPair[]>;

const finders = new WeakMap<Model, OriginFinder>();

/** Of the best derivation. Empty unless the model's memory has word links. */
export function originsOf(model: Model, { nBest: [best] }: Translation): Origins {
  return cached(finders, model, () => new OriginFinder(model)).of(best?.derivation);
}

class OriginFinder {
  readonly #parts: Pairs[];
  readonly #subwords?: Subwords[];
  readonly #remembered = new Map<string, TextPair[]>();

  constructor(model: Model) {
    this.#parts = partsOf(model);
    if (this.#parts.length > 0) this.#subwords = subwordsOf(model);
  }

  /** For the rules with words on both sides: pairs that have those words, and link them. */
  of(derivation?: DerivationNode): Origins {
    const found: Origins = new Map();
    if (this.#remembered.size > MOST_REMEMBERED) this.#remembered.clear();
    for (const node of this.#parts.length > 0 ? nodesOf(derivation) : []) {
      const sides = SIDES.map((side) => runsOf(node, side));
      if (node.origin || sides.some(({ length }) => length === 0)) continue;
      const pairs = cached(this.#remembered, JSON.stringify(sides), () => this.#find(sides));
      if (pairs.length > 0) found.set(node, pairs);
    }
    return found;
  }

  #find(sides: string[][][]): TextPair[] {
    const texts = sides.flat().map((run) =>
      (this.#subwords ? joinUnits(run).words : run).join(" ")
    );
    const longest = texts.reduce((a, b) => b.length > a.length ? b : a), found: TextPair[] = [];
    for (const part of longest ? this.#parts : []) {
      for (const pair of linkedWith(part, longest).take(MOST_TRIED)) {
        if (!this.#has(linkedAt(part, pair), sides)) continue;
        found.push({ source: sourceAt(part, pair), target: targetAt(part, pair) });
        if (found.length === MOST_SHOWN) return found;
      }
    }
    return found;
  }

  #has(pair: LinkedPair | undefined, sides: string[][][]): boolean {
    if (!pair) return false;
    const [source, target] = SIDES.map((side, at) =>
      placesOf(sides[at], pair[side], this.#subwords?.[at])
    );
    return pair.links.some(([from, to]) => source.has(from) && target.has(to));
  }
}
