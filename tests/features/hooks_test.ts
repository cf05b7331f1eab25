import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadModel, translate, TranslationStream } from "../../mod.ts";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { train } from "../../train.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import {
  type Application,
  bruteForce,
  loadPlainModel,
  plainModel,
  plainSentence,
} from "../support/random_model.ts";
import { writeToy } from "../support/toy_model.ts";
import { arbitrary } from "./modules/arbitrary.ts";

const ARBITRARY = `${ROOT}tests/features/modules/arbitrary.ts`;
const LINES = [
  ...Deno.readTextFileSync(`${ROOT}examples/corpus/dev.de`).split("\n"),
  "Der Wolpertinger schläft.",
];

/** What the two hooks of rules should add, from the oracle's own account of a rule and its place. */
const ruleAndEdge =
  (tokens: string[]) => ({ label, source, target, start, end, positions }: Application) => {
    const words = target.filter((symbol) => !/^[[<]/.test(symbol)),
      arity = source.filter((s) => s[0] === "[").length;
    return 0.7 * arbitrary(label, source, target) + 1.1 * arbitrary(words, start, end, positions) -
      0.3 * arbitrary(tokens[start - 1] ?? "", arity);
  };

for (const parser of ["cyk+", "scope3"] as const) {
  Deno.test(`with all three hooks, unpruned lists by ${parser} equal brute-force enumeration`, async () => {
    let compared = 0;
    const property = fc.asyncProperty(
      plainModel,
      plainSentence,
      fc.boolean(),
      async (plain, tokens, rescores) => {
        const all = bruteForce(plain, tokens, ruleAndEdge(tokens));
        fc.pre(all !== undefined && all.length > 0);
        const weights = [{ name: "OfCandidate", values: [rescores ? 0.4 : 0] }];
        const model = await loadPlainModel(plain, { features: [ARBITRARY], weights });
        const options = { parser, popLimit: EXHAUSTIVE_POP_LIMIT, nBest: 10_000 };
        const { nBest } = new Decoder(model, options).translate(tokens.join(" "));
        const expected = !rescores ? all : [...Map.groupBy(all, ({ text }) => text).values()]
          .map(([{ text, score }]) => ({
            score: score + 0.4 * arbitrary(tokens, text.split(" ").filter(Boolean)),
          }))
          .sort((a, b) => b.score - a.score);
        assert.equal(nBest.length, expected.length);
        nBest.forEach(({ score, features }, i) => {
          assert.ok(
            Math.abs(score - expected[i].score) < 1e-3,
            `${score} is not ${expected[i].score}`,
          );
          assert.ok(
            Math.abs(features.reduce((sum, x, at) => sum + x * model.weights[at], 0) - score) <
              1e-3,
          );
        });
        compared += nBest.length;
      },
    );
    await fc.assert(property, { seed: parser.length, numRuns: 50 });
    assert.ok(compared > 1000, `only ${compared} derivations were compared`);
  });
}

Deno.test("a source-word penalty gives the same totals built in, and as a module by each hook", async (t) => {
  using folder = scratch();
  const hooks = [
    "rule: ({ sourceWords }) => -sourceWords.length",
    "edge: (_, { positions }) => -positions.length",
  ].map((hook, i) =>
    folder.write(`${i}.ts`, `export default { name: "SourceWordPenalty", weights: [0], ${hook} };`)
  );
  const corpus = {
    source: `${ROOT}examples/corpus/train.de`,
    target: `${ROOT}examples/corpus/train.en`,
  };
  await train({ ...corpus, grammar: "discontinuous", out: `${folder.path}/gaps`, threads: 1 });
  for (const path of [undefined, `${folder.path}/gaps`]) {
    await t.step(path ? "with gaps" : "without gaps", async () => {
      const weights = { SourceWordPenalty: 0.25 }, options = { derivations: true, popLimit: 1000 };
      const plain = await loadModel(path);
      const models = await Promise.all(
        ["SourceWordPenalty", ...hooks].map((name) =>
          loadModel(path, { features: [name], weights })
        ),
      );
      for (const line of LINES) {
        const { text, score, source } = translate(plain, line, options);
        for (const found of models.map((model) => translate(model, line, options))) {
          assert.deepEqual([found.text, found.features!.SourceWordPenalty], [text, [
            0 - source!.length,
          ]]);
          assert.ok(Math.abs(found.score - (score - 0.25 * source!.length)) < 1e-4);
        }
      }
    });
  }
});

Deno.test("a bonus at one place wins there, though the beams would have dropped its rule", async () => {
  using folder = scratch();
  const rules = "haus [X] ||| house [X] ||| 1 ||| 0-0\nhaus [X] ||| man [X] ||| 1e-30 ||| 0-0\n";
  const second = folder.write(
    "second.ts",
    `export default { name: "Second", weights: [200],
      edge: ({ targetWords }, { positions }) => Number(targetWords[0] === "man" && positions[0] === 1) };`,
  );
  const model = await loadModel(writeToy(folder, { rules }), { features: [second] });
  assert.equal(translate(model, "haus haus haus", { popLimit: 1 }).text, "house man house");
});

Deno.test("a candidate comes with its derivation and its links, and can overturn the search", async () => {
  using folder = scratch();
  const module = folder.write(
    "home.ts",
    `const rules = (node) => [node.rule.target.join(" "), ...node.children.flatMap(rules)];
    export default { name: "Home", weights: [5, 5], candidate: ({ source, tokens, alignment, derivation }) => [
      alignment.filter(([i, j]) => source[i] === "haus" && tokens[j] === "home").length,
      rules(derivation).filter((target) => target === "home").length,
    ] };`,
  );
  const ini = writeToy(folder), options = { nBest: 2 };
  const [house, home] = translate(await loadModel(ini), "das haus", options).nBest;
  const [best] = translate(await loadModel(ini, { features: [module] }), "das haus", options).nBest;
  assert.deepEqual([house.text, best.text, best.features.Home], ["the house", "the home", [1, 1]]);
  assert.ok(Math.abs(best.score - home.score - 10) < 1e-6);
  const idle = await loadModel(ini, { features: [module], weights: { Home: [0, 0] } });
  assert.deepEqual(
    translate(idle, "das haus", options).nBest.map(({ features }) => features.Home),
    [[0, 0], [1, 1]],
  );
});

async function assertSameAsThisThread(settings: { threads: number; device: "cpu" | "gpu" }) {
  const model = await loadModel(undefined, { features: [ARBITRARY] }),
    options = { nBest: 5, derivations: true };
  const stream = ReadableStream.from(LINES).pipeThrough(
    new TranslationStream(model, { ...options, ...settings }),
  );
  assert.deepEqual(
    await Array.fromAsync(stream),
    LINES.map((line) => translate(model, line, options)),
  );
}

Deno.test("workers give a module's features the same lists", () =>
  assertSameAsThisThread({ threads: 3, device: "cpu" }));
testWithGpu(
  "the GPU gives a module's features the same lists",
  () => assertSameAsThisThread({ threads: 1, device: "gpu" }),
);
