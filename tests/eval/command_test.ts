import assert from "node:assert/strict";
import { readReferences } from "../../src/text/corpora/test_sets.ts";
import { cli, DATA, scratch, testWithData } from "../support/environment.ts";

testWithData("eval gives sacreBLEU's figures for Moses's outputs", async () => {
  for (
    const [model, language, tokenize, expected] of [
      ["hiero-de-en", "en", "none", ["42.12", "62.39", "36.24"]],
      ["hiero-de-en", "en", "13a", ["42.04", "62.39", "36.24"]],
      ["tree-en-de", "de", "none", ["36.13", "65.09", "42.63"]],
      ["tree-en-de", "de", "13a", ["36.16", "65.09", "42.63"]],
    ] as const
  ) {
    const reference = `${DATA}/multi30k/test.${language}`;
    const { stdout } = await cli(
      ["eval", "--reference", reference, "--tokenize", tokenize, "--format=json", "--metrics=ter"],
      Deno.readFileSync(`${DATA}/moses/${model}/test.out`),
    );
    const { bleu, chrf, ter } = JSON.parse(stdout);
    assert.deepEqual([bleu, chrf, ter].map((score) => score.toFixed(2)), expected);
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

// The figures for these lines are sacreBLEU 2.6.0's.
const REFERENCE = "The dog is sleeping in the garden.\nThe children have eaten the cheese.\n";
const OUTPUT = "The dog sleeps in the garden.\nThe children ate the cheese.\n";

Deno.test("eval gives chrF++, TER, signatures and sentence scores on request", async () => {
  using folder = scratch();
  const args = ["eval", "--reference", folder.write("r", REFERENCE)];
  const run = async (more: string) => (await cli([...args, ...more.split(" ")], OUTPUT)).stdout;
  assert.match((await cli(args, OUTPUT)).stdout, /^BLEU {2}34\.31 \(.*\)\nchrF2 63\.04\n$/);
  assert.match(
    await run("--metrics chrf ter --chrf-word-order 2 --signature"),
    /^chrF2\+\+ 63\.65\nTER +30\.77\nchrF2\+\+\|nrefs:1\|.*\|nw:2\|.*\nTER\|nrefs:1\|.*\n$/,
  );
  assert.equal(await run("--metrics ter bleu --sentence-level"), "28.57\t42.38\n33.33\t32.16\n");
});

Deno.test("several systems and baselines make one table, and each pair is compared", async () => {
  using folder = scratch();
  Object.entries({ r: REFERENCE, good: OUTPUT, best: REFERENCE, bad: "x\nx\n" })
    .forEach(([name, text]) => folder.write(name, text));
  const run = async (args: string) =>
    (await cli(`eval --reference r ${args}`.split(" "), "", { cwd: folder.path })).stdout;
  const [table, ...rest] = (await run("-i good --baseline bad --baseline best")).split("\n\n");
  assert.deepEqual(table.split("\n"), [
    "System    BLEU   chrF2",
    "good     34.31   63.04",
    "bad       0.00    0.00",
    "best    100.00  100.00",
  ]);
  assert.match(rest[0], /^good against bad:\nBLEU {2}\+34\.31 /);
  assert.match(rest[1], /^good against best:\nBLEU {2}-65\.69 /);
  assert.match(rest[2], /^BLEU\|nrefs:1\|/);
  const systems = JSON.parse(await run("-i bad -i best --baseline good --format json"));
  assert.deepEqual(
    systems.map(({ name, comparison }) => [name, comparison.bleu.difference.toFixed(2)]),
    [["bad", "-34.31"], ["best", "65.69"]],
  );
});

Deno.test("references with tabs between them are read with --num-refs, or draw a warning", async () => {
  using folder = scratch();
  const file = folder.write(
    "r",
    "The dog is sleeping in the garden.\tThe dog sleeps in the yard.\n" +
      "The kids ate the cheese.\tThe children have eaten the cheese.\n",
  );
  const run = (...more: string[]) => cli(["eval", "--reference", file, ...more], REFERENCE);
  const { stdout, stderr } = await run("--num-refs", "2", "--signature");
  assert.match(stdout + stderr, /^BLEU {2}100\.00 [^]*chrF2\|nrefs:2\|.*\n$/);
  assert.match((await run()).stderr, /r: most lines have a tab; .* --num-refs 2\n$/);
  assert.match((await run("--num-refs", "3")).stderr, /r:1: expected 3 references .* found 2/);
});

const part = (tag: string, text: string) =>
  `<${tag}>\n\t<p>\t<seg id="1">${text}</seg></p></${tag.split(" ")[0]}>`;
const testSet = (...documents: string[][]) =>
  `<dataset id="a">${
    documents.map((parts) => `<doc>${parts.join("")}</doc>`).join("\n")
  }</dataset>`;

Deno.test("only what a test set has in src and ref is source and reference", async () => {
  using folder = scratch();
  const source = part('src lang="de"', "Der Hund schläft."), output = "The dog is sleeping.\n";
  const xml = testSet(
    [source, part('supplemental type="clean_source"', "Das Buch.")],
    [source, part('ref lang="en"', output), part("supplemental", "No."), part("notes", "No.")],
  );
  const { stdout: translation } = await cli([], xml);
  assert.equal(translation, output + output);
  const args = ["eval", "--reference", folder.write("r.xml", xml), "--sentence-level"];
  const { stdout, stderr } = await cli(args, translation);
  assert.equal(stdout, "\t\n100.00\t100.00\n");
  assert.equal(stderr, "chartloom: left out 1 sentences that have no reference\n");
});

Deno.test("no reference of a test set replaces another", async () => {
  const read = (second: string) => {
    const xml = testSet([part("src", "x"), part('ref lang="en"', "a"), part(second, "b")]);
    return readReferences([{ name: "r", lines: xml.split("\n") }], { name: "t", lines: 1 }, {});
  };
  assert.deepEqual((await read('ref lang="en"')).references, [["a"], ["b"]]);
  await assert.rejects(read('ref lang="cs"'), /r: has references in en and cs/);
});
