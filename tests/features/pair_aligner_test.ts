import assert from "node:assert/strict";
import * as fc from "fast-check";
import { PairAligner } from "../../src/features/pair_aligner.ts";
import { loadModel } from "../../src/translate/load_model.ts";

const model = await loadModel();
const withoutDictionary = {
  ...model,
  features: model.features.filter(({ kind }) => kind !== "Guess"),
};

function linked(aligner: PairAligner, source: string, target: string): string {
  const [from, to] = [source.split(" "), target.split(" ")];
  return aligner.align(from, to).map(([i, j]) => `${from[i]}=${to[j]}`).join(" ");
}

Deno.test("known words are linked across a reordering, and unknown ones take what is left", () => {
  for (const aligner of [new PairAligner(model), new PairAligner(withoutDictionary)]) {
    assert.equal(
      linked(aligner, "im Garten schläft der Igel .", "the hedgehog sleeps in the garden .")
        .match(/(Garten|Igel)=\S+/g)!.join(" "),
      "Garten=garden Igel=hedgehog",
    );
  }
});

Deno.test("words that no model knows are linked by their spelling, and else by their place", () => {
  const aligner = new PairAligner(model);
  assert.equal(
    linked(aligner, "Kamera 17 Giraffen", "giraffes 17 camera"),
    "Kamera=camera 17=17 Giraffen=giraffes",
  );
  assert.equal(linked(aligner, "aa bb cc", "xx yy zz"), "aa=xx bb=yy cc=zz");
});

Deno.test("links lie inside the pair, in order, whatever was aligned before", () => {
  const used = new PairAligner(model);
  const words = fc.constantFrom("der", "Hund", "im", "Garten", "the", "dog", "<s>", "", "x", ".");
  const side = fc.array(words, { maxLength: 300, size: "medium" });
  fc.assert(
    fc.property(side, side, (source, target) => {
      const links = used.align(source, target);
      assert.ok(links.every(([i, j]) => i in source && j in target));
      assert.deepEqual(links, links.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]));
      assert.deepEqual(links, new PairAligner(model).align(source, target));
    }),
    { seed: 1, numRuns: 40 },
  );
});
