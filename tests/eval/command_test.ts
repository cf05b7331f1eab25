import assert from "node:assert/strict";
import { cli, DATA, scratch, testWithData } from "../support/environment.ts";

testWithData("eval gives sacreBLEU's figures for Moses's outputs", async () => {
  for (
    const [model, language, tokenize, expected] of [
      ["hiero-de-en", "en", "none", ["42.12", "62.39"]],
      ["hiero-de-en", "en", "13a", ["42.04", "62.39"]],
      ["tree-en-de", "de", "none", ["36.13", "65.09"]],
      ["tree-en-de", "de", "13a", ["36.16", "65.09"]],
    ] as const
  ) {
    const reference = `${DATA}/multi30k/test.${language}`;
    const { stdout } = await cli(
      ["eval", "--reference", reference, "--tokenize", tokenize, "--format", "json"],
      Deno.readFileSync(`${DATA}/moses/${model}/test.out`),
    );
    const { bleu, chrf } = JSON.parse(stdout);
    assert.deepEqual([bleu.toFixed(2), chrf.toFixed(2)], expected);
  }
});

Deno.test("eval takes repeated references, empty lines and a baseline", async () => {
  using folder = scratch();
  const { stdout } = await cli([
    "eval",
    ...["--reference", folder.write("a", "a dog runs on grass\r\n\r\nno\r\n")],
    ...["--reference", folder.write("b", "no\n\ntwo men\rsit down")],
    ...["--baseline", folder.write("c", "x\nx\nx\n")],
  ], "a dog runs on grass\n\ntwo men sit down\n");
  assert.match(stdout, /^BLEU {2}100\.00 /);
  assert.match(stdout, /chrF2 \+100\.00 against the baseline's 0\.00/);
});

Deno.test("eval refuses files of unequal length, giving both counts", async () => {
  using folder = scratch();
  const { code, stderr } = await cli(
    ["eval", "--reference", folder.write("r", "a\nb\nc\n")],
    "a\nb",
  );
  assert.equal(code, 1);
  assert.match(stderr, /r: has 3 lines, but standard input has 2/);
});
