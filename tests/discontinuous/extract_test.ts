import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Alignment } from "../../src/train/grammar/discontinuous/alignment.ts";
import {
  findConfigurations,
  surveyAlignments,
} from "../../src/train/grammar/discontinuous/configurations.ts";
import { findPhrases } from "../../src/train/grammar/discontinuous/phrases.ts";
import { scratch } from "../support/environment.ts";
import { extract, FIGURE_1, FIGURE_4, upsideDown } from "./support.ts";

const sides = (rule: string[]) => `${rule[0]} ||| ${rule[1]}`;
const scores = (rule: string[]) => rule[2].split(" ").map(Number);
const countOf = (rule: string[]) => Number(rule[4].split(" ")[2]);
const positions = (length: number) => Array.from({ length }, (_, i) => i);

Deno.test("the rules of figure 4 are extracted from its sentence pair", async () => {
  const rules = await extract([FIGURE_4]);
  const found = new Map(rules.map((rule) => [sides(rule), rule]));
  const expected = [
    "jouer [X] ||| to play [X]",
    "veux [X] ||| do <gap> want [X2]",
    "ne veux plus [X] ||| do not want <gap> anymore [X2]",
    "ne veux plus jouer [X] ||| do not want to play anymore [X]",
    "ne [X][X2] plus [X] ||| [X][X2] not [X][X2] <gap> anymore [X2]",
    "ne veux plus [X][X] [X] ||| do not want [X][X] anymore [X]",
    "ne [X][X2] plus [X][X] [X] ||| [X][X2] not [X][X2] [X][X] anymore [X]",
  ];
  for (const rule of expected) assert.ok(found.has(rule), rule);
  assert.deepEqual(
    found.get(expected[6])![3].split(" ").sort(),
    ["0-1", "0-4", "1-0", "1-2", "2-1", "2-4", "3-3"],
  );
  const continuous = (await extract([FIGURE_4], { fanOut: [1, 1] })).map(sides);
  assert.deepEqual(expected.map((rule) => +continuous.includes(rule)), [1, 0, 0, 1, 0, 1, 0]);
});

Deno.test("the fan-out bounds each side, and the gap degrees are those of the rule", async () => {
  for (const fanOut of [[1, 2], [2, 1], [2, 2]]) {
    const rules = await extract([FIGURE_4, upsideDown(FIGURE_4)], { fanOut });
    for (const side of [0, 1]) {
      const gapped = rules.map((rule) => rule[side].includes("<gap>"));
      assert.equal(gapped.includes(true), fanOut[side] === 2);
      const degrees = rules.map((rule) => Math.round(Math.log(scores(rule)[4 + side])));
      assert.deepEqual(degrees, gapped.map(Number));
    }
  }
  const [rule] = await extract([FIGURE_4], {}, { gapDegrees: false });
  assert.equal(scores(rule).length, 4);
});

Deno.test("each initial phrase shares a count of 1 among its rules", async () => {
  const rules = await extract([FIGURE_1.crossSerial]);
  const counts = rules.map((rule) => `${sides(rule)} ${countOf(rule).toFixed(2)}`);
  assert.deepEqual(counts.sort(), [
    "[X][X2] b [X] ||| [X][X2] B1 [X][X2] B2 [X] 0.33",
    "a [X] ||| A1 <gap> A2 [X2] 1.00",
    "a [X][X2] [X] ||| A1 [X][X2] A2 [X][X2] [X] 0.33",
    "a b [X] ||| A1 B1 A2 B2 [X] 0.33",
    "b [X] ||| B1 <gap> B2 [X2] 1.00",
  ]);
});

Deno.test("phrases have gaps only within a span that needs them, unless that is lifted", async () => {
  const pair = ["x y z a b", "X Y Z A1 B1 A2 B2", "0-0 1-1 2-2 3-3 3-5 4-4 4-6"] as const;
  const gapped = async (options: object) =>
    (await extract([[...pair]], options)).map(sides).filter((rule) => rule.includes("<gap>"));
  assert.deepEqual((await gapped({})).sort(), [
    "a [X] ||| A1 <gap> A2 [X2]",
    "b [X] ||| B1 <gap> B2 [X2]",
  ]);
  assert.ok((await gapped({ gapsAnywhere: true })).includes("x <gap> z [X] ||| X <gap> Z [X2]"));
});

