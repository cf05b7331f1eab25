/** What bounds and reports the use of memory, disk and time. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { pack, unpack } from "../../src/packed.ts";
import { meterTo } from "../../src/progress.ts";
import { MergedLists } from "../../src/train/tune/merged_lists.ts";
import { diskNeed } from "../../src/train/workspace/disk.ts";
import { defaultMemory } from "../../src/train/workspace/memory.ts";

Deno.test("packed numbers read back", () => {
  const numbers = fc.integer({ min: 0, max: 31 }).chain((bits) =>
    fc.array(fc.integer({ min: -(2 ** bits), max: 2 ** bits - 1 }))
  );
  fc.assert(
    fc.property(numbers, (values) => {
      const packed = pack(Int32Array.from(values));
      assert.deepEqual(values.map((_, at) => unpack(packed, at)), values);
    }),
    { seed: 1 },
  );
});

Deno.test("a step is silent at first, and then tells its rate and the time left", () => {
  const lines: string[] = [];
  let now = 0;
  const tick = meterTo((line) => lines.push(line), undefined, () => now)("reading", 1000, "lines");
  for (const seconds of [1, 4, 5, 10]) {
    now = 1000 * seconds;
    tick(10 * seconds);
  }
  assert.deepEqual(lines, [
    "reading: 40 of 1000 lines, 10.0 a second, 0:01:36 left",
    "reading: 100 of 1000 lines, 10.0 a second, 0:01:30 left",
  ]);
});

Deno.test("the estimate of the disk covers what Europarl took", () => {
  const [textMib, peakMib] = [633, 24_459], plan = { skipped: [], isPruned: true };
  assert.ok(diskNeed(textMib, plan) > peakMib && diskNeed(textMib, plan) < 1.3 * peakMib);
  assert.ok(diskNeed(1, { ...plan, skipped: ["grammar"] }) < diskNeed(1, plan));
});

Deno.test("the default memory is at most half of the machine's", () => {
  assert.ok(defaultMemory() > 0 && defaultMemory() <= Deno.systemMemoryInfo().total / 2);
});

Deno.test("full tuning lists drop their oldest candidates", () => {
  const lists = new MergedLists(1, 1, {
    size: 1,
    score: ([sum]: ArrayLike<number> & number[]) => sum,
  }, 2000);
  for (let round = 0; round < 20; round++) {
    lists.add(
      0,
      [0, 1, 2, 3].map((i) => ({ features: [4 * round + i], statistics: [4 * round + i] })),
    );
  }
  const { statistics } = lists.pack();
  assert.ok(statistics.length >= 8 && statistics.length <= 16 && lists.added === 80);
  assert.deepEqual([...statistics], Array.from(statistics, (_, at) => 80 - statistics.length + at));
});
