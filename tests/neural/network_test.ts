import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Consensus } from "../../src/features/neural/consensus.ts";
import { CpuScorer } from "../../src/features/neural/cpu.ts";
import { Query, SCORE_BITS, Special } from "../../src/features/neural/network.ts";
import { Affiliation, Queries } from "../../src/features/neural/queries.ts";
import { addSource, addTarget, View } from "../../src/features/neural/views.ts";
import type { Derivation } from "../../src/model/derivation.ts";
import { Clustering } from "../../src/train/neural/classes.ts";
import { CpuEngine } from "../../src/train/neural/cpu_engine.ts";
import { StepBuilder } from "../../src/train/neural/steps.ts";
import { ROOT } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { logProbabilities, smallCase } from "./reference.ts";

Deno.test("the integer scores are those of the formula", () => {
  for (let seed = 1; seed <= 5; seed++) {
    const { parameters, values, queries } = smallCase(seed);
    const scores = new CpuScorer({ cells: parameters.quantise(values) }).score(queries.request());
    logProbabilities(parameters, values, queries).forEach((expected, i) => {
      assert.ok(
        Math.abs(scores[i] * Math.LN2 / 2 ** SCORE_BITS - expected) < 0.05 + 0.01 * -expected,
        `${seed}: ${i}`,
      );
    });
  }
});

Deno.test("a scorer's cache changes no score", () => {
  const { parameters, values } = smallCase(1), cells = parameters.quantise(values);
  const used = new CpuScorer({ cells });
  for (let seed = 1; seed <= 30; seed++) {
    const request = smallCase(seed, 10).queries.request();
    assert.deepEqual(used.score(request), new CpuScorer({ cells }).score(request));
  }
});

Deno.test("every gradient is that of finite differences", async () => {
  const { parameters, values, queries } = smallCase(7, 2),
    builder = new StepBuilder(parameters, queries.count);
  using engine = new CpuEngine(builder.size, builder.scratchSize, 1);
  engine.write(0, values);
  await engine.run(
    builder.build(queries, { learning: 0, inputDropout: 0, hiddenDropout: 0, seed: 0 }),
  );
  const gradients = await engine.read(parameters.size, parameters.size),
    doubles = Float64Array.from(values);
  const loss = (at: number, step: number) =>
    -logProbabilities(parameters, doubles.with(at, doubles[at] + step), queries).reduce((a, b) =>
      a + b
    );
  const { windowWeights, historyWeights, classOutputs, wordOutputs, size } = parameters;
  const edges = [
    0,
    12 * 16,
    windowWeights,
    ...historyWeights,
    classOutputs,
    wordOutputs[4].address,
    size,
  ];
  edges.slice(1).forEach((end, part) => {
    let felt = 0;
    for (let at = edges[part]; at < end; at += Math.ceil((end - edges[part]) / 60) | 1) {
      const expected = (loss(at, 1e-6) - loss(at, -1e-6)) / 2e-6;
      assert.ok(
        Math.abs(gradients[at] - expected) < 1e-3 * (1 + Math.abs(expected)),
        `${at}: ${gradients[at]}, ${expected}`,
      );
      if (Math.abs(expected) > 0.01) felt++;
    }
    assert.ok(felt > 2, `part ${part} was hardly tested`);
  });
});

/** Prints the parameters after some steps with dropout. The driver stays out of the test runner. */
async function stepsOn(engine: string) {
  const program = `
    import { smallCase } from "${ROOT}tests/neural/reference.ts";
    import { CpuEngine } from "${ROOT}src/train/neural/cpu_engine.ts";
    import { GpuEngine } from "${ROOT}src/train/neural/gpu_engine.ts";
    import { StepBuilder } from "${ROOT}src/train/neural/steps.ts";
    const { parameters, values, queries } = smallCase(3, 30), builder = new StepBuilder(parameters, queries.count);
    const { size, scratchSize } = builder, engine = ${engine};
    engine.write(0, values);
    await new Promise((resolve) => setTimeout(resolve, 500));
    for (let seed = 0; seed < 3; seed++) {
      await engine.run(builder.build(queries, { learning: 0.001, inputDropout: 0.15, hiddenDropout: 0.2, seed }));
    }
    console.log(JSON.stringify([...await engine.read(0, values.length)].map((value, at) => value - values[at])));
    engine[Symbol.dispose]();`;
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--ext=js", program],
  }).output();
  assert.ok(stdout.length > 0, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout)) as number[];
}

Deno.test("steps of training give the same bytes on any threads", async () => {
  assert.deepEqual(
    await stepsOn("new CpuEngine(size, scratchSize, 3)"),
    await stepsOn("new CpuEngine(size, scratchSize, 1)"),
  );
});

