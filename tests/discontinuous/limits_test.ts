import assert from "node:assert/strict";
import { Decoder } from "../../src/translate/decoder.ts";
import { FIGURE_2, FLAT_LM, GLUE, modelOf } from "./support.ts";

Deno.test("the limits on span and gap are inclusive", async () => {
  const model = await modelOf(FIGURE_2);
  const parses = (limits: object) =>
    new Decoder(model, limits).translate("a a a b c c c d").warnings.length === 0;
  assert.deepEqual([6, 5].map((maxGappedSpan) => parses({ maxGappedSpan })), [true, false]);
  assert.deepEqual([3, 2].map((maxGap) => parses({ maxGap })), [true, false]);
  assert.throws(() => parses({ maxGap: 101 }), RangeError);
});

Deno.test("an item with a gap keeps only its best edges", async () => {
  const model = await modelOf([
    ...GLUE,
    "a [X] ||| A [Y] ||| 1 |||",
    "c [X] ||| C [Y] ||| 1 |||",
    "a <gap> c [X] ||| third [G] ||| 0.2 |||",
    "[X][Y] <gap> c [X] ||| first [X][Y] [G] ||| 0.9 ||| 0-1",
    "a <gap> [X][Y] [X] ||| second [X][Y] [G] ||| 0.5 ||| 2-1",
    "[X][Y] <gap> [X][Y] [X] ||| third [X][Y] [X][Y] [G] ||| 0.2 ||| 0-1 2-2",
    "[X][G] b [X][G] [X] ||| [X][G] [X] ||| 1 ||| 0-0 2-0",
  ]);
  for (const maxGappedEdges of [1, 2, 3, 4]) {
    const { nBest } = new Decoder(model, { maxGappedEdges, nBest: 9 }).translate("a b c");
    assert.deepEqual(
      nBest.map(({ tokens }) => tokens[0]),
      ["first", "second", "third", "third"].slice(0, maxGappedEdges),
    );
  }
});

Deno.test("the cell that survives is the best with the words around it", async () => {
  const model = await modelOf([
    ...GLUE,
    ...["a", "b", "d"].map((word) => `${word} [X] ||| ${word} [X] ||| 0.5 |||`),
    "c [X] ||| c [X] ||| 0.01 |||",
    "a <gap> c [X] ||| ac [G] ||| 0.3 |||",
    "a <gap> d [X] ||| ad [G] ||| 0.9 |||",
    "[X][G] [X][S] [X][G] [X] ||| [X][G] [X][S] [X] ||| 1 ||| 0-0 2-0 1-1",
    "b [X] ||| b [S] ||| 0.5 |||",
    "b c [X] ||| b c [S] ||| 0.005 |||",
  ], FLAT_LM);
  const gapped = (maxGappedCells: number) =>
    new Decoder(model, { maxGappedCells, nBest: 2 }).translate("a b c d").nBest.map((a) => a.text);
  assert.deepEqual(gapped(1), ["ac b d", "a b c d"]);
  assert.deepEqual(gapped(2), ["ac b d", "ad b c"]);
});
