import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Model } from "../../src/model/model.ts";
import { Kernel } from "../../src/search/cpu/kernel.ts";
import { stateLayout } from "../../src/search/layout.ts";
import { Forest } from "../../src/search/parse/forest.ts";
import { Parser } from "../../src/search/parse/parser.ts";
import { makeSentence } from "../../src/search/parse/sentence.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { DATA, testWithData } from "../support/environment.ts";
import { loadPlainModel, plainModel, type PlainRule } from "../support/random_model.ts";

/** Returns the number of edges. */
function assertSameForests(model: Model, sentences: string[][]) {
  const [first, second] = (["cyk+", "scope3"] as const).map((parserName) => {
    const kernel = new Kernel(model, stateLayout(model, false));
    const parser = new Parser(kernel, parserName), forest = new Forest(kernel);
    return sentences.flatMap((tokens) => {
      forest.clear(Infinity, Infinity);
      parser.parse(makeSentence(model.grammar, tokens), forest);
      const name = (n: number) => `${forest.labelOf(n)}:${forest.startOf(n)}-${forest.endOf(n)}`;
      return Array.from({ length: forest.edgeCount }, (_, edge) => {
        const tails = Array.from({ length: forest.rankOf(edge) }, (_, i) => forest.tailOf(edge, i));
        return `${forest.groupOf(edge)} ${[forest.headOf(edge), ...tails].map(name)}`;
      }).sort();
    });
  });
  assert.deepEqual(first, second);
  return first.length;
}

Deno.test("CYK+ and scope-3 parsing build the same forest on random grammars", async () => {
  const tokens = fc.array(fc.constantFrom("a", "b", "c", "new"), { minLength: 3, maxLength: 9 });
  let edges = 0;
  await fc.assert(
    fc.asyncProperty(plainModel, tokens, async (plain, sentence) => {
      edges += assertSameForests(await loadPlainModel(plain), [sentence]);
    }),
    { seed: 5, numRuns: 60 },
  );
  assert.ok(edges > 3000, `only ${edges} edges`);
});

testWithData("they build the same forest under a real string-to-tree grammar", async () => {
  const model = await loadModel(`${DATA}/moses/tree-en-de/moses.ini`);
  const lines = Deno.readTextFileSync(`${DATA}/multi30k/test.en`).split("\n", 4);
  assert.ok(assertSameForests(model, lines.map((line) => line.split(" "))) > 10_000);
});

Deno.test("a span is kept as the child of a rule that alone translates the word after it", async () => {
  const X = { label: "X" },
    rule = (source: PlainRule["source"], target: PlainRule["target"], probability: number) => ({
      ...X,
      source,
      target,
      probability,
    });
  // "c" has no rule of its own, and "a b" is best translated whole.
  const rules = [
    rule(["a"], ["u"], 0.1),
    rule(["b"], ["u"], 0.1),
    rule(["a", "b"], ["v"], 1),
    rule(["a", "b", "c"], ["u", "u", "u"], 0.001),
    rule([X, "c"], [0, "w"], 1),
  ];
  const lm = new Map(
    ["<unk>", "<s>", "</s>", "u", "v", "w"].map((word) => [word, { probability: -1, backoff: 0 }]),
  );
  const model = await loadPlainModel({
    rules,
    lms: [lm],
    weights: { table: 0.01, word: 0, lms: [0.01] },
  });
  for (const parser of ["cyk+", "scope3"] as const) {
    assert.equal(new Decoder(model, { parser, popLimit: 150 }).translate("a b c").text, "v w");
  }
});
