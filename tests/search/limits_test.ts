import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Plan } from "../../src/search/layout.ts";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadPlainModel, ngrams, type PlainRule } from "../support/random_model.ts";

const X = { label: "X" },
  [LM] = await fc.sample(ngrams.filter((lm) => lm.size > 30), { seed: 3, numRuns: 1 });

/** Every derivation has the same score without the language model, so no surprisal tells them apart. */
function flatModel(lmWeight: number) {
  const words = [["u"], ["v"], ["w"], ["u", "w"]].map((target): PlainRule => ({
    ...X,
    source: ["a"],
    target,
    probability: 1,
  }));
  const pairs = [[0, 1], [1, 0]].map((target): PlainRule => ({
    ...X,
    source: [X, X],
    target,
    probability: 1,
  }));
  return loadPlainModel({
    rules: [...words, ...pairs],
    lms: [LM],
    weights: { table: 0, word: 0, lms: [lmWeight] },
  });
}

Deno.test("the pop limit bounds the work even where all derivations tie", async () => {
  for (const lmWeight of [0, 1]) {
    const decoder = new Decoder(await flatModel(lmWeight), { popLimit: 2 }), line = "a ".repeat(30);
    const chart = decoder.search.newChart();
    decoder.steps(line, chart).next();
    const plan = chart.plan.slice(),
      { text, warnings, candidates } = decoder.translate(line);
    assert.ok(text.split(" ").length >= 30 && warnings.length === 0);
    assert.ok(candidates <= plan[Plan.EdgeCount] + plan[Plan.NodeCount] * 3 * plan[Plan.SweepSize]);
  }
});

Deno.test("a list is filled by wider searches, unless short lists are allowed", async () => {
  const model = await flatModel(1), line = "a a a";
  const length = (options: object) =>
    new Decoder(model, { nBest: 1000, distinct: true, popLimit: 100, ...options }).translate(line)
      .nBest.length;
  const all = length({ popLimit: EXHAUSTIVE_POP_LIMIT });
  assert.ok(length({ popLimit: 1, shortLists: true }) < length({ popLimit: 1 }));
  assert.equal(length({}), all);
});

Deno.test("a kernel that stops dead refuses one line, and the next is translated", async () => {
  const decoder = new Decoder(await flatModel(1)), { kernel } = decoder.search.cpu;
  const expected = decoder.translate("a a a");
  // A request for more memory than it can have stops it, as a search too wide for it would.
  kernel.exports = { ...kernel.exports, searchPlan: () => kernel.exports.reserveWords(2 ** 28) };
  assert.match(decoder.translate("a a a").error!, /ran out of memory; lower the pop limit/);
  assert.deepEqual(decoder.translate("a a a"), expected);
});

Deno.test("a trap that is no lack of memory is reported as our fault, and the kernel recovers", async () => {
  const decoder = new Decoder(await flatModel(1)), { kernel } = decoder.search.cpu;
  const expected = decoder.translate("a a a"), { exports } = kernel;
  kernel.exports = { ...exports, searchPlan: () => exports.searchPlan(2 ** 30, false) };
  assert.throws(() => decoder.translate("a a a"), /out of bounds.*a bug in Chartloom/);
  assert.deepEqual(decoder.translate("a a a"), expected);
});
