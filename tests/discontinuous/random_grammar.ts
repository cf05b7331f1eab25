/** Random small grammars with gaps, and an enumeration of all their derivations. */
import * as fc from "fast-check";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";

/** A word, or the number of a child. A side is a list of blocks. */
type Side = (string | number)[][];
export type Rule = { source: Side; target: Side; probability: number };
export type Yield = {
  target: string[][];
  score: number;
  rule: Rule;
  children: (Yield | undefined)[];
};

const MAX_WORDS = 6, MAX_DERIVATIONS = 3000;
export const OPTIONS = {
  popLimit: EXHAUSTIVE_POP_LIMIT,
  nBest: MAX_DERIVATIONS + 1,
  maxGappedEdges: 9999,
  maxGappedCells: 9999,
};

function side(words: string[], childBlocks: number[]) {
  const children = childBlocks.flatMap((blocks, child) => Array(blocks).fill(child));
  const minLength = children.length === 0 ? 1 : 0;
  return fc.array(fc.constantFrom(...words), { minLength, maxLength: 2 })
    .map((chosen) => [...chosen, ...children])
    .chain((all) =>
      fc.tuple(fc.shuffledSubarray(all, { minLength: all.length }), fc.nat(all.length))
    )
    .map(([all, cut]): Side => [all.slice(0, cut), all.slice(cut)].filter((b) => b.length > 0));
}

function rule(minLength: number, maxLength: number) {
  const blocks = fc.constantFrom(1, 2);
  return fc.array(fc.tuple(blocks, blocks), { minLength, maxLength }).chain((children) =>
    fc.record({
      source: side(["a", "b"], children.map(([source]) => source)),
      target: side(["x", "y", "z"], children.map(([, target]) => target)),
      probability: fc.integer({ min: 1, max: 99 }).map((percent) => percent / 100),
    })
  ).filter(({ source }) =>
    (source.flat().some((s) => typeof s === "string") || new Set(source.flat()).size === 2) &&
    source.every((block) => block.every((s, i) => typeof s === "string" || s !== block[i - 1]))
  );
}

const blocksOf = (side: Side, child: number) => side.flat().filter((s) => s === child).length;

export function line({ source, target, probability }: Rule) {
  const [from, to] = [source, target].map((s) => s.flatMap((b, i) => i ? ["<gap>", ...b] : b));
  const spell = (symbols: (string | number)[]) =>
    symbols.map((s) => typeof s === "string" ? s : `[X][L${blocksOf(target, s)}]`).join(" ");
  const links = from.flatMap((s, i) =>
    to.flatMap((t, j) => typeof s === "number" && s === t ? [`${i}-${j}`] : [])
  );
  return `${spell(from)} [X] ||| ${spell(to)} [L${target.length}] ||| ${probability} ||| ${
    links.join(" ")
  }`;
}

function substitute(side: Side, children: string[][][]) {
  const used = children.map(() => 0);
  return side.map((b) => b.flatMap((s) => typeof s === "string" ? [s] : children[s][used[s]++]));
}

/** All derivations of the sentence, top down over sets of positions, with no chart and no trie. */
export function derive(rules: Rule[], words: string[]) {
  type Ranges = number[][];
  const known = new Map<string, Yield[]>();
  function* bindings(side: Side, ranges: Ranges, bound: Ranges[]): Generator<Ranges[]> {
    if (side.length === 0) return yield bound;
    const [[symbol, ...rest], ...later] = side, [[start, end], ...others] = ranges;
    if (symbol === undefined) {
      if (start === end) yield* bindings(later, others, bound);
      return;
    }
    for (let to = start + 1; to <= end; to++) {
      const isWord = typeof symbol === "string";
      if (isWord && (to > start + 1 || words[start] !== symbol)) return;
      const next = isWord ? bound : bound.with(symbol, [...bound[symbol], [start, to]]);
      yield* bindings([rest, ...later], [[to, end], ...others], next);
    }
  }
  function apply(rule: Rule, bound: Ranges[]): Yield[] {
    const { target, probability } = rule;
    const [firsts, seconds] = bound.map((ranges, child) =>
      ranges.length === 0 ? [undefined] : yields(ranges, blocksOf(target, child))
    );
    fc.pre(firsts.length * seconds.length <= MAX_DERIVATIONS);
    return firsts.flatMap((a) =>
      seconds.map((b) => ({
        target: substitute(target, [a?.target ?? [], b?.target ?? []]),
        score: Math.log(probability) + (a?.score ?? 0) + (b?.score ?? 0),
        rule,
        children: [a, b],
      }))
    );
  }
  function yields(ranges: Ranges, targetBlocks: number): Yield[] {
    const key = `${ranges} ${targetBlocks}`;
    if (known.has(key)) return known.get(key)!;
    const found = rules
      .filter((r) => r.source.length === ranges.length && r.target.length === targetBlocks)
      .flatMap((r) => [...bindings(r.source, ranges, [[], []])].flatMap((b) => apply(r, b)));
    fc.pre(found.length <= MAX_DERIVATIONS);
    known.set(key, found);
    return found;
  }
  return yields([[0, words.length]], 1);
}

/** They leave no word unknown, so nothing is copied. */
const WORD_RULES: Rule[] = [
  { source: [["a"]], target: [["x"]], probability: 0.5 },
  { source: [["b"]], target: [["y"]], probability: 0.5 },
  { source: [[0, 1]], target: [[0, 1]], probability: 0.5 },
];
/** It consumes an item with a source gap, which few random rules would do in so short a sentence. */
const WRAP: Rule = { source: [[0, 1, 0]], target: [[0, 1, 0]], probability: 0.5 };
export const rules = fc.tuple(
  fc.array(rule(0, 0), { minLength: 4, maxLength: 8 }),
  fc.array(rule(1, 2), { minLength: 6, maxLength: 12, size: "max" }),
).map((lists) => [...WORD_RULES, WRAP, ...lists.flat()]);
export const sentence = fc.array(fc.constantFrom("a", "b"), { minLength: 3, maxLength: MAX_WORDS });

export const TOP_RULE = "<s> [X][L1] </s> [X] ||| <s> [X][L1] </s> [S] ||| 1 ||| 1-1";
