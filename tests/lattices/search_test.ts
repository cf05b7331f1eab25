import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { DerivationNode } from "../../src/model/derivation.ts";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { withPool } from "../../src/translate/stream/pool.ts";
import type { Alternative } from "../../src/translate/translation.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { bruteForce, loadPlainModel, plainModel } from "../support/random_model.ts";
import { TOY, writeToy } from "../support/toy_model.ts";
import { type Arc, pathsOf, plf } from "./support.ts";

const WEIGHT = 0.7;
const WEIGHTED = {
  features: ["InputFeature"],
  weights: [{ name: "InputFeature", values: [WEIGHT] }],
};
const EXACT = { popLimit: EXHAUSTIVE_POP_LIMIT, inputFormat: "plf" } as const;

const lattice = (...words: string[]) =>
  fc.array(
    fc.array(
      fc.tuple(fc.constantFrom(...words), fc.integer({ min: 1, max: 100 }), fc.nat(2)),
      { minLength: 1, maxLength: 3 },
    ),
    { minLength: 2, maxLength: 4 },
  ).map((nodes) =>
    nodes.map((arcs, from) =>
      arcs.map(([word, score, more]): Arc => [
        word,
        score / 100,
        Math.min(1 + more, nodes.length - from),
      ])
    )
  );
const anyLattice = lattice("a", "b", "c", "a b", "new", "*EPS*");

const near = (a: number, b: number) => assert.ok(Math.abs(a - b) < 1e-3, `${a} is not ${b}`);

function assertBestOfPaths(found: { text: string; score: number }, nodes: Arc[][], by: Decoder) {
  const each = pathsOf(nodes).map(({ words, logScore }) => {
    const { text, score } = by.translate(words.join(" "));
    return { text, score: score + WEIGHT * logScore };
  });
  near(found.score, Math.max(...each.map(({ score }) => score)));
  assert.ok(each.some(({ text, score }) => text === found.text && found.score - score < 1e-3));
}

/** The source words that a derivation's rules have, in their order. */
function wordsOf({ rule, children }: DerivationNode): string[] {
  const rest = [...children];
  return rule.source.flatMap((symbol) =>
    symbol[0] === "[" ? wordsOf(rest.shift()!) : symbol[0] === "<" ? [] : symbol
  );
}

Deno.test("a lattice gives the best result of its paths", async () => {
  const lattices = fc.array(anyLattice, { minLength: 4, maxLength: 4 });
  const property = fc.asyncProperty(plainModel, lattices, async (plain, all) => {
    const model = await loadPlainModel(plain, WEIGHTED);
    const decoder = new Decoder(model, { ...EXACT, nBest: 5, derivations: true });
    for (const nodes of all) {
      const found = decoder.translate(plf(nodes));
      assertBestOfPaths(found, nodes, decoder);
      const paths = pathsOf(nodes).map(({ words }) => words.join(" "));
      for (const { score, features, source = found.source, derivation } of found.nBest) {
        near(features.reduce((sum, value, i) => sum + value * model.weights[i], 0), score);
        assert.ok(paths.includes(source.join(" ")));
        assert.deepEqual(wordsOf(derivation!), source);
      }
    }
  });
  await fc.assert(property, { seed: 32, numRuns: 30 });
});

Deno.test("its whole list is that of its paths by brute force, under either parser", async () => {
  let entries = 0;
  const parser = fc.constantFrom("cyk+", "scope3");
  const words = lattice("a", "b", "c");
  const property = fc.asyncProperty(plainModel, words, parser, async (plain, nodes, parser) => {
    const lists = pathsOf(nodes).map(({ words, logScore }) =>
      bruteForce(plain, words)?.map(({ score }) => score + WEIGHT * logScore)
    );
    fc.pre(!lists.includes(undefined) && lists.flat().length < 3000);
    const expected = (lists as number[][]).flat().sort((a, b) => b - a);
    const model = await loadPlainModel(plain, WEIGHTED);
    const { nBest } = new Decoder(model, { ...EXACT, parser, nBest: 3000 }).translate(plf(nodes));
    assert.equal(nBest.length, expected.length);
    nBest.forEach(({ score }, i) => near(score, expected[i]));
    entries += expected.length;
  });
  await fc.assert(property, { seed: 33, numRuns: 25 });
  assert.ok(entries > 1000, `only ${entries} derivations were compared`);
});

