import assert from "node:assert/strict";
import { extract } from "./support.ts";

/** After the second clause of figure 3.2 in Williams (2014). */
const CLAUSE = {
  source: ["ist dieser nicht besonders schlüpfrig"],
  target: ["this one is not particularly juicy"],
  alignment: ["1-0 1-1 0-2 2-3 3-4 4-5"],
  targetTrees: [
    "(S (NP (DT this) (NN one)) (VP (VBZ is) (ADJP (RB not) (RB particularly) (JJ juicy))))",
  ],
};

Deno.test("SAMT labels spans as table 3.1 of the thesis does", async () => {
  const { find, files } = await extract(CLAUSE, {
    grammar: "samt",
    hiero: { allLabels: true, minHoleSource: 1 },
  });
  for (
    const rule of [
      "nicht besonders [X] ||| not particularly [ADJP/JJ]",
      "nicht besonders [X] ||| not particularly [RB+RB]",
      "besonders schlüpfrig [X] ||| particularly juicy [RB\\ADJP]",
      "ist dieser [X] ||| this one is [NP+VBZ]",
      "ist dieser nicht [X] ||| this one is not [X]",
      "[X][NP+VBZ] nicht besonders [X][JJ] [X] ||| [X][NP+VBZ] not particularly [X][JJ] [NP+VP]",
    ]
  ) assert.ok(find(rule), rule);
  assert.ok(files["glue-grammar"].some((line) => line.startsWith("[X][Q] [X][ADJP/JJ] [X]")));
});

Deno.test("SAMT takes only the simplest label by default", async () => {
  const { table } = await extract(CLAUSE, { grammar: "samt" });
  assert.deepEqual(
    table.map((rule) => rule.sides).filter((sides) => sides.startsWith("nicht besonders [X] ")),
    ["nicht besonders [X] ||| not particularly [RB+RB]"],
  );
});

Deno.test("a constituent grammar has no other labels, and allows adjacent one-word holes", async () => {
  const { table, find } = await extract(CLAUSE, { grammar: "constituent" });
  const labels = new Set(table.map((rule) => rule.sides.split(" ").at(-1)));
  assert.deepEqual([...labels].sort(), ["[ADJP]", "[JJ]", "[NP]", "[RB]", "[S]", "[VBZ]"]);
  assert.ok(find("nicht [X][RB] [X][JJ] [X] ||| not [X][RB] [X][JJ] [ADJP]"));
});

Deno.test("minimal GHKM rules reach through a node that is not on the frontier", async () => {
  const { table } = await extract(CLAUSE, { grammar: "ghkm", ghkm: { maxNodes: 0, maxScope: 4 } });
  assert.deepEqual(table.map((rule) => rule.key).filter((key) => key.startsWith("[")).sort(), [
    "[X][RB] [X][RB] [X][JJ] [X] ||| [X][RB] [X][RB] [X][JJ] [ADJP] ||| 0-0 1-1 2-2",
    "[X][VBZ] [X][NP] [X][ADJP] [X] ||| [X][NP] [X][VBZ] [X][ADJP] [S] ||| 0-1 1-0 2-2",
  ]);
  const pruned = await extract(CLAUSE, { grammar: "ghkm", ghkm: { maxNodes: 0 } });
  assert.equal(pruned.rules, table.length - 2);
});

const DOGS = {
  source: ["dogs bark", "dogs bark", "dogs bark", "big cats bark"],
  target: ["hunde bellen", "hunde bellen", "hunde bellen", "große katzen bellen"],
  alignment: ["0-0 1-1", "0-0 1-1", "0-0 1-1", "0-0 1-1 2-2"],
  targetTrees: [
    "(S (NP (NN hunde)) (V bellen))",
    "(S (NP (NN hunde)) (V bellen))",
    "(S (NP (NE hunde)) (V bellen))",
    "(S (NP (A große) (NN katzen)) (V bellen))",
  ],
};

Deno.test("unary rules are eliminated unless asked for", async () => {
  const unary = "[X][NN] [X] ||| [X][NN] [NP]";
  const eliminated = await extract(DOGS, { grammar: "ghkm" });
  assert.equal(eliminated.find(unary), undefined);
  assert.deepEqual(eliminated.find("dogs [X] ||| hunde [NP]")!.counts, [3, 3, 3]);
  assert.ok((await extract(DOGS, { grammar: "ghkm", ghkm: { allowUnary: true } })).find(unary));
});

Deno.test("a rule has the PCFG probability of its likeliest fragment, and its rareness", async () => {
  const scoring = { pcfg: true, rareness: true };
  const { find, scoreNames } = await extract(DOGS, { grammar: "ghkm", scoring });
  assert.deepEqual(scoreNames.slice(4), ["pcfg", "rareness"]);
  assert.deepEqual(find("dogs bark [X] ||| hunde bellen [S]")!.scores.slice(4), [0.5, 0.716531]);
  assert.deepEqual(find("[X][NP] bark [X] ||| [X][NP] bellen [S]")!.scores.slice(4), [1, 0.778801]);
  assert.equal(find("[X][A] cats [X] ||| [X][A] katzen [NP]")!.scores[4], 0.25);
});

Deno.test("unknown words take the labels of words seen once, and glue joins every label", async () => {
  const { files } = await extract(DOGS, { grammar: "ghkm" });
  assert.deepEqual(files["unknown-lhs"], ["A 0.5", "NN 0.5"]);
  assert.deepEqual(files["glue-grammar"].map((line) => line.split(" [X] |||")[0]), [
    ...["<s>", "[X][Q] </s>", "<s> [X][S] </s>"],
    ...["A", "NN", "NP", "S", "V", "X"].map((label) => `[X][Q] [X][${label}]`),
  ]);
});

Deno.test("each model's annotation is kept if it has its share of a target side", async () => {
  const annotated = async (minShare?: number) => {
    const { find } = await extract(DOGS, {
      grammar: "ghkm",
      annotator: {
        module: import.meta.resolve("./first_tag.ts"),
        options: "tag:",
        minShare,
        format: (winners, lhs) => `${winners} ||| ${lhs}`,
      },
    });
    return ["dogs [X] ||| hunde [NP]", "[X][NP] bark [X] ||| [X][NP] bellen [S]"]
      .map((sides) => find(sides)!.annotation);
  };
  assert.deepEqual(await annotated(), [",hunde ||| NP", "tag:NP,hunde ||| S"]);
  assert.deepEqual(await annotated(0.6), ["tag:NN,hunde ||| NP", "tag:NP,hunde ||| S"]);
  assert.deepEqual(await annotated(0.8), [",hunde ||| NP", "tag:NP, ||| S"]);
});
