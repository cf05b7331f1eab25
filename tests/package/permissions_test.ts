import assert from "node:assert/strict";
import { ROOT, scratch } from "../support/environment.ts";

const INPUT = `${ROOT}examples/input.de`, MODEL = `${ROOT}examples/model`;
const DE = `${ROOT}examples/corpus/dev.de`, EN = `${ROOT}examples/corpus/dev.en`;
const TREE = "(NP (ART der) (NN Hund))";

/** A run for each entry of the table in docs/install.md. */
const RUNS = new Map([
  ["check", ["check"]],
  ["translate", ["translate", "--input", INPUT]],
  ["translate --stats", ["translate", "--input", INPUT, "--stats", "out"]],
  ["document", ["document", "--input", INPUT]],
  ["document --output", ["document", "--input", INPUT, "--output", "out"]],
  ["serve", ["serve", "--port", "0"]],
  ["eval", ["eval", "--input", EN, "--reference", EN]],
  ["info", ["info"]],
  ["explain", ["explain"]],
  ["explain --out", ["explain", "--out", "out.html"]],
  ["compile", ["compile", "--out", "out"]],
  ["train", ["train", "--source", DE, "--target", EN, "--out", "out"]],
  ["tune", ["tune", "-f", MODEL, "--dev-source", INPUT, "--dev-target", INPUT, "--out", "out"]],
  ["learn", ["learn", "-f", ".", "--source", DE, "--target", EN]],
  ["bulk", ["bulk", "--input", INPUT, "--output", "out"]],
  ["bench", ["bench", "--input", INPUT, "--pop-limit", "10"]],
]);

const documented = new Map(
  [...Deno.readTextFileSync(`${ROOT}docs/install.md`).matchAll(/^\|(.*)\| (none|`--allow.*)/gm)]
    .flatMap(([, commands, flags]) =>
      [...commands.matchAll(/`(.*?)`/g)].map(([, name]) => [name, flags.match(/--[^\s`]+/g) ?? []])
    ),
);

async function run(permissions: string[], args: string[]) {
  using folder = scratch();
  if (args[0] === "learn") Deno.copyFileSync(`${MODEL}/model.bin`, `${folder.path}/model.bin`);
  const running = new Deno.Command(Deno.execPath(), {
    args: ["run", "--no-prompt", ...permissions, `${ROOT}cli.ts`, ...args],
    cwd: folder.path,
    stdin: "piped",
    stdout: "null",
    stderr: "piped",
  }).spawn();
  await new Blob([TREE]).stream().pipeTo(running.stdin).catch(() => {});
  let stderr = "";
  for await (const text of running.stderr.pipeThrough(new TextDecoderStream())) {
    if (/serving .*\n$/.test(stderr += text)) running.kill();
  }
  return { code: (await running.status).code, stderr };
}

Deno.test("the manual gives the permissions of every run tried here, and of no other", () => {
  assert.deepEqual(new Set(documented.keys()), new Set(RUNS.keys()));
});

for (const [name, args] of RUNS) {
  Deno.test(`${name} needs its documented permissions, all of them and no more`, async () => {
    const permissions = documented.get(name)!;
    const { code, stderr } = await run(permissions, args);
    assert.equal(code, 0, stderr);
    for (const dropped of permissions) {
      const fewer = await run(permissions.filter((flag) => flag !== dropped), args);
      assert.notEqual(fewer.code, 0, `${name} runs without ${dropped}`);
    }
  });
}

Deno.test("the demo may only read", () => {
  const { demo } = JSON.parse(Deno.readTextFileSync(`${ROOT}deno.json`)).tasks;
  assert.match(demo, /^deno run --allow-read cli\.ts /);
});
