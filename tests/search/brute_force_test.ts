import assert from "node:assert/strict";
import * as fc from "fast-check";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { bruteForce, loadPlainModel, plainModel, plainSentence } from "../support/random_model.ts";

type Entry = { text: string; score: number };

function assertSameList(found: Entry[], expected: Entry[]) {
  assert.equal(found.length, expected.length);
  const close = (a: Entry, b: Entry) => assert.ok(Math.abs(a.score - b.score) < 1e-3);
  found.forEach((entry, i) => close(entry, expected[i]));
  // Ties may come in either order, so texts are compared after sorting by text.
  const byText = (list: Entry[]) =>
    list.toSorted((a, b) => a.text.localeCompare(b.text) || a.score - b.score);
  const sorted = byText(expected);
  byText(found).forEach((entry, i) => {
    assert.equal(entry.text, sorted[i].text);
    close(entry, sorted[i]);
  });
}

for (const parser of ["cyk+", "scope3"] as const) {
  Deno.test(`unpruned k-best lists with ${parser} equal brute-force enumeration`, async () => {
    let derivations = 0;
    await fc.assert(
      fc.asyncProperty(plainModel, plainSentence, async (plain, tokens) => {
        const expected = bruteForce(plain, tokens);
        fc.pre(expected !== undefined);
        derivations += expected.length;
        const model = await loadPlainModel(plain);
        const options = { parser, popLimit: EXHAUSTIVE_POP_LIMIT, nBest: 10_000 };
        const list = (distinct: boolean) =>
          new Decoder(model, { ...options, distinct }).translate(tokens.join(" ")).nBest;
        assertSameList(list(false), expected);
        assertSameList(
          list(true),
          [...Map.groupBy(expected, (e) => e.text).values()].map((e) => e[0]),
        );
      }),
      { seed: parser.length, numRuns: 80 },
    );
    assert.ok(derivations > 2000, `only ${derivations} derivations were compared`);
  });
}

Deno.test("a pruned search returns real derivations, scored as their features say", async () => {
  await fc.assert(
    fc.asyncProperty(plainModel, plainSentence, fc.nat(5), async (plain, tokens, pops) => {
      const all = bruteForce(plain, tokens);
      fc.pre(all !== undefined);
      const model = await loadPlainModel(plain);
      const decoder = new Decoder(model, { popLimit: pops + 1, nBest: 5 });
      for (const { text, score, features } of decoder.translate(tokens.join(" ")).nBest) {
        assert.ok(all.some((entry) => entry.text === text && Math.abs(entry.score - score) < 1e-3));
        const total = features.reduce((sum, value, i) => sum + value * model.weights[i], 0);
        assert.ok(Math.abs(total - score) < 1e-3);
      }
    }),
    { seed: 3, numRuns: 80 },
  );
});
