/** The commands on a driver that fails. Each run must end with the CPU's bytes or a clear error. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { cli, ROOT, scratch, spawnCli, testNeeding } from "../support/environment.ts";
import { LLVMPIPE } from "../support/gpu.ts";

const TEXT = Deno.readTextFileSync(`${ROOT}examples/corpus/dev.de`).repeat(20);
const NEURAL = `${ROOT}tests/fixtures/models/neural-2`;
const LOST = /^chartloom: the GPU was lost \((.*)\); its sentences go on on the CPU\n$/;
const WRONG = /^chartloom: the GPU translated a sentence otherwise than the CPU; [^\n]*\n$/;
/** Constants of the kernels: a mask in weighing the language model, and the bound of a hidden unit. */
const IN_SEARCH = `${0xfffff}`, IN_NETWORK = "32767";

/** Of the neural model's run: an upload, the trial at opening, and two of the work that follows. */
const DROPPED = ["7", "10", "14", "17"];

const canBuild = existsSync(LLVMPIPE) && existsSync("/usr/bin/gcc");
testNeeding("llvmpipe and gcc", canBuild, "a failing driver", async (t) => {
  using folder = scratch();
  const library = `${folder.path}/driver.so`, statsFile = `${folder.path}/stats`;
  const args = ["-shared", "-fPIC", "-o", library, `${ROOT}tests/gpu/failing_driver.c`, "-ldl"];
  assert.ok((await new Deno.Command("gcc", { args }).output()).success);
  const ICD = { library_path: library, api_version: "1.3.0" };
  const manifest = folder.write("icd.json", JSON.stringify({ file_format_version: "1.0.0", ICD }));
  const run = (fault: Record<string, string>, args: string[], text = "") =>
    cli(args, text, { env: { VK_ICD_FILENAMES: manifest, ...fault } });

  /** Asserts the CPU's output, and gives what was said and counted. */
  const translator = async (model: string[], text: string) => {
    const expected = (await cli([...model, "--device", "cpu"], text)).stdout;
    return async (fault: Record<string, string>, ...flags: string[]) => {
      const args = [...model, "--device", "gpu", "--stats", statsFile, ...flags];
      const { code, stdout, stderr } = await run(fault, args, text);
      assert.deepEqual([code, stdout], [0, expected], stderr);
      return { stderr, ...JSON.parse(Deno.readTextFileSync(statsFile)) };
    };
  };
  const plain = await translator([], TEXT);
  const neural = await translator(
    ["-f", NEURAL, "--n-best", "3"],
    Deno.readTextFileSync(`${NEURAL}/input`),
  );

  await t.step("that is reset loses no line, at the start or later", async () => {
    assert.match((await plain({ RESET_AT: "0" })).stderr, LOST);
    const { stderr, candidates, gpuCandidates } = await plain({ RESET_AT: "12" });
    assert.match(stderr, LOST);
    assert.ok(gpuCandidates > 0 && gpuCandidates < candidates);
  });

  await t.step("that is reset loses no line of a bulk job", async () => {
    const output = `${folder.path}/out`, input = folder.write("in", TEXT);
    const args = ["bulk", "--device", "gpu", "--input", input, "--output", output];
    const { code, stderr } = await run({ RESET_AT: "12" }, args);
    assert.deepEqual([code, Deno.readTextFileSync(output)], [0, (await cli([], TEXT)).stdout]);
    assert.equal(stderr.match(/the GPU was lost/g)?.length, 1);
  });

  await t.step("that drops an upload or a dispatch is found out", async () => {
    const said = [];
    for (const submission of DROPPED) said.push((await neural({ DROP_AT: submission })).stderr);
    // A dropped upload shows only in the translations.
    assert.match(said[0], WRONG);
    for (const each of said.slice(1)) {
      assert.equal(LOST.exec(each)?.[1], "its driver dropped some of the work");
    }
  });

  await t.step("that hangs is given up at the deadline", async () => {
    const { stderr } = await plain({ HANG_AT: "12" }, "--gpu-deadline", "4");
    assert.equal(LOST.exec(stderr)?.[1], "it gave no answer for 4 s");
  });

  await t.step("that refuses large buffers gets smaller ones, or a clear error", async () => {
    const { stderr, candidates, gpuCandidates } = await plain({ MOST_BYTES: `${20 * 2 ** 20}` });
    assert.match(stderr, /refused memory .* Resizable BAR.* buffers of 16 MiB\n$/);
    assert.equal(gpuCandidates, candidates);
    const refused = await run({ MOST_BYTES: "900000" }, ["--device", "gpu"], TEXT);
    assert.deepEqual([refused.code, refused.stdout], [1, ""]);
    assert.match(refused.stderr, /^chartloom: the GPU refused even small buffers; [^\n]*\n$/);
  });

  await t.step("whose kernels give wrong scores is dropped before a line is written", async () => {
    assert.match((await plain({ MISCOMPILE: IN_SEARCH })).stderr, WRONG);
    assert.match((await neural({ MISCOMPILE: IN_NETWORK })).stderr, WRONG);
    const { code, stdout } = await run({ MISCOMPILE: IN_SEARCH }, ["doctor"]);
    assert.equal(code, 1);
    assert.match(stdout, /The GPU failed: \d+ of its translations are not the CPU's/);
  });

  await t.step("that drops a step of training leaves it to the CPU", async () => {
    const [source, target] = ["de", "en"].map((side) => {
      const lines = Deno.readTextFileSync(`${ROOT}examples/corpus/dev.${side}`).split("\n");
      return folder.write(side, lines.slice(0, 2).join("\n"));
    });
    const child = spawnCli([
      ...["train", "--source", source, "--target", target, "--out", `${folder.path}/model`],
      ...["--dev-source", source, "--dev-target", target, "--neural", "--device", "gpu"],
    ], { env: { VK_ICD_FILENAMES: manifest, DROP_AT: "2" }, stdin: "null", stdout: "null" });
    // The rest of the training is the CPU's, which other tests cover.
    let said = "";
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
      if (/perplexity/.test(said += text)) break;
    }
    child.kill("SIGKILL");
    await child.status;
    assert.match(
      said,
      /on llvmpipe.*\n.*dropped some of the work\); the network is trained again.*\n.* on \d+ threads?\n/,
    );
  });
});
