import assert from "node:assert/strict";
import { Workspace } from "../../src/train/workspace/workspace.ts";
import { scratch } from "../support/environment.ts";

const MACHINE = { threads: 1, memory: 2 ** 30 };

Deno.test("a stage runs again exactly when its input, options or files changed, or it failed", async () => {
  using folder = scratch();
  const runs = async (input: string, options: number, fail = false) => {
    const lines: string[] = [];
    using workspace = await Workspace.open(
      `${folder.path}/stages`,
      MACHINE,
      (line, stage) => lines.push(`${stage}: ${line}`),
    );
    let ran = false;
    const { file } = await workspace.run({
      name: "copy",
      inputs: [input],
      options,
      async run({ file, notice }) {
        ran = true;
        await Deno.copyFile(input, file("out"));
        notice("mind this");
        if (fail) throw new Error("cut short");
      },
      summarize: () => "done",
    });
    assert.equal(Deno.readTextFileSync(file("out")), Deno.readTextFileSync(input));
    assert.equal(lines[0], "copy: mind this");
    return ran;
  };
  assert.equal(await runs(folder.write("a", "one"), 1), true);
  assert.equal(await runs(folder.write("renamed", "one"), 1), false);
  const input = folder.write("a", "two");
  assert.equal(await runs(input, 1), true);
  assert.equal(await runs(input, 2), true);
  folder.write("stages/copy/out", "owt");
  assert.equal(await runs(input, 2), true);
  folder.write("stages/copy/stage.json", "{");
  assert.equal(await runs(input, 2), true);
  await assert.rejects(runs(input, 3, true), /cut short/);
  assert.equal(await runs(input, 3), true);
  assert.equal(await runs(input, 3), false);
});

Deno.test("two runs cannot share a folder", async () => {
  using folder = scratch();
  using _first = await Workspace.open(folder.path, MACHINE, () => {});
  await assert.rejects(Workspace.open(folder.path, MACHINE, () => {}), /in use by another run/);
});
