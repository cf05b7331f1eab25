import assert from "node:assert/strict";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { mayTryGpu } from "../../src/translate/stream/devices.ts";
import { GpuTrial } from "../../src/translate/stream/gpu_share.ts";
import { Pool } from "../../src/translate/stream/pool.ts";
import { ROOT } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";

Deno.test("auto takes a GPU only where it is safe, and in a Slurm job only the job's own", () => {
  const may = (gpus?: number, givenGpus?: number) =>
    mayTryGpu({ isShielded: true, gpus, givenGpus });
  assert.deepEqual([may(1), may(undefined), may(1, 1), may(2, 2)], [true, true, true, true]);
  assert.deepEqual(
    [may(0), may(1, 0), may(4, 1), may(undefined, 1), may(1, NaN)],
    Array(5).fill(false),
  );
  assert.equal(mayTryGpu({ isShielded: false, gpus: 1 }), false);
});

Deno.test("what auto sees of the machine follows the permissions and Slurm's variables", async () => {
  const program = `import { lookAtMachine } from "${new URL(
    "../../src/translate/stream/devices.ts",
    import.meta.url,
  )}";
    const { isShielded, givenGpus } = lookAtMachine();
    console.log(isShielded, givenGpus);`;
  async function look(flags: string[], env = {}) {
    const args = [
      "run",
      "--no-prompt",
      ...flags,
      `data:text/typescript,${encodeURIComponent(program)}`,
    ];
    const { stdout } = await new Deno.Command(Deno.execPath(), {
      args,
      env: { ...env, NO_COLOR: "1" },
    }).output();
    return new TextDecoder().decode(stdout).trim();
  }
  assert.equal(await look(["-A"], { SLURM_JOB_ID: "7" }), "true 0");
  assert.equal(await look(["-A"], { SLURM_JOB_ID: "7", SLURM_GPUS_ON_NODE: "2" }), "true 2");
  assert.equal(await look(["--allow-read", "--allow-env"]), "false undefined");
});

Deno.test("a GPU is tried only on a long run, and kept only while it raises the rate", () => {
  function decisions(...rates: number[]) {
    const trial = new GpuTrial(),
      before = [0, 0, 10, 50, 90, 100, 100, 100, 100, 100].map((rate) => trial.decide(rate));
    assert.deepEqual(before, [...Array(9).fill("wait"), "try"]);
    trial.begin();
    return rates.map((rate) => trial.decide(rate)).join(" ");
  }
  assert.equal(decisions(80, 150, 90, 150), "wait wait wait wait");
  assert.equal(decisions(80, 102), "wait drop");
  assert.equal(decisions(20), "drop");
  assert.equal(decisions(150, 150, 150, 90, 60), "wait wait wait wait drop");
});

testWithGpu(
  "a device that auto tries and drops changes no translation, and a software one is not tried",
  async () => {
    const model = await loadModel(), decoder = new Decoder(model);
    const lines = Deno.readTextFileSync(`${ROOT}examples/corpus/dev.de`).split("\n");
    const expected = lines.map((line) => decoder.translate(line).text);
    /** Translates until `isDone`, always with input waiting. */
    async function run(needsHardware: boolean, isDone: (pool: Pool) => boolean) {
      const gpuOverrides = {
        machine: { isShielded: true, gpus: 1 },
        windowMs: 50,
        settings: { needsHardware },
      };
      const pool = new Pool(model, { threads: 1, gpuOverrides, warn: assert.fail });
      await Promise.all(Array.from({ length: 2000 }, async (_, first) => {
        for (let i = first; !isDone(pool); i++) {
          assert.equal(
            (await pool.translate(lines[i % lines.length])).text,
            expected[i % lines.length],
          );
        }
      })).finally(() => pool.close());
      return pool.gpuStats.adapter;
    }
    let usual: number | undefined;
    const wasDropped = (pool: Pool) =>
      pool.appetite === (usual ??= pool.appetite) && pool.gpuStats.adapter !== undefined;
    const giveUpAt = Date.now() + 120_000;
    const adapter = await run(false, (pool) => {
      assert.ok(Date.now() < giveUpAt, "the device was not tried and dropped within two minutes");
      return wasDropped(pool);
    });
    assert.ok(adapter);
    if (!/llvmpipe|SwiftShader/.test(adapter)) return;
    const stopAt = Date.now() + 3000;
    assert.equal(await run(true, () => Date.now() > stopAt), undefined);
  },
);