testWithGpu("the GPU takes the steps that the CPU takes", async () => {
  const cpu = await stepsOn("new CpuEngine(size, scratchSize, 1)");
  const gpu = await stepsOn("await GpuEngine.open({ size, needsHardware: false })");
  const [size, difference] = [cpu, cpu.map((change, at) => change - gpu[at])].map((changes) =>
    Math.hypot(...changes)
  );
  assert.ok(size > 0.1 && difference < 0.01 * size, `${difference} of ${size}`);
});

Deno.test("the queries of a pair in each view, with equal ones shared", () => {
  const affiliation = new Affiliation(), { Edge, Nothing } = Special;
  affiliation.begin(3, 2);
  affiliation.link(1, 1);
  affiliation.finish(3, 2);
  const jump = (distance: number, skipped: number) => Special.Size + 3 * (distance + 4) + skipped;
  const [first, last] = [jump(2, 1), jump(2, 0)];
  // By head: a window, the word and its history.
  const expected = {
    Joint: [
      [[1, 20, Edge, Edge], [1, 21, 20, Edge], [2, Edge, 21, 20]],
      [[0, Edge, 20, 21], [1, 20, 21, Edge], [1, 21, Edge, Edge]],
      [Nothing, 21, Nothing].map((word, at) => [at, word, Edge, Edge]),
    ],
    SourceOrder: [
      [[0, Nothing, Edge, Edge], [1, 21, Nothing, Edge], [2, Nothing, 21, Nothing], [
        2,
        Edge,
        Nothing,
        21,
      ]],
      [[0, Edge, Nothing, 21], [0, Nothing, 21, Nothing], [1, 21, Nothing, Edge], [
        2,
        Nothing,
        Edge,
        Edge,
      ]],
    ],
    Jumps: [
      [[0, first, Edge, Edge], [1, last, first, Edge], [2, Edge, last, first]],
      [[0, Edge, first, last], [0, first, last, Edge], [1, last, Edge, Edge]],
    ],
    Prose: [
      [[0, 20, Edge, Edge], [0, 21, 20, Edge], [0, Edge, 21, 20]],
      [[0, Edge, 20, 21], [0, 20, 21, Edge], [0, 21, Edge, Edge]],
    ],
  };
  for (const [name, heads] of Object.entries(expected)) {
    const queries = new Queries({ window: 3, history: 2 }, true), view = View[name];
    const ask = (word: number) => addTarget(view, queries, [20, word], 2, affiliation);
    addSource(view, queries, [10, 11, 12]);
    ask(21);
    assert.deepEqual(
      [...queries.windows.view()],
      view === View.Prose ? [Edge, Nothing, Edge] : [Edge, 10, 11, 10, 11, 12, 11, 12, Edge],
    );
    const own = queries.count, records = [...queries.records.view()];
    assert.deepEqual(
      Array.from({ length: own }, (_, i) => records.slice(5 * i, 5 * i + 5))
        .sort((a, b) => a[Query.Head] - b[Query.Head]),
      heads.flatMap((rows, head) => rows.map((row) => [head, ...row])),
      name,
    );
    for (let word = 30; word < 1000; word++) ask(word);
    const { count } = queries;
    ask(21);
    assert.equal(queries.count, count);
    assert.deepEqual(queries.asked.view().slice(-own), queries.asked.view().slice(0, own));
  }
});

Deno.test("consensus is the expected number of shared n-grams", () => {
  const ngrams = (words: number[]) =>
    new Set(
      words.flatMap((_, at) =>
        [1, 2, 3, 4].filter((n) => at + n <= words.length).map((n) => `${words.slice(at, at + n)}`)
      ),
    );
  const consensus = new Consensus();
  fc.assert(
    fc.property(
      fc.array(fc.array(fc.nat(3), { maxLength: 7 }), { minLength: 1, maxLength: 6 }),
      (texts) => {
        let end = 0;
        const found = texts.map(({ length }, i) =>
          ({ score: -100 * i, start: end, end: end += length }) as Derivation
        );
        const odds = texts.map((_, i) => Math.exp(-0.5 * i)), total = odds.reduce((a, b) => a + b);
        consensus.of(found, Int32Array.from(texts.flat()), 100).forEach((value, i) => {
          const expected = texts.reduce(
            (sum, other, j) =>
              sum + odds[j] / total * ngrams(other).intersection(ngrams(texts[i])).size,
            0,
          );
          assert.ok(Math.abs(value - expected) < 1e-9);
        });
      },
    ),
    { seed: 1 },
  );
});

Deno.test("words with the same contexts share a class", () => {
  const clustering = new Clustering(13), kindOf = (word: number) => Math.floor((word - 1) / 4);
  for (let word = 1; word < 13; word++) {
    for (let i = 0; i < 6; i++) clustering.add(word, 2 * kindOf(word) + i % 2);
  }
  const classOf = clustering.finish(4, 1);
  assert.deepEqual([...Map.groupBy(classOf.keys(), (word) => classOf[word]).values()], [
    [0],
    [1, 2, 3, 4],
    [5, 6, 7, 8],
    [9, 10, 11, 12],
  ]);
});