testWithGpu("the GPU too gives the best result of its paths", async () => {
  const lattices = await fc.sample(anyLattice, { seed: 34, numRuns: 24 });
  for (const plain of await fc.sample(plainModel, { seed: 35, numRuns: 2 })) {
    const model = await loadPlainModel(plain, WEIGHTED);
    const options = { ...EXACT, popLimit: 1000, nBest: 3, shortLists: true };
    const decoder = new Decoder(model, options), exact = new Decoder(model, EXACT);
    await withPool(model, { ...options, device: "gpu", threads: 1 }, undefined, async (pool) => {
      const all = await Promise.all(lattices.map((nodes) => pool.translate(plf(nodes))));
      all.forEach((found, i) => {
        assertBestOfPaths(found, lattices[i], exact);
        assert.deepEqual(found, decoder.translate(plf(lattices[i])));
      });
      assert.ok(pool.gpuStats.candidates > 0);
    });
  }
});

Deno.test("raw text in a lattice comes out as the plain line does", async () => {
  const model = await loadModel(), options = { nBest: 3, derivations: true };
  const plain = new Decoder(model, options);
  const decoder = new Decoder(model, { ...options, inputFormat: "plf" });
  const lines = Deno.readTextFileSync(`${ROOT}examples/input.de`).trim().split("\n");
  for (
    const line of [
      ...lines,
      "Der 3. Hund sieht %s und ca. 3,5 Katzen.",
      "„Anna’s Hundehaus“, sagt er.",
    ]
  ) {
    const nodes = line.split(" ").map((word): Arc[] => [[word, 1, 1]]);
    const expected = plain.translate(line);
    assert.equal(JSON.stringify(decoder.translate(plf(nodes))), JSON.stringify(expected));
    // A hopeless rival makes it a true lattice.
    const found = decoder.translate(plf(nodes.with(1, [["Qq Qq Qq Qq", 0, 1], ...nodes[1]])));
    const shown = ({ text, score, alignment, derivation }: Alternative) => ({
      text,
      score,
      alignment,
      derivation,
    });
    assert.deepEqual(shown(found.nBest[0]), shown(expected.nBest[0]));
    assert.deepEqual(found.source, expected.source);
  }
});

Deno.test("the work grows with the arcs, and not with the paths", async () => {
  const decoder = new Decoder(await loadModel(), { inputFormat: "plf" });
  const pairs = [["der", "die"], ["Hund", "Katze"], ["sieht", "sucht"], ["den", "die"], [
    "Mann",
    "Frau",
  ]];
  const workFor = (length: number, width: number) => {
    const chart = decoder.search.newChart();
    const nodes = Array.from(
      { length },
      (_, at) => pairs[at % 5].slice(0, width).map((word): Arc => [word, 0.5, 1]),
    );
    const steps = decoder.steps(plf(nodes), chart);
    while (!steps.next(false).done);
    return [chart.forest.edgeCount, chart.candidateCount];
  };
  const [one, half, whole] = [workFor(30, 1), workFor(15, 2), workFor(30, 2)];
  // Twice the words give four times the spans, and each twice the ways to divide it.
  whole.forEach((count, i) => {
    assert.ok(count > one[i] && count < 4 * one[i], `${count} for 2^30 paths, ${one[i]} for one`);
    assert.ok(count < 8 * half[i], `${count} for 2^30 paths, ${half[i]} for 2^15`);
  });
});

Deno.test("a span is as wide as its shortest path, and pieces follow the arcs", async () => {
  using folder = scratch();
  const limited = async (span: number, glue = TOY.glue) =>
    new Decoder(
      await loadModel(
        writeToy(folder, { "moses.ini": TOY["moses.ini"].replace("10", `${span}`), glue }),
      ),
      { inputFormat: "plf" },
    );
  // The three words lie five nodes apart.
  const line = plf([
    [["des", 1, 3], ["x", 0.1, 1]],
    [["x", 1, 1]],
    [["x", 1, 1]],
    [["mann", 1, 1]],
    [["haus", 1, 1]],
  ]);
  assert.equal((await limited(3)).translate(line).text, "the house of the man");
  assert.equal((await limited(2)).translate(line).text, "des man house");
  const { text, warnings } = (await limited(3, TOY.glue.split("\n")[2])).translate(line);
  assert.equal(text, "the house of the man");
  assert.match(warnings[0], /pieces were joined/);
});
