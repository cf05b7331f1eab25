import assert from "node:assert/strict";
import * as fc from "fast-check";
import { weighLm } from "../../src/model/fixed_point.ts";
import type { Model } from "../../src/model/model.ts";
import { Decoder } from "../../src/pipeline/decoder.ts";
import { GpuDecoder } from "../../src/pipeline/gpu_decoder.ts";
import { openKernel, requireAdapter } from "../../src/score/gpu.ts";
import { testWithGpu } from "../support/gpu.ts";
import { loadPlainModel, plainModel } from "../support/random_model.ts";

const LINES = ["a b c a b", "c c new a", "b", "", "a a b b c c"],
  OPTIONS = { popLimit: 30, nBest: 20 };
const MODELS = await fc.sample(plainModel, { seed: 11, numRuns: 6 });

function onCpu(model: Model) {
  const decoder = new Decoder(model, OPTIONS);
  return LINES.map((line) => decoder.translate(line));
}

async function openGpu(model: Model, maxPageBytes?: number) {
  const kernel = await openKernel(await requireAdapter(), model, maxPageBytes);
  const warnings: string[] = [];
  const decoder = new GpuDecoder(new Decoder(model, OPTIONS), kernel, (w) => warnings.push(w));
  const translate = () => Promise.all(LINES.map((line) => decoder.translate(line)));
  return { kernel, warnings, translate, [Symbol.dispose]: () => kernel.device.destroy() };
}

testWithGpu("the kernel gives the CPU's results on random models", async () => {
  for (const plain of MODELS) {
    const model = await loadPlainModel(plain), expected = onCpu(model);
    using gpu = await openGpu(model);
    assert.deepEqual(await gpu.translate(), expected);
    assert.deepEqual(gpu.warnings, []);
    assert.equal(gpu.kernel.stats.candidates, expected.reduce((sum, t) => sum + t.candidates, 0));
  }
});

testWithGpu("tables are split over several bindings, or refused if those are too few", async () => {
  const model = await loadPlainModel(MODELS[0]);
  const arrays = model.languageModels.flatMap(({ table }) => [table.nodes, table.index]);
  const bytes = [...arrays, model.programs.code].reduce((sum, a) => sum + a.byteLength, 0);
  using gpu = await openGpu(model, bytes / 2);
  assert.deepEqual(await gpu.translate(), onCpu(model));
  assert.deepEqual(gpu.warnings, []);
  await assert.rejects(openGpu(model, 4), /this adapter can bind/);
});

testWithGpu("a lost device moves its sentences to the CPU, with one warning", async () => {
  const model = await loadPlainModel(MODELS[1]);
  using gpu = await openGpu(model);
  const translations = gpu.translate();
  while (gpu.kernel.stats.rounds < 2) await new Promise((resolve) => setTimeout(resolve, 1));
  gpu.kernel.device.destroy();
  assert.deepEqual(await translations, onCpu(model));
  assert.equal(gpu.warnings.length, 1);
  assert.match(gpu.warnings[0], /GPU was lost/);
});

Deno.test("a weighted correction is exact over its whole range", async () => {
  const weights = fc.integer({ min: -(2 ** 22) + 1, max: 2 ** 22 - 1 });
  await fc.assert(
    fc.property(fc.integer({ min: -(2 ** 28), max: 2 ** 28 }), weights, (correction, weight) => {
      assert.equal(weighLm(correction, weight), Number(BigInt(correction) * BigInt(weight) >> 20n));
    }),
    { seed: 2, numRuns: 2000 },
  );
});
