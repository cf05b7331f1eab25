import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readTrees, TreeReader } from "../../src/languages/treebanks.ts";
import { readLines } from "../../src/text/lines.ts";
import { leafMismatch } from "../../src/text/trees/match_leaves.ts";
import { formatPenn, parsePenn } from "../../src/text/trees/penn.ts";
import { checkDepth, MAX_DEPTH, type Tree } from "../../src/text/trees/tree.ts";
import { DATA, ROOT, scratch, testWithData } from "../support/environment.ts";

const TIGER = Deno.readTextFileSync(`${ROOT}tests/fixtures/trees/tiger.xml`);

function read(text: string) {
  const trees: (string | null)[] = [];
  const reader = new TreeReader("in", (tree) => trees.push(tree && formatPenn(tree)));
  text.split("\n").forEach((line, i) => reader.push(line, i + 1));
  reader.end();
  return trees;
}

Deno.test("any tree survives printing and reading", async () => {
  const word = fc.constantFrom("a", "Bär", "(", ")", "&apos;s", "1/2").map((label) => ({
    label,
    children: [],
  }));
  const label = fc.constantFrom("S", "NP-SB", "$.", "PRP$", "-LRB-");
  const { tree } = fc.letrec<{ tree: Tree }>((self) => ({
    tree: fc.record({
      label,
      children: fc.oneof(
        { maxDepth: 4 },
        fc.tuple(word),
        fc.array(self("tree"), { minLength: 1, maxLength: 3 }),
      ),
    }, { noNullPrototype: true }),
  }));
  await fc.assert(fc.property(tree, (t) => assert.deepEqual(parsePenn(formatPenn(t)), t)), {
    seed: 1,
  });
});

Deno.test("each parser's failed parse keeps its place", () => {
  assert.deepEqual(read('\n(S (N a))\n(())\nNo parse for: "b (c"\n\n(S (N d))'), [
    ...[null, "(S (N a))", null],
    ...[null, null, "(S (N d))"],
  ]);
});

Deno.test("treebank files may indent trees, leave the root bare and hold traces", () => {
  assert.deepEqual(read("( (S\n  (NP (-NONE- *))\n  (VP (VB go))) )\n\n( (X\n  (Y b)) )"), [
    "(TOP (S (VP (VB go))))",
    "(TOP (X (Y b)))",
  ]);
});

Deno.test("BitPar's escapes and annotations are removed", () => {
  assert.deepEqual(
    read(
      String.raw`(TOP(S-TOP(NP-SB/Sg(PPER-HD-Nom.Sg.Masc er))(\$Par \()(VVFIN-HD geht))(\$. .))`,
    ),
    ["(TOP (S-TOP (NP-SB (PPER er)) ($*LRB* -LRB-) (VVFIN geht)) ($. .))"],
  );
});

Deno.test("TigerXML has crossing branches raised and punctuation placed", async () => {
  const expected = '(TOP (S-TOP (NP-OA (NN Bären)) (VAFIN hat) ($*LRB* ") (NP-SB (PPER sie)) ' +
    "(VP-OC (VVPP gesehen))) ($. .))";
  assert.deepEqual(read(TIGER), [expected]);
  using folder = scratch();
  const latin1 = Uint8Array.from(TIGER.replace("UTF-8", "ISO-8859-1"), (c) => c.charCodeAt(0));
  const [tree] = await readTrees(folder.write("latin1.xml", latin1));
  assert.equal(formatPenn(tree!), expected);
});

Deno.test("a broken tree is reported with its line", () => {
  const cases: [string, RegExp][] = [
    ["(S (N a))\n(S (N b)\n(S (N c))", /in:2: the tree leaves "S" open/],
    ["(S (N a)))", /in:1: the tree closes more/],
    ["(S a) (S b)", /in:1: 2 trees/],
    ["(S a)\nplain text", /in:2: "plain" stands outside/],
    ["plain text", /in:1: expected a tree in Penn/],
    ['<tree label="S"> a </tree>\n<tree span="0-1"/> a', /in:2: expected <tree label/],
    [TIGER.replace('idref="s1_1"', 'idref="s9"'), /in:4: .* unknown node "s9"/],
    [TIGER.replace('idref="s1_1"', 'idref="s1_501"'), /in:4: .* its own ancestor/],
    [TIGER.replace(' pos="NN"', ""), /in:7: <t> has no "pos"/],
    [TIGER.slice(0, 400), /in:\d+: malformed XML/],
  ];
  for (const [text, message] of cases) {
    assert.throws(() => read(text), { name: "InputError", message });
  }
});

Deno.test("a tree of any depth is refused without overflowing the stack", () => {
  const nested = (depth: number) => `${"(A ".repeat(depth)}a${")".repeat(depth)}`;
  checkDepth(parsePenn(nested(MAX_DEPTH))!);
  assert.throws(() => parsePenn(nested(MAX_DEPTH + 1)), /levels deep/);
  assert.throws(() => read('<tree label="A"> '.repeat(100_000)), /in:1: .* levels deep/);
  let tree: Tree = { label: "a", children: [] };
  for (let i = 0; i < 100_000; i++) tree = { label: "A", children: [tree] };
  assert.throws(() => checkDepth(tree), /levels deep/);
});

Deno.test("leaves may differ from the text in case and escapes only", () => {
  const tree = parsePenn("(S (A Ann) (B 's) (C -LRB-) (D ``))")!;
  assert.equal(leafMismatch(tree, ["ann", "&apos;s", "(", "&quot;"]), undefined);
  assert.equal(
    leafMismatch(tree, ["ann", "is"]),
    `word 2 is "'s" in the tree but "is" in the text`,
  );
  assert.match(leafMismatch(tree, ["ann", "'s", "("])!, /word 4 .* missing in the text/);
});

testWithData("Moses XML gives the trees that it was made from", async () => {
  const brackets = await readLines(`${DATA}/multi30k/train.de.trees.gz`);
  const trees = await readTrees(`${DATA}/extraction/first50.de.xml`);
  assert.deepEqual(trees.map((tree) => formatPenn(tree!)), brackets.slice(0, 50));
});

testWithData("TigerXML gives the trees of an independent conversion", async () => {
  const converted = new Set(await readLines(`${DATA}/treebanks/pcc.trees.gz`));
  for (const name of ["9725", "14590", "19295"]) {
    const trees = await readTrees(`${DATA}/treebanks/maz-${name}.xml`);
    assert.ok(trees.length > 5);
    assert.deepEqual(trees.map((tree) => formatPenn(tree!)).filter((t) => !converted.has(t)), []);
  }
});
