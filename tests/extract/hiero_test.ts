import assert from "node:assert/strict";
import * as fc from "fast-check";
import { hieroExtractor, unlabelled } from "../../src/train/grammar/hiero.ts";
import { HIERO_DEFAULTS, type HieroOptions } from "../../src/train/grammar/options.ts";
import { packLink, Rule } from "../../src/train/grammar/rule.ts";

const WORDS = [10, 11, 12, 13, 14];

/**
 * Chiang's definition, on sets of words. Word n of one side is at the place of word n of the other.
 */
function bruteForce(links: number[][], options: HieroOptions) {
  const spans = WORDS.flatMap((_, i) => WORDS.slice(i).map((_, j) => WORDS.slice(i, i + j + 1)))
    .filter((span) => span.length <= options.maxSpan);
  const aligned = (side: number, word: number) => links.some((link) => link[side] === word);
  const phrases = spans.flatMap((s) => spans.map((t) => [s, t])).filter((phrase) =>
    links.some(([s]) => phrase[0].includes(s)) &&
    links.every(([s, t]) => phrase[0].includes(s) === phrase[1].includes(t)) &&
    (!options.tightPhrases ||
      phrase.every((w, side) => aligned(side, w[0]) && aligned(side, w.at(-1)!)))
  );
  const cut = (rule: number[][], hole: number[][]) =>
    hole.every((words, side) => words.every((word) => rule[side].includes(word)))
      ? [
        rule.map((symbols, side) =>
          symbols.flatMap((s) => s === hole[side][0] ? [-1] : hole[side].includes(s) ? [] : [s])
        ),
      ]
      : [];
  const holes = phrases.filter(([source]) => source.length >= options.minHoleSource);
  const grow = (rule: number[][], from: number, left: number): number[][][] => [
    rule,
    ...left === 0
      ? []
      : holes.flatMap((hole, i) =>
        i < from ? [] : cut(rule, hole).flatMap((smaller) => grow(smaller, i + 1, left - 1))
      ),
  ];
  return phrases.flatMap((phrase) => grow(phrase, 0, options.maxNonTerminals)).filter(([s, t]) => {
    const adjacent = s.filter((symbol, i) => symbol < 0 && s[i + 1] < 0).length;
    return s.length <= options.maxSourceSymbols && t.length <= options.maxTargetSymbols &&
      s.some((symbol) => symbol > 0) && t.some((symbol) => symbol > 0) &&
      (options.adjacentNonTerminals || adjacent === 0) &&
      adjacent + Number(s[0] < 0) + Number(s.at(-1)! < 0) <= options.maxScope &&
      (!options.requireAlignedWord || s.some((word) => aligned(0, word)));
  }).map((rule) => rule.join(" | "));
}

Deno.test("Hiero extraction equals its definition under any limits", async () => {
  const word = fc.constantFrom(...WORDS);
  const links = fc.uniqueArray(fc.tuple(word, word), {
    minLength: 1,
    maxLength: 5,
    selector: String,
  });
  const limits = fc.record({
    maxSpan: fc.integer({ min: 2, max: 6 }),
    maxSourceSymbols: fc.integer({ min: 2, max: 5 }),
    maxTargetSymbols: fc.integer({ min: 2, max: 5 }),
    maxNonTerminals: fc.nat(3),
    minHoleSource: fc.integer({ min: 1, max: 2 }),
    maxScope: fc.nat(4),
    adjacentNonTerminals: fc.boolean(),
    requireAlignedWord: fc.boolean(),
    tightPhrases: fc.boolean(),
  });
  await fc.assert(
    fc.property(links, limits, (links, limits) => {
      const options = { ...HIERO_DEFAULTS, ...limits };
      const words = Int32Array.from(WORDS);
      const packed = Int32Array.from(links, ([s, t]) => packLink(s - 10, t - 10)).sort();
      const found: string[] = [], rule = new Rule();
      hieroExtractor(options, unlabelled)(
        { index: 0, source: words, target: words, links: packed },
        {
          add: () => assert.fail(),
          addSpans(aligned, phrase, holes) {
            aligned.fill(rule, phrase, holes);
            const { source, sourceLength, target, targetLength } = rule;
            found.push(`${source.subarray(0, sourceLength)} | ${target.subarray(0, targetLength)}`);
          },
        },
      );
      assert.deepEqual(found.sort(), bruteForce(links, options).sort());
    }),
    { seed: 7, numRuns: 400 },
  );
});
