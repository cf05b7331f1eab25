/** Random small grammars, decoded without pruning, against an enumeration of all derivations. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Model } from "../../src/model/model.ts";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import type { DecoderOptions } from "../../src/translate/options.ts";
import { Pool } from "../../src/translate/stream/pool.ts";
import type { Alternative } from "../../src/translate/translation.ts";
import { testWithGpu } from "../support/gpu.ts";
import { modelOf } from "./support.ts";

/** A word, or the number of a child. A side is a list of blocks. */
type Side = (string | number)[][];
type Rule = { source: Side; target: Side; probability: number };
type Yield = { target: string[][]; score: number };

const MAX_WORDS = 6, MAX_DERIVATIONS = 3000;
const OPTIONS = {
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

/** A trigram model: each n-gram with its log10 probability and back-off. */
const ngrams = fc.tuple(
  fc.array(fc.array(fc.constantFrom("x", "y", "z"), { minLength: 1, maxLength: 4 }), {
    minLength: 2,
    maxLength: 6,
  }),
  fc.array(fc.integer({ min: -200, max: -1 }), { minLength: 40, maxLength: 40 }),
).map(([sentences, numbers]) => {
  const all = new Set(["<unk>", "x", "y", "z"]);
  for (const words of sentences.map((s) => ["<s>", ...s, "</s>"])) {
    words.forEach((_, i) => [1, 2, 3].forEach((n) => all.add(words.slice(i, i + n).join(" "))));
  }
  const at = (i: number) => numbers[i % numbers.length] / 100;
  return new Map([...all].map((g, i) => [g, [at(i), g.endsWith("</s>") ? 0 : at(i + 17)]]));
});

function arpa(lm: Map<string, number[]>) {
  const orders = [1, 2, 3].map((n) => [...lm].filter(([gram]) => gram.split(" ").length === n));
  return [
    "\\data\\",
    ...orders.map((grams, i) => `ngram ${i + 1}=${grams.length}`),
    ...orders.flatMap((grams, i) => [
      `\n\\${i + 1}-grams:`,
      ...grams.map(([gram, [p, backoff]]) => `${p}\t${gram}${i < 2 ? `\t${backoff}` : ""}`),
    ]),
    "\n\\end\\\n",
  ].join("\n");
}

function lmScore(lm: Map<string, number[]>, sentence: string[]) {
  const of = (gram: string[]): number =>
    lm.get(gram.join(" "))?.[0] ??
      (lm.get(gram.slice(0, -1).join(" "))?.[1] ?? 0) + of(gram.slice(1));
  const words = ["<s>", ...sentence, "</s>"];
  const log10s = words.map((_, i) => i === 0 ? 0 : of(words.slice(Math.max(i - 2, 0), i + 1)));
  return Math.LN10 * log10s.reduce((a, b) => a + b);
}

const blocksOf = (side: Side, child: number) => side.flat().filter((s) => s === child).length;

function line({ source, target, probability }: Rule) {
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
function derive(rules: Rule[], words: string[]) {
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
  function apply({ target, probability }: Rule, bound: Ranges[]): Yield[] {
    const [firsts, seconds] = bound.map((ranges, child) =>
      ranges.length === 0 ? [undefined] : yields(ranges, blocksOf(target, child))
    );
    fc.pre(firsts.length * seconds.length <= MAX_DERIVATIONS);
    return firsts.flatMap((a) =>
      seconds.map((b) => ({
        target: substitute(target, [a?.target ?? [], b?.target ?? []]),
        score: Math.log(probability) + (a?.score ?? 0) + (b?.score ?? 0),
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
const rules = fc.tuple(
  fc.array(rule(0, 0), { minLength: 4, maxLength: 8 }),
  fc.array(rule(1, 2), { minLength: 6, maxLength: 12, size: "max" }),
).map((lists) => [...WORD_RULES, WRAP, ...lists.flat()]);
const sentence = fc.array(fc.constantFrom("a", "b"), { minLength: 3, maxLength: MAX_WORDS });

function randomModel(rules: Rule[], lm: Map<string, number[]>) {
  const top = "<s> [X][L1] </s> [X] ||| <s> [X][L1] </s> [S] ||| 1 ||| 1-1";
  return modelOf([top, ...rules.map(line)], arpa(lm));
}

type Entry = { text: string; score: number };
const inOrder = (entries: Entry[]) =>
  entries.toSorted((a, b) => a.text < b.text ? -1 : a.text > b.text ? 1 : a.score - b.score);

function assertSameList(nBest: Alternative[], all: Yield[], lm: Map<string, number[]>) {
  const expected = inOrder(all.map(({ target: [tokens], score }) => (
    { text: tokens.join(" "), score: score + lmScore(lm, tokens) }
  )));
  const found = inOrder(nBest);
  assert.deepEqual(found.map(({ text }) => text), expected.map(({ text }) => text));
  found.forEach(({ score }, i) => assert.ok(Math.abs(score - expected[i].score) < 0.01));
  nBest.forEach(({ tokens, features, score }, i) => {
    assert.ok(Math.abs(features[0] - lmScore(lm, tokens)) < 0.01);
    assert.ok(i === 0 || score <= nBest[i - 1].score);
  });
}

const cases = fc.tuple(rules, ngrams, fc.array(sentence, { minLength: 8, maxLength: 8 }));

/** Forces the translation of the last derivation, and its first two words. Tells if it needs a target gap. */
function assertForced(model: Model, words: string[], all: Yield[], lm: Map<string, number[]>) {
  const [tokens] = all.at(-1)!.target, reference = tokens.join(" ");
  const force = (target: string, options: DecoderOptions) =>
    new Decoder(model, options).translate(`${words.join(" ")} ||| ${target}`).nBest;
  const starting = (text: string) =>
    all.filter(({ target }) => `${target[0].join(" ")}.`.startsWith(text));
  const found = force(reference, { force: "reference", nBest: OPTIONS.nBest, derivations: true });
  assertSameList(found, starting(`${reference}.`), lm);
  const prefix = tokens.slice(0, 2).join(" ");
  assertSameList(force(prefix, { ...OPTIONS, force: "prefix" }), starting(prefix), lm);
  return JSON.stringify(found).includes('"L2"');
}

Deno.test("the unpruned k-best list is that of brute force, with exact LM scores", async () => {
  const usedGaps = { source: 0, target: 0, forced: 0 };
  await fc.assert(
    fc.asyncProperty(cases, async ([rules, lm, sentences]) => {
      const expected = sentences.map((words) => derive(rules, words));
      const decoder = new Decoder(await randomModel(rules, lm), OPTIONS);
      sentences.forEach((words, i) => {
        assertSameList(decoder.translate(words.join(" ")).nBest, expected[i], lm);
        if (i < 4) usedGaps.forced += Number(assertForced(decoder.model, words, expected[i], lm));
        for (const side of ["source", "target"] as const) {
          const continuous = derive(rules.filter((rule) => rule[side].length === 1), words);
          if (continuous.length < expected[i].length) usedGaps[side]++;
        }
      });
    }),
    { seed: 3, numRuns: 60, endOnFailure: true },
  );
  assert.ok(Object.values(usedGaps).every((count) => count > 30), JSON.stringify(usedGaps));
});

testWithGpu("both devices give the same lists, pruned or not", async () => {
  const property = fc.asyncProperty(cases, fc.boolean(), async ([rules, lm, sentences], prunes) => {
    const model = await randomModel(rules, lm), lines = sentences.map((words) => words.join(" "));
    const options = { popLimit: prunes ? 10 : EXHAUSTIVE_POP_LIMIT, nBest: 200 };
    const pool = new Pool(model, { ...options, device: "gpu" }), cpu = new Decoder(model, options);
    try {
      const translations = await Promise.all(lines.map((line) => pool.translate(line)));
      assert.deepEqual(translations, lines.map((line) => cpu.translate(line)));
      assert.ok(pool.gpuStats.candidates > 0);
    } finally {
      pool.close();
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 5, endOnFailure: true });
});
