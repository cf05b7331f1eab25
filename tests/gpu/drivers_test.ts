/** The command on real drivers: llvmpipe and SwiftShader. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { cli, ROOT, scratch, testNeeding } from "../support/environment.ts";
import { adapterName, LLVMPIPE, SWIFTSHADER, testWithGpu } from "../support/gpu.ts";

const TEXT = Deno.readTextFileSync(`${ROOT}examples/corpus/dev.de`),
  LISTS = ["--n-best", "5", "--distinct"];

async function onGpu(args: string[], env: Record<string, string>) {
  using folder = scratch();
  const file = `${folder.path}/stats`;
  const result = await cli([...args, "--device", "gpu", "--stats", file], TEXT, { env });
  assert.equal(result.code, 0, result.stderr);
  return { ...result, stats: JSON.parse(Deno.readTextFileSync(file)) };
}

const hasBoth = existsSync(LLVMPIPE) && await adapterName({ VK_ICD_FILENAMES: SWIFTSHADER }) !== "";
testNeeding(
  "llvmpipe and SwiftShader",
  hasBoth,
  "either adapter can be chosen, and gives the CPU's bytes",
  async () => {
    for (const [id, name] of [["10005:0", /llvmpipe/], ["1ae0:c0de", /SwiftShader/]] as const) {
      const env = {
        VK_ICD_FILENAMES: `${LLVMPIPE}:${SWIFTSHADER}`,
        MESA_VK_DEVICE_SELECT: `${id}!`,
      };
      for (const args of [[], LISTS]) {
        const { stdout, stats } = await onGpu(args, env);
        assert.equal(stdout, (await cli([...args, "--device", "cpu"], TEXT)).stdout);
        assert.match(stats.gpuAdapter, name);
        assert.ok(stats.gpuCandidates > 0.9 * stats.candidates);
      }
    }
  },
);

testWithGpu("short runs end cleanly, with a process for the device and without", async () => {
  const input = `${ROOT}examples/input.de`, { stdout: expected } = await cli(["-i", input]);
  for (const permission of ["-A", "--allow-read"]) {
    const args = ["run", permission, `${ROOT}cli.ts`, "--device", "gpu", "-i", input];
    const run = () => new Deno.Command(Deno.execPath(), { args }).output();
    for (
      const { code, stdout } of [await run(), ...await Promise.all(Array.from({ length: 4 }, run))]
    ) {
      assert.deepEqual([code, new TextDecoder().decode(stdout)], [0, expected]);
    }
  }
});

testWithGpu(
  "doctor names the adapter, and finds the CPU's translations at each batch size",
  async () => {
    const { code, stdout } = await cli([
      "doctor",
      "-f",
      `${ROOT}tests/fixtures/models/agreement-3`,
    ]);
    assert.equal(code, 0, stdout);
    assert.ok(stdout.includes(`Adapter in use: ${await adapterName()}`));
    assert.match(stdout, /maxStorageBufferBindingSize: \d+/);
    assert.match(stdout, /^ +best +16 +\d+ +0 +[\d.]+ +[\d.]+ +[1-9]\d+%$/m);
    assert.match(stdout, /The GPU gave the CPU's translations\.\n$/);
  },
);

testNeeding("Linux", Deno.build.os === "linux", "doctor says how to get an adapter", async () => {
  const env = { VK_ICD_FILENAMES: "/dev/null", DENO_WEBGPU_BACKEND: "vulkan" };
  const { code, stdout } = await cli(["doctor"], "", { env });
  assert.equal(code, 0);
  assert.match(stdout, /The CPU will do all the work, since there is no WebGPU adapter\. Install/);
});
