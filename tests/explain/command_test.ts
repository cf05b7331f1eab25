import assert from "node:assert/strict";
import { writeModel } from "../discontinuous/support.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { GAPPED_RULES, writeOwlModel } from "./support.ts";

Deno.test("the terminal gets each rule with its score, and the runners-up", async () => {
  using folder = scratch();
  const model = writeModel(folder, GAPPED_RULES);
  const { code, stdout } = await cli(
    ["explain", "-f", model, "--n-best", "2"],
    "je ne veux plus jouer\n\n",
  );
  assert.equal(code, 0);
  // The scores are the logarithms of 0.8, 0.25 and 0.5.
  assert.deepEqual(stdout.split("\n"), [
    "   line 1  je ne veux plus jouer",
    "        →  I do not want to play anymore",
    "    0.000  S → <s> | <s>",
    "    0.000  S → [S,1] [X,2] | [S,1] [X,2]",
    "   -0.223  └─ X → je | I",
    "    0.000  S → [S,1] [X,2] | [S,1] [X,2]",
    "    0.000  └─ X → ne [X2,1] plus [X,2] | [X2,1] not [X2,1] [X,2] anymore",
    "   -1.386     ├─ X2 → veux | do <gap> want",
    "   -0.693     └─ X → jouer | to play",
    "    0.000  S → [S,1] </s> | [S,1] </s>",
    "   -2.303  in all",
    "   rank 2  I do not want to [-play-] {+gamble+} anymore  (-1.386)",
    "",
    "   line 2",
    "        →",
    "",
    "",
  ]);
});

Deno.test("explain shows the translations that translate gives", async () => {
  const input = ["--input", `${ROOT}examples/input.de`];
  const [plain, explained] = [await cli(input), await cli(["explain", ...input])];
  const shown = explained.stdout.match(/(?<=^ +→ {2}).*/gm)!;
  assert.deepEqual(shown, plain.stdout.trimEnd().split("\n"));
});

Deno.test("the input cannot steer the terminal", async () => {
  const { stdout } = await cli(["explain"], "Hund \x1b[2J \u009b \u202eKatze\n");
  assert.doesNotMatch(stdout.replaceAll("\n", ""), /[\p{Cc}\u202e]/u);
  assert.match(stdout, /Hund \\u001b\[2J \\u009b \\u202eKatze/);
});

Deno.test("a bad line is named, and the page keeps it and the others", async () => {
  using folder = scratch();
  const out = `${folder.path}/page.html`;
  const input = Uint8Array.from("Hund\n\xff\nGarten\n", (character) => character.charCodeAt(0));
  const { code, stdout, stderr } = await cli(["explain", "--out", out], input);
  assert.deepEqual([code, stdout], [1, ""]);
  assert.match(stderr, /stdin:2: the line is not valid UTF-8/);
  const sections = Deno.readTextFileSync(out).match(/<section.*<\/section>/g)!;
  assert.deepEqual(sections.map((s) => s.includes("Not translated")), [false, true, false]);
  assert.match(sections[2], /garden/);
});

Deno.test("a run that fails leaves an older page whole", async () => {
  using folder = scratch();
  const out = folder.write("page.html", "older");
  const { code, stderr } = await cli(["explain", "-f", `${folder.path}/absent`, "--out", out]);
  assert.equal(code, 1);
  assert.match(stderr, /absent/);
  assert.deepEqual([...Deno.readDirSync(folder.path)].map(({ name }) => name), ["page.html"]);
  assert.equal(Deno.readTextFileSync(out), "older");
});

Deno.test("the terminal names the feature and the words of a failed constraint", async () => {
  using folder = scratch();
  const args = ["explain", "-f", writeOwlModel(folder), "--n-best", "2", "--constraints"];
  const off = await cli([...args, "off"], "eulen schreien\n");
  assert.match(off.stdout, /screeches\n.*✗ fails on AGR NUM: “owls” \+ “screeches”\n/);
  assert.match(off.stdout, /NP → eulen \| owls\n +\[AGR:\[NUM:pl\]\]\n/);
  const hard = await cli([...args, "hard"], "eulen schreien\n");
  assert.match(hard.stdout, /→ {2}owls screech\n/);
  assert.doesNotMatch(hard.stdout, /✗/);
});

Deno.test("a tree is shown as its words, under the line where it starts", async () => {
  const trees = "(S (NP (NN Hund))\n  (VP (VBZ schläft)))\n(NP (NN Garten))\n";
  const { stdout, stderr } = await cli(["explain", "--input-format", "penn"], trees);
  assert.deepEqual(stdout.match(/line \d.*/g), ["line 1  Hund schläft", "line 3  Garten"], stderr);
});
