import assert from "node:assert/strict";
import * as fc from "fast-check";
import { saveModel } from "../../src/model/folder.ts";
import { describeProgress } from "../../src/progress.ts";
import {
  differences,
  digest,
  modelDigest,
  separateHardware,
} from "../../src/translate/bulk/identity.ts";
import { allShards, linesIn, openJob, readShard } from "../../src/translate/bulk/job.ts";
import { describeTasks, parseArrayLimit } from "../../src/translate/bulk/slurm/client.ts";
import { deal } from "../../src/translate/bulk/slurm/submission.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { ROOT, scratch } from "../support/environment.ts";

const RECIPE = {
  release: "1",
  model: "m",
  weights: [1],
  options: {},
  format: "text",
  shardLines: 1,
};

Deno.test("shards hold every line once and in order", async () => {
  const records = fc.array(fc.record({ text: fc.string({ unit: "binary" }) }), { size: "medium" });
  const property = fc.asyncProperty(records, fc.integer({ min: 1, max: 20 }), async (corpus, n) => {
    using folder = scratch();
    const open = (lines) => openJob(`${folder.path}/job`, { ...RECIPE, shardLines: n }, lines);
    const job = await open(corpus);
    const shards = await Promise.all(allShards(job).map((shard) => readShard(job, shard)));
    assert.deepEqual(shards.flat().map(({ text }) => text), corpus.map(({ text }) => text));
    assert.deepEqual(shards.map((lines) => lines.length), shards.map((_, s) => linesIn(job, [s])));
    assert.equal((await open(corpus)).id, job.id);
    await assert.rejects(open([...corpus, { text: "" }]), /differs in: input/);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

Deno.test("any decoding option but the hardware is part of a job's identity", () => {
  const recipe = (options) => ({ ...RECIPE, options: separateHardware(options).options });
  const plain = recipe({ popLimit: 5 });
  assert.deepEqual(differences(plain, recipe({ threads: 3, device: "gpu", popLimit: 5 })), []);
  assert.deepEqual(differences(plain, recipe({ popLimit: 5, newIdea: "on" })), [
    "new idea (it was not set)",
  ]);
  assert.notEqual(digest({ a: Int32Array.of(1, 2) }), digest({ a: Int32Array.of(2, 1) }));
});

Deno.test("a model is the same model once compiled", async () => {
  using folder = scratch();
  const model = await loadModel(`${ROOT}tests/fixtures/tune/moses.ini`);
  await saveModel(model, folder.path);
  assert.equal(modelDigest(await loadModel(folder.path)), modelDigest(model));
});

Deno.test("each shard goes to one task, within the limit and evenly", async () => {
  const shards = fc.uniqueArray(fc.nat(), { minLength: 1 });
  const property = fc.property(shards, fc.integer({ min: 1, max: 12 }), (shards, most) => {
    const tasks = deal(shards, most), sizes = tasks.map((task) => task.length);
    assert.deepEqual(tasks.flat().sort(), shards.toSorted());
    assert.ok(tasks.length <= most && Math.min(...sizes) >= Math.max(1, Math.max(...sizes) - 1));
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("the lower of Slurm's two array limits counts", () => {
  const size = "MaxArraySize            = 1001\n";
  assert.equal(parseArrayLimit(size), 1001);
  assert.equal(parseArrayLimit(`${size}SchedulerParameters = defer,max_array_tasks=50\n`), 50);
});

Deno.test("progress gives the rate of this run and the time left", () => {
  assert.equal(describeProgress(40, 100, 0, 5), "40 of 100 lines");
  assert.equal(
    describeProgress(600, 8042, 100, 50),
    "600 of 8042 lines, 2.0 a second, 1:02:01 left",
  );
  const waiting = { state: "PENDING", reason: "Resources" };
  const tasks = [waiting, { state: "NODE_FAIL", reason: "None" }, waiting];
  assert.equal(describeTasks(tasks), "2 pending (Resources), 1 node fail");
});
