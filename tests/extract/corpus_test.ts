import assert from "node:assert/strict";
import { extract, type Lines, parseRule, randomCorpus } from "./support.ts";

Deno.test("the files are the same for any threads and memory", async () => {
  const corpus = await randomCorpus(650);
  const pruned = { minSeen: 2, tableLimit: 3 };
  for (
    const [grammar, pruning] of [["hiero"], ["ghkm"], ["hiero", pruned], ["ghkm", pruned]] as const
  ) {
    const run = async (threads: number, memory?: number) => {
      let next = 0;
      const annotator = grammar === "hiero" ? undefined : {
        module: import.meta.resolve("./first_tag.ts"),
        options: "",
        format: () => String(next++),
      };
      return (await extract(corpus, { grammar, threads, memory, annotator, pruning })).files;
    };
    const alone = await run(1);
    assert.ok(alone["rule-table"].length > (pruning ? 200 : 5000));
    assert.deepEqual(await run(3), alone);
    assert.deepEqual(await run(1, 50_000), alone);
  }
});

const PAIR = { source: ["a b"], target: ["c d"], alignment: ["0-0 1-1"] };

Deno.test("files that do not fit together stop the run with both counts or the line", async () => {
  const cases: [Partial<Lines>, RegExp][] = [
    [{ target: ["c d", "e"] }, /target: has 2 lines, but .*source has 1 lines/],
    [{ alignment: ["5-5", "0-0"] }, /alignment: has 2 lines, but .*source has 1 lines/],
    [{ alignment: ["0-2"] }, /alignment:1: the link 0-2 lies outside/],
    [{ alignment: ["0:0"] }, /alignment:1: "0:0" is not a link/],
    [{ targetTrees: ["(S c d)", "(S e)"] }, /trees: has 2 trees, but .*target has 1 lines/],
    [{ targetTrees: ["(S c e)"] }, /trees:1: word 2 is "e" in the tree but "d" in the text/],
    [{ targetTrees: [""] }, /no rule could be extracted/],
    [{ targetTrees: undefined }, /needs target trees/],
  ];
  for (const [change, message] of cases) {
    const lines = { ...PAIR, targetTrees: ["(S c d)"], ...change };
    await assert.rejects(extract(lines, { grammar: "ghkm" }), { name: "InputError", message });
  }
});

Deno.test("failed parses, empty pairs and a few stray trees are left out and counted", async () => {
  const times = (line: string) => Array(11).fill(line);
  const { pairs, skippedPairs, warnings, find, files } = await extract({
    source: [...times("a b"), "a b", "", "a b"],
    target: [...times("c d"), "c d", "", "c d"],
    alignment: [...times(" 0-0  1-1 "), "0-0", "", "0-0"],
    targetTrees: [...times("(S (A C) (B D))"), "", "(S (A gone))", "(S (A c))", ""],
  }, { grammar: "ghkm" });
  assert.deepEqual([pairs, skippedPairs], [11, 3]);
  assert.match(warnings[0], /trees:14: word 2 is missing in the tree but "d" in the text/);
  assert.equal(find("a b [X] ||| c d [S]")!.counts[2], 11);
  assert.deepEqual(Object.keys(files), [
    ...["glue-grammar", "lex.e2f", "lex.f2e", "rule-table", "unknown-lhs"],
  ]);
});

Deno.test("words that a rule table would misread stay out of it", async () => {
  const { table, warnings } = await extract({
    source: ["[x] a ||| NULL <gap>"],
    target: ["v w x y </s>"],
    alignment: ["0-0 1-1 2-2 3-3 4-4"],
  }, { hiero: { maxNonTerminals: 0 } });
  assert.deepEqual(table.map((rule) => rule.sides).sort(), [
    "NULL [X] ||| y [X]",
    "a [X] ||| w [X]",
  ]);
  assert.equal(warnings.length, 4);
  assert.match(warnings[0], /source:1: .* "\[x\]"/);
});

Deno.test("a minimum count drops rare rules, but none for a single word, and changes no score", async () => {
  const corpus = await randomCorpus(300);
  const whole = await extract(corpus);
  const reaching = (minCount: number) =>
    whole.files["rule-table"].filter((line) =>
      parseRule(line).counts[2] >= minCount - 1e-5 || /^s\d+ \[X\] \|\|\|/.test(line)
    );
  const pruned = await extract(corpus, { minCount: 1.5, threads: 2 });
  assert.deepEqual(pruned.files["rule-table"], reaching(1.5));
  assert.equal(pruned.rules, pruned.table.length);
  assert.equal(pruned.rules + pruned.droppedRules, whole.rules);
});