Deno.test("the survey counts each configuration of figure 1, either way up", async () => {
  using folder = scratch();
  for (const [kind, pair] of Object.entries(FIGURE_1)) {
    const lines = [pair[2], upsideDown(pair)[2], "0-2 1-1 2-0 3-3", "0-0 2-0 1-1", ""];
    const survey = await surveyAlignments(folder.write("links", `${lines.join("\n")}\n`));
    const none = { insideOut: 0, crossSerial: 0, bonbon: 0 };
    assert.deepEqual(survey, { ...none, [kind]: 2, anyKind: 2, aligned: 4 });
  }
});

/** Whether straight and inverted joins of neighbours build a permutation (Wu 1997). */
function isBinarisable(order: number[]): boolean {
  return order.length === 1 || order.some((_, cut) => {
    const [left, right] = [order.slice(0, cut), order.slice(cut)];
    const apart = Math.max(...left) < Math.min(...right) || Math.min(...left) > Math.max(...right);
    return cut > 0 && apart && isBinarisable(left) && isBinarisable(right);
  });
}

Deno.test("a permutation holds an inside-out alignment exactly if no ITG derives it", async () => {
  const orders = fc.shuffledSubarray(positions(7), { minLength: 1 });
  await fc.assert(
    fc.property(orders, (order) => {
      const alignment = new Alignment(7, 7, order.map((target, source) => ({ source, target })));
      assert.equal(findConfigurations(alignment).length === 0, isBinarisable(order));
    }),
    { seed: 1, numRuns: 500 },
  );
});

const LENGTH = 6;

/** Every choice of one or two ranges that is within the limits and tight on these aligned words. */
function sideChoices(aligned: number[], fanOut: number, maxSpan: number, maxGap: number) {
  return positions(2 ** LENGTH).flatMap((mask) => {
    const bits = positions(LENGTH).map((i) => mask >> i & 1).join("");
    const blocks = [...bits.matchAll(/1+/g)]
      .map((run) => ({ start: run.index, end: run.index + run[0].length }));
    const words = positions(LENGTH).filter((i) => bits[i] === "1");
    const gap = positions(LENGTH).slice(words[0], words.at(-1)).filter((i) => bits[i] === "0");
    const fits = blocks.length > 0 && blocks.length <= fanOut && words.length <= maxSpan &&
      gap.length <= maxGap && (gap.length === 0 || gap.some((i) => aligned.includes(i))) &&
      blocks.every(({ start, end }) => aligned.includes(start) && aligned.includes(end - 1));
    return fits ? [{ words, blocks }] : [];
  });
}

Deno.test("initial phrases are the consistent pairs among all sets of words", async () => {
  const position = fc.nat(LENGTH - 1), blocks = fc.constantFrom(1, 2);
  const links = fc.array(fc.record({ source: position, target: position }), { maxLength: 7 });
  const size = fc.integer({ min: 1, max: LENGTH });
  await fc.assert(
    fc.property(links, fc.tuple(blocks, blocks), size, size, (links, fanOut, maxSpan, maxGap) => {
      const sources = sideChoices(links.map((l) => l.source), fanOut[0], maxSpan, maxGap);
      const targets = sideChoices(links.map((l) => l.target), fanOut[1], maxSpan, maxGap);
      const expected = sources.flatMap((s) =>
        targets
          .filter((t) =>
            links.every((l) => s.words.includes(l.source) === t.words.includes(l.target))
          )
          .map((t) => JSON.stringify({ source: s.blocks, target: t.blocks }))
      );
      const alignment = new Alignment(LENGTH, LENGTH, links);
      const found = findPhrases(alignment, [{ start: 0, end: LENGTH }], {
        fanOut,
        maxSpan,
        maxGap,
      });
      assert.deepEqual(found.map((phrase) => JSON.stringify(phrase)).sort(), expected.sort());
    }),
    { seed: 2, numRuns: 500 },
  );
});
