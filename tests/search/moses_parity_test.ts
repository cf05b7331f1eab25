/** A slice of the test set, against Moses's own outputs. bench/parity.ts checks all of it. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { loadModel } from "../../src/model/load.ts";
import { nBestLines } from "../../src/pipeline/formats.ts";
import { Pool, type PoolOptions } from "../../src/pipeline/pool.ts";
import { DATA, scratch, SHARED, testNeeding } from "../support/environment.ts";
import { HAS_GPU } from "../support/gpu.ts";

const totalsById = (list: string) =>
  Map.groupBy(list.trim().split("\n").map((l) => l.split("|||")), ([id]) => Number(id))
    .values().map((entries) => entries.map((fields) => Number(fields[3]))).toArray();

for (const [name, language] of [["hiero-de-en", "de"], ["tree-en-de", "en"]]) {
  const isPossible = existsSync(DATA) && HAS_GPU;
  testNeeding("../shared/data and a WebGPU adapter", isPossible, name, async (t) => {
    const folder = `${DATA}/moses/${name}`, model = await loadModel(`${folder}/moses.ini`);
    const lines = Deno.readTextFileSync(`${DATA}/multi30k/test.${language}`).split("\n");
    async function nBest(count: number, options: PoolOptions) {
      const pool = new Pool(model, { device: "cpu", nBest: 10, distinct: true, ...options });
      const results = await Promise.all(lines.slice(0, count).map((line) => pool.translate(line)));
      pool.close();
      const scored = results.reduce((sum, { candidates }) => sum + candidates, 0);
      assert.equal(pool.gpuStats.candidates, options.device === "gpu" ? scored : 0);
      return results.map((result, id) => nBestLines(id, result, model.features)).join("");
    }
    const list = await nBest(200, {});

    await t.step("the best translations are as good as Moses's, and soundly scored", async () => {
      using scratchFolder = scratch();
      const { stdout } = await new Deno.Command("python3", {
        args: [
          `${SHARED}/tools/check-scores`,
          folder,
          `${folder}/test.1best`,
          scratchFolder.write("list", list),
        ],
      }).output();
      const { sentences, as_good, deficit, unsound } = JSON.parse(new TextDecoder().decode(stdout));
      assert.deepEqual([sentences, unsound], [200, 0]);
      assert.ok(as_good >= 0.99 && deficit <= 0.001, `as_good ${as_good}, deficit ${deficit}`);
    });

    await t.step("the 10 best score as Moses's do, or better", () => {
      const ours = totalsById(list), text = Deno.readTextFileSync(`${folder}/first50.10best`);
      const worse = totalsById(text).flatMap((totals, id) =>
        totals.flatMap((total, rank) => ours[id][rank] >= total - 0.002 ? [] : [`${id}#${rank}`])
      );
      assert.deepEqual(worse, []);
    });

    await t.step("devices and thread counts give the same bytes", async () => {
      const expected = await nBest(30, { popLimit: 100, threads: 1 });
      for (const options of [{ threads: 2 }, { threads: 4 }, { device: "gpu" as const }]) {
        assert.equal(await nBest(30, { popLimit: 100, ...options }), expected);
      }
    });
  });
}
