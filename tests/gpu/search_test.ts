import assert from "node:assert/strict";
import * as fc from "fast-check";
import type { Model } from "../../src/model/model.ts";
import { deviceModel, type DeviceSettings } from "../../src/search/gpu/device_model.ts";
import { DeviceQueue } from "../../src/search/gpu/device_queue.ts";
import { RequestKind } from "../../src/search/gpu/requests.ts";
import { Arc, Outcome } from "../../src/search/layout.ts";
import { EXHAUSTIVE_POP_LIMIT } from "../../src/search/limits.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import type { DecoderOptions } from "../../src/translate/options.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { Pool } from "../../src/translate/stream/pool.ts";
import { ROOT } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { loadPlainModel, plainModel } from "../support/random_model.ts";

const LINES = ["a b c a b", "c c new a", "b", "", "a a b b c c", "c a b b a c a b c"];
const MODELS = await fc.sample(plainModel, { seed: 11, numRuns: 3 });

/** Every arc that a goal can reach, written so that where it lies does not matter. */
function chartOf(outcome: Int32Array, rankOf: (edge: number) => number) {
  const nameOf = (arc: number): string =>
    arc < 0
      ? "literal"
      : `${outcome.subarray(arc + Arc.Edge, arc + Arc.Children)}(${childrenOf(arc).map(nameOf)})`;
  const childrenOf = (
    arc: number,
  ) => [...outcome.subarray(arc + Arc.Children).subarray(0, rankOf(outcome[arc + Arc.Edge]))];
  const goals = [
    ...outcome.subarray(outcome[Outcome.GoalArcs]).subarray(0, outcome[Outcome.GoalArcCount]),
  ];
  const reached = new Set(goals), hypotheses: string[] = [];
  for (const best of reached) {
    const arcs: number[] = [];
    for (let arc = best; arc >= 0; arc = outcome[arc + Arc.Next]) arcs.push(arc);
    for (const child of arcs.flatMap(childrenOf)) if (child >= 0) reached.add(child);
    hypotheses.push(`${nameOf(best)}: ${arcs.map(nameOf).sort()}`);
  }
  return {
    candidates: outcome[Outcome.Candidates],
    goals: goals.map(nameOf),
    hypotheses: hypotheses.sort(),
  };
}

testWithGpu("the two kernels build the same charts on random models", async () => {
  const sentences = fc.array(
    fc.array(fc.constantFrom("a", "b", "c", "new"), { minLength: 1, maxLength: 8 }),
    { minLength: 6, maxLength: 6 },
  );
  let hypotheses = 0;
  const property = fc.asyncProperty(plainModel, sentences, async (plain, all) => {
    const model = await loadPlainModel(plain);
    const queue = new DeviceQueue(
      deviceModel(model, { popLimit: 1, needsHardware: false, workgroupSize: 32 }),
      assert.fail,
    );
    try {
      await queue.opened;
      for (const [popLimit, nBest] of [[1, 1], [2, 2], [30, 1], [200, 2]]) {
        const decoder = new Decoder(model, { popLimit, nBest }), { search } = decoder;
        const charts = all.map((tokens) => {
          const chart = search.newChart(true);
          decoder.steps(tokens.join(" "), chart).next();
          return chart;
        });
        const plans = charts.map((chart) => chart.plan);
        (await queue.request(RequestKind.Search, plans))!.forEach((outcome, i) => {
          const rankOf = (edge: number) => charts[i].forest.rankOf(edge);
          charts[i].outcome = search.cpu.search(charts[i]);
          const expected = chartOf(charts[i].outcome, rankOf);
          assert.deepEqual(chartOf(outcome, rankOf), expected);
          hypotheses += expected.hypotheses.length;
        });
      }
    } finally {
      queue.close();
    }
  });
  await fc.assert(property, { seed: 12, numRuns: 12, endOnFailure: true });
  assert.ok(hypotheses > 2000, `only ${hypotheses} hypotheses were compared`);
});

/** Asserts the CPU's translations, and returns the counts. */
async function compare(
  model: Model,
  options: DecoderOptions,
  settings: Partial<DeviceSettings> = {},
  lines = LINES,
) {
  const decoder = new Decoder(model, options),
    expected = lines.map((line) => decoder.translate(line));
  const pool = new Pool(model, {
    ...options,
    device: "gpu",
    gpuOverrides: { settings },
    warn: assert.fail,
  });
  try {
    assert.deepEqual(await Promise.all(lines.map((line) => pool.translate(line))), expected);
    return { ...pool.gpuStats, all: expected.reduce((sum, { candidates }) => sum + candidates, 0) };
  } finally {
    pool.close();
  }
}

