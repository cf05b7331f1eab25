import assert from "node:assert/strict";
import { Pool } from "../../src/translate/stream/pool.ts";
import { spawnWorker } from "../../src/translate/stream/spawn.ts";
import { inOrder } from "../../src/translate/stream/stream.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { TOY } from "../support/toy_model.ts";

const model = await loadFiles(TOY);
const lineOf = (i: number) => `${"das haus ".repeat(i % 7)}w${i}`;
const expectedOf = (i: number) => `${"the house ".repeat(i % 7)}w${i}`;

/** A real worker that crashes when `isFatal` says so of the lines that it is sent. */
function mortalWorker(isFatal: (lines: string[]) => boolean) {
  const worker = spawnWorker(), post = worker.postMessage.bind(worker);
  worker.postMessage = (message: { lines?: string[] }) =>
    post(message.lines && isFatal(message.lines) ? { type: "lines" } : message);
  return worker;
}

Deno.test("a worker that dies loses no line", async () => {
  const warnings: string[] = [];
  let batches = 0;
  const options = { threads: 2, warn: (message: string) => warnings.push(message) };
  const pool = new Pool(model, options, () => mortalWorker(() => ++batches === 3));
  const results = await Promise.all(
    Array.from({ length: 200 }, (_, i) => pool.translate(lineOf(i))),
  );
  pool.close();
  assert.deepEqual(results.map(({ text }) => text), results.map((_, i) => expectedOf(i)));
  assert.equal(warnings.length, 1);
});

Deno.test("a line that kills every worker is refused alone", async () => {
  const pool = new Pool(model, { threads: 2 }, () => mortalWorker((l) => l.includes(lineOf(9))));
  const results = await Promise.all(
    Array.from({ length: 60 }, (_, i) => pool.translate(lineOf(i))),
  );
  pool.close();
  assert.deepEqual(
    results.map(({ text }) => text),
    results.map((_, i) => i === 9 ? "" : expectedOf(i)),
  );
  assert.match(results[9].error!, /every worker/);
});

Deno.test("endless input is read only a little ahead of the output, which is in order", async () => {
  const pool = new Pool(model, { threads: 3, popLimit: 5 });
  let taken = 0;
  const results = new ReadableStream({ pull: (controller) => controller.enqueue(lineOf(taken++)) })
    .pipeThrough(new TransformStream(inOrder(pool, ({ text }) => text)));
  let read = 0;
  for await (const text of results) {
    assert.equal(text, expectedOf(read));
    if (++read % 1500 === 0) await new Promise((resolve) => setTimeout(resolve, 300));
    assert.ok(taken - read < 2 * pool.appetite, `${taken - read} lines ahead`);
    if (read === 6000) break;
  }
  await assert.rejects(pool.translate("das"), /closed/);
});

Deno.test("a line may have options of its own, which its neighbours do not get", async () => {
  const pool = new Pool(model, { threads: 1 }), own = { nBest: 1, derivations: true };
  const results = await Promise.all(
    Array.from({ length: 20 }, (_, i) => pool.translate(lineOf(i), i, i % 3 ? undefined : own)),
  );
  pool.close();
  assert.deepEqual(
    results.map(({ text, nBest }) => [text, Boolean(nBest[0]?.derivation)]),
    results.map((_, i) => [expectedOf(i), i % 3 === 0]),
  );
});
