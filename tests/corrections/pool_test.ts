import assert from "node:assert/strict";
import type { Correction } from "../../src/model/corrections.ts";
import { saveModel } from "../../src/model/folder.ts";
import { openCorrections } from "../../src/translate/corrections.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { withPrinted } from "../../src/translate/output/formats.ts";
import { Pool, type PoolOptions } from "../../src/translate/stream/pool.ts";
import { spawnWorker } from "../../src/translate/stream/spawn.ts";
import { scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";

const FIRST: Correction[] = [
  { source: "Der Igel schläft im Garten.", target: "The hedgehog is sleeping in the garden." },
  { source: "Die Frau spielt Flöte.", target: "The woman is playing flute." },
];
const SECOND = { ...FIRST[0], target: "The urchin is sleeping in the garden." };
const LINES = [FIRST[0].source, "Ein Igel spielt im Park.", "Zwei Männer spielen Flöte."];
const OPTIONS = { nBest: 3, derivations: true };

/** Each change comes while lines are under way. Later lines must get the bytes of a fresh load. */
async function assertFollowsFolder(options: PoolOptions, spawn = spawnWorker): Promise<Pool> {
  using folder = scratch();
  await saveModel(await loadModel(), folder.path);
  const file = await openCorrections(folder.path), lines = Array(8).fill(LINES).flat();
  const formats: PoolOptions["formats"] = ["n-best", "jsonl"], texts: string[] = [];
  const pool = new Pool(await loadModel(folder.path), { ...OPTIONS, formats, ...options }, spawn);
  const changes = [
    () => file.add(FIRST),
    () => file.add([SECOND]),
    () => file.undo([3]),
    () => file.undo([1, 2]),
  ];
  try {
    await pool.ready;
    for (const change of changes) {
      await change();
      const fresh = await loadModel(folder.path), decoder = new Decoder(fresh, OPTIONS);
      const earlier = lines.map((line) => pool.translate(line));
      await Promise.resolve();
      pool.setCorrections(file.corrections);
      const found = await Promise.all(lines.map((line) => pool.translate(line)));
      const expected = LINES.map((line) => withPrinted(decoder.translate(line), 0, fresh, formats));
      found.forEach(({ printed }, at) => assert.deepEqual(printed, expected[at % 3].printed));
      assert.ok((await Promise.all(earlier)).every(({ error }) => !error));
      texts.push(found[1].text.split(" ")[1]);
    }
  } finally {
    pool.close();
  }
  assert.deepEqual(texts, ["hedgehog", "urchin", "hedgehog", "Igel"]);
  return pool;
}

Deno.test("every worker follows the corrections, also one that starts late or again", async () => {
  const warnings: string[] = [];
  let updates = 0;
  await assertFollowsFolder({ threads: 2, warn: (message) => warnings.push(message) }, () => {
    const worker = spawnWorker(), post = worker.postMessage.bind(worker);
    worker.postMessage = (message: { type: string }) =>
      post(message.type === "corrections" && ++updates === 2 ? { type: "lines" } : message);
    return worker;
  });
  assert.match(warnings.join(), /^a worker stopped/);
});

testWithGpu("corrections change between the GPU's batches, and its checks still hold", async () => {
  const { gpuStats } = await assertFollowsFolder({ threads: 1, device: "gpu", warn: assert.fail });
  assert.ok(gpuStats.candidates > 0);
});