testWithGpu(
  "a pool gives the CPU's translations, with every candidate scored on the device",
  async () => {
    for (const plain of MODELS) {
      const stats = await compare(await loadPlainModel(plain), {
        popLimit: 30,
        nBest: 20,
        shortLists: true,
      });
      assert.deepEqual([stats.candidates, stats.overflows, stats.rounds], [stats.all, 0, 1]);
      assert.ok(stats.checks > 0 && stats.hostSeconds >= 0 && stats.adapter);
    }
  },
);

testWithGpu("a sentence that outgrows its room is searched on the CPU, and counted", async () => {
  const X = { label: "X" }, sides = [["a"], ["b"], ["c"], [X, X]];
  const rules = sides.flatMap((source) =>
    (source.length === 1 ? [["u"], ["v"], ["w"]] : [[0, 1], [1, 0]]).map((target) => ({
      ...X,
      source,
      target,
      probability: 0.5,
    }))
  );
  const model = await loadPlainModel({ ...MODELS[0], rules });
  const stats = await compare(model, { popLimit: 300, nBest: 20 }, { arenaBytes: 2 ** 16 });
  assert.ok(
    stats.overflows > 0 && stats.candidates > 0 && stats.candidates < stats.all,
    JSON.stringify(stats),
  );
  await compare(model, { popLimit: EXHAUSTIVE_POP_LIMIT, nBest: 50, distinct: true });
});

testWithGpu("scores beyond 32 bits are left to the CPU", async () => {
  // Every rule is about as bad as a score can be, and few are needed to pass the range.
  const rules = MODELS[0].rules.map((rule, i) => ({ ...rule, probability: i % 2 ? 1 : 1e-40 }));
  const model = await loadPlainModel({
    ...MODELS[0],
    rules,
    weights: { table: 100, word: 0, lms: [0.1, 0.1] },
  });
  const stats = await compare(model, { popLimit: EXHAUSTIVE_POP_LIMIT, nBest: 500 }, {
    workgroupSize: 128,
  });
  assert.ok(stats.overflows > 0 && stats.candidates > 0);
});

testWithGpu("tables are split over several bindings, or refused if those are too few", async () => {
  const model = await loadPlainModel(MODELS[0]),
    { arrays } = deviceModel(model, { popLimit: 1, needsHardware: false });
  const bytes = arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
  assert.equal((await compare(model, { popLimit: 30 }, { pageBytes: bytes / 2 })).overflows, 0);
  await assert.rejects(compare(model, {}, { pageBytes: 4 }), /this adapter can bind/);
});

testWithGpu(
  "agreement, adjacent words and a feature of the input are searched on the device",
  async () => {
    const folder = `${ROOT}tests/fixtures/models/agreement-3`;
    const words = Deno.readTextFileSync(`${folder}/input`).trim().split(/\s+/);
    const sentences = fc.array(fc.constantFrom("unseen", ...words), { minLength: 2, maxLength: 9 });
    const lines = (await fc.sample(sentences, { seed: 3, numRuns: 60 })).map((line) =>
      line.join(" ")
    );
    const withEdges = { features: [`${ROOT}tests/features/modules/arbitrary.ts`] };
    const models = [await loadModel(folder), await loadModel(folder, withEdges)];
    const counts = new Set<number>();
    for (const [model, constraints] of [[0, "hard"], [0, "soft"], [1, "hard"]] as const) {
      const options = { constraints, popLimit: 20, nBest: 8, shortLists: true };
      const stats = await compare(models[model], options, {}, lines);
      assert.deepEqual([stats.candidates, stats.overflows], [stats.all, 0]);
      counts.add(stats.all);
    }
    assert.equal(counts.size, 3, "the mode and the feature should each change the search");
  },
);

testWithGpu(
  "lines that wait behind a batch in which the device was wrong are translated again",
  async () => {
    const thread = {
      onmessage: (_: { data: unknown }) => {},
      terminate() {},
      postMessage({ type, onGpu, ids }) {
        const reply = (data, delay = 0) => setTimeout(() => thread.onmessage({ data }), delay);
        if (type === "start") return reply({ type: "ready" });
        const translations = ids.map(() => ({ text: onGpu ? "gpu" : "cpu" }));
        // The first batch is the slowest, and the only one whose sample differs.
        const differences = Number(onGpu && ids[0] === 0);
        reply({ type: "done", ids, translations, gpu: { differences } }, 50 * differences);
      },
    };
    const warnings: string[] = [], warn = (text: string) => void warnings.push(text);
    const pool = new Pool(await loadModel(), { device: "gpu", threads: 1, warn }, () => thread);
    await pool.ready;
    const all = await Promise.all(Array.from({ length: 200 }, () => pool.translate("a")))
      .finally(() => pool.close());
    assert.deepEqual([new Set(all.map(({ text }) => text)), warnings.length], [
      new Set(["cpu"]),
      1,
    ]);
  },
);
