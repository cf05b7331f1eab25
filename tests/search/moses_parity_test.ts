/** A slice of the test set, against Moses's own outputs. bench/parity.ts checks all of it. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { checkScores } from "../../bench/check_scores.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { nBestLines } from "../../src/translate/output/formats.ts";
import { Pool, type PoolOptions } from "../../src/translate/stream/pool.ts";
import { DATA, testWithData } from "../support/environment.ts";
import { HAS_GPU } from "../support/gpu.ts";

const totalsById = (list: string) =>
  Map.groupBy(list.trim().split("\n").map((l) => l.split("|||")), ([id]) => Number(id))
    .values().map((entries) => entries.map((fields) => Number(fields[3]))).toArray();

const INPUTS = {
  "hiero-fr-en": "moses/hiero-fr-en/test.fr",
  "hiero-de-en": "multi30k/test.de",
  "tree-en-de": "multi30k/test.en",
};

for (const [name, input] of Object.entries(INPUTS)) {
  testWithData(name, async (t) => {
    const folder = `${DATA}/moses/${name}`, model = await loadModel(`${folder}/moses.ini`);
    const lines = Deno.readTextFileSync(`${DATA}/${input}`).split("\n");
    async function nBest(count: number, options: PoolOptions) {
      const pool = new Pool(model, { device: "cpu", nBest: 10, distinct: true, ...options });
      const results = await Promise.all(lines.slice(0, count).map((line) => pool.translate(line)));
      pool.close();
      const scored = results.reduce((sum, { candidates }) => sum + candidates, 0);
      assert.equal(pool.gpuStats.candidates, options.device === "gpu" ? scored : 0);
      return results.map((result, id) => nBestLines(id, result, model)).join("");
    }
    const list = await nBest(200, {});

    await t.step("the best translations are as good as Moses's, and soundly scored", async () => {
      const { sentences, asGood, deficit, unsound } = await checkScores(folder, list);
      assert.deepEqual([sentences, unsound], [200, 0]);
      assert.ok(asGood >= 0.99 && deficit <= 0.001, `as good ${asGood}, deficit ${deficit}`);
      const spoilt = list.slice(0, list.indexOf("\n")).replace(" ||| ", " ||| the ");
      if (name === "hiero-de-en") assert.equal((await checkScores(folder, spoilt)).unsound, 1);
    });

    if (existsSync(`${folder}/first50.10best`)) {
      await t.step("the 10 best score as Moses's do, or better", () => {
        const ours = totalsById(list), text = Deno.readTextFileSync(`${folder}/first50.10best`);
        const worse = totalsById(text).flatMap((totals, id) =>
          totals.flatMap((total, rank) => ours[id][rank] >= total - 0.002 ? [] : [`${id}#${rank}`])
        );
        assert.deepEqual(worse, []);
      });
    }

    const expected = await nBest(30, { popLimit: 100, threads: 1 });
    await t.step("thread counts give the same bytes", async () => {
      for (const threads of [2, 4]) {
        assert.equal(await nBest(30, { popLimit: 100, threads }), expected);
      }
    });

    await t.step({
      name: `the GPU gives the same bytes${HAS_GPU ? "" : " (needs a WebGPU adapter)"}`,
      ignore: !HAS_GPU && !Deno.env.get("CI"),
      fn: async () => assert.equal(await nBest(30, { popLimit: 100, device: "gpu" }), expected),
    });
  });
}
