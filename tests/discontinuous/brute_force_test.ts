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
import {
  derive,
  line,
  OPTIONS,
  type Rule,
  rules,
  sentence,
  TOP_RULE,
  type Yield,
} from "./random_grammar.ts";
import { modelOf } from "./support.ts";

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

function randomModel(rules: Rule[], lm: Map<string, number[]>) {
  return modelOf([TOP_RULE, ...rules.map(line)], arpa(lm));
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
