// A program, since a native addon and its driver are best kept out of the test runner. It compiles every shader
// with Dawn, searches with it, and prints how many lines came out as on the CPU.
// deno-lint-ignore-file no-import-prefix -- only this test needs it
import assert from "node:assert/strict";
import { create } from "npm:webgpu@0.6.2";
import { deviceModel } from "../../src/search/gpu/device_model.ts";
import { LocalDevice } from "../../src/search/gpu/local_device.ts";
import { TrainingDevice } from "../../src/train/neural/gpu_device.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { GpuDecoder } from "../../src/translate/stream/gpu_decoder.ts";
import { ROOT } from "../support/environment.ts";

const gpu = create([]), newAdapter = async () => (await gpu.requestAdapter())!;

/** Between them they have masks with adjacent words, and networks. */
let compared = 0;
for (const name of ["agreement-3", "neural-2"]) {
  const folder = `${ROOT}tests/fixtures/models/${name}`, model = await loadModel(folder);
  const lines = Deno.readTextFileSync(`${folder}/input`).trim().split("\n");
  const { arrays, settings } = deviceModel(
    model,
    { popLimit: 100, needsHardware: false, arenaBytes: 2 ** 25 },
    true,
  );
  // This addon cannot read shared memory.
  const held = { arrays: arrays.map((array) => array.slice()), settings };
  const device = (await LocalDevice.open(held, await newAdapter()))!;
  const decoder = new Decoder(model, { nBest: 5, shortLists: true });
  const onGpu = new GpuDecoder(
    decoder,
    (work, records) => device.answer(work, records),
  );
  assert.deepEqual(await onGpu.translate(lines), lines.map((line) => decoder.translate(line)));
  assert.ok(onGpu.counts.candidates > 0 && onGpu.counts.overflows === 0);
  compared += lines.length;
}
await TrainingDevice.open({ settings: { size: 1024, needsHardware: false } }, await newAdapter());
console.log(compared);
Deno.exit();
