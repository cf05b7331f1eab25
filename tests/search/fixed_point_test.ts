import assert from "node:assert/strict";
import * as fc from "fast-check";
import { weighLm } from "../../src/model/fixed_point.ts";

Deno.test("a weighted correction is exact over its whole range", async () => {
  const weights = fc.integer({ min: -(2 ** 22) + 1, max: 2 ** 22 - 1 });
  await fc.assert(
    fc.property(fc.integer({ min: -(2 ** 28), max: 2 ** 28 }), weights, (correction, weight) => {
      assert.equal(weighLm(correction, weight), Number(BigInt(correction) * BigInt(weight) >> 20n));
    }),
    { seed: 2, numRuns: 2000 },
  );
});
