/** The command on real drivers: two software ones, and one that fails. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { cli, ROOT, scratch, testNeeding } from "../support/environment.ts";
import { adapterName, testWithGpu } from "../support/gpu.ts";

const SWIFTSHADER = "/usr/lib/chromium/vk_swiftshader_icd.json";
const LLVMPIPE = `/usr/share/vulkan/icd.d/lvp_icd.${Deno.build.arch}.json`;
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

const canBuild = existsSync(LLVMPIPE) && existsSync("/usr/bin/gcc");
testNeeding("llvmpipe and gcc", canBuild, "a driver that is reset loses no line", async (t) => {
  using folder = scratch();
  const library = `${folder.path}/driver.so`;
  const args = ["-shared", "-fPIC", "-o", library, `${ROOT}tests/gpu/failing_driver.c`, "-ldl"];
  assert.ok((await new Deno.Command("gcc", { args }).output()).success);
  const manifest = {
    file_format_version: "1.0.0",
    ICD: { library_path: library, api_version: "1.3.0" },
  };
  const env = {
    VK_ICD_FILENAMES: folder.write("icd.json", JSON.stringify(manifest)),
    FAIL_AT: "20",
  };
  const text = TEXT.repeat(60), expected = (await cli(["--device", "cpu"], text)).stdout;
  const warning = /^chartloom: the GPU was lost \(.*\); its sentences go on on the CPU$/gm;

  await t.step("translate", async () => {
    const stats = `${folder.path}/stats`;
    const { code, stdout, stderr } = await cli(["--device", "gpu", "--stats", stats], text, {
      env,
    });
    assert.deepEqual([code, stdout, stderr.match(warning)?.length], [0, expected, 1]);
    assert.doesNotMatch(stderr, /panicked/);
    const { candidates, gpuCandidates } = JSON.parse(Deno.readTextFileSync(stats));
    assert.ok(gpuCandidates > 0 && gpuCandidates < candidates);
  });

  await t.step("bulk", async () => {
    const output = `${folder.path}/out`, input = folder.write("in", text);
    const { code, stderr } = await cli(
      ["bulk", "--device", "gpu", "--input", input, "--output", output],
      "",
      { env },
    );
    assert.deepEqual([code, Deno.readTextFileSync(output), stderr.match(warning)?.length], [
      0,
      expected,
      1,
    ]);
  });

  await t.step("one that fails from the start", async () => {
    const run = await cli(["--device", "gpu"], text, { env: { ...env, FAIL_AT: "0" } });
    assert.deepEqual([run.code, run.stdout, run.stderr.match(warning)?.length], [0, expected, 1]);
  });
});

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
