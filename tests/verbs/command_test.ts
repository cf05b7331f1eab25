import assert from "node:assert/strict";
import { loadModel, translate } from "../../mod.ts";
import { cli, scratch } from "../support/environment.ts";

// A model-written corpus. Captions without a verb outnumber clauses, so the baseline drops "is".
const NOUNS = [["dog", "der", "hund"], ["cat", "die", "katze"], ["man", "der", "mann"], [
  "child",
  "das",
  "kind",
]];
const english = (noun: string, rest: string) =>
  `(TOP (S (NP (DT the) (NN ${noun})) ${rest} (. .)))`;
const SLEEPS = "(VP (VBZ sleeps))", IS_HERE = "(VP (VBZ is) (ADVP (RB here)))";
const pairs = NOUNS.flatMap(([noun, article, german]) => {
  const words = `(ART ${article}) (NN ${german})`, top = (body: string) => `(TOP ${body} ($. .))`;
  const verbless = [english(noun, IS_HERE), top(`(NP-TOP ${words} (ADV hier))`), "0-0 1-1 3-2 4-3"];
  return [
    ...noun === "child" ? [] : [[
      english(noun, SLEEPS),
      top(`(S-TOP (NP-SB ${words}) (VVFIN schläft))`),
      "0-0 1-1 2-2 3-3",
    ]],
    ...noun === "dog"
      ? [[
        english(noun, IS_HERE),
        top(`(S-TOP (NP-SB ${words}) (VAFIN ist) (ADV hier))`),
        "0-0 1-1 2-2 3-3 4-4",
      ]]
      : [],
    ...noun === "child"
      ? [[`(TOP (NP (DT the) (NN child)))`, `(TOP (NP-TOP ${words}))`, "0-0 1-1"]]
      : [verbless, verbless, verbless],
  ];
});
const words = (tree: string) =>
  Array.from(tree.matchAll(/ ([^ ()]+)\)/g), (match) => match[1]).join(" ");
const lines = (texts: string[]) => texts.map((text) => `${text}\n`).join("");
const parse = (stdout: string) => stdout.trim().split("\n").map((line) => JSON.parse(line));

type Node = {
  constraints?: { model: number; structures: string[]; failures: { features: string[] }[] }[];
  children: Node[];
};
const entries = (
  node: Node,
): NonNullable<Node["constraints"]> => [
  ...node.constraints ?? [],
  ...node.children.flatMap(entries),
];

Deno.test("train, translate and eval with both constraint models", async (t) => {
  using folder = scratch();
  const file = (name: string, texts: string[]) => folder.write(name, lines(texts));
  const [sources, targets, links] = [0, 1, 2].map((column) => pairs.map((pair) => pair[column]));
  const clauses = pairs.filter(([, target]) => target.includes("S-TOP"));
  const [devSources, devTargets] = [0, 1].map((column) => clauses.map((pair) => pair[column]));
  const dev = {
    source: file("dev.en", devSources.map(words)),
    target: file("dev.de", devTargets.map(words)),
    sourceTrees: file("dev.en.trees", devSources),
    targetTrees: file("dev.de.trees", devTargets),
  };
  const out = `${folder.path}/model`;
  const training = [
    [
      "train",
      "--tokenized",
      "--grammar",
      "ghkm",
      "--threads",
      "1",
      "--lm-order",
      "2",
      "--lm-prune",
      "0",
    ],
    ["--source", file("en", sources.map(words)), "--target", file("de", targets.map(words))],
    ["--source-trees", file("en.trees", sources), "--target-trees", file("de.trees", targets)],
    ["--alignment", file("links", links), "--out", out],
  ].flat();
  const constrained = [
    ...training,
    "--constraints",
    "agreement,verbs",
    "--case-threshold",
    "probabilities",
  ];
  const trained = await cli(constrained);
  assert.equal(trained.code, 0, trained.stderr);
  const tree = english("cat", IS_HERE);
  // The steps below need a model that drops the verb.
  const weights = `${out}/weights.txt`;
  Deno.writeTextFileSync(
    weights,
    Deno.readTextFileSync(weights).replace(/(dropped-verbs=).*/, "$1 0"),
  );
  const model = await loadModel(out);
  const run = (input: string, ...flags: string[]) =>
    cli(["translate", "-f", out, "--threads", "1", ...flags], input);

  await t.step("agreement picks the article that the language model does not", () => {
    const text = (constraints: "off" | "hard") =>
      translate(model, "the child sleeps .", { constraints }).text;
    assert.deepEqual([text("off"), text("hard")], ["der kind schläft .", "das kind schläft ."]);
    assert.throws(() => translate(model, "", { constraints: "firm" as "hard" }), RangeError);
  });

  await t.step("jsonl shows structures and failures, and plain text gets one notice", async () => {
    const { stdout, stderr } = await run(
      "the child\nthe dog\n",
      "--constraints",
      "soft",
      "--format",
      "jsonl",
      "--n-best",
      "50",
    );
    assert.equal(stderr.match(/off for plain text/g)?.length, 1);
    const { nBest } = parse(stdout)[0];
    for (const { derivation, features } of nBest) {
      assert.equal(
        entries(derivation).flatMap(({ failures }) => failures).length,
        features.AgreementFailures[0],
      );
    }
    const shown = nBest.flatMap(({ derivation }: { derivation: Node }) => entries(derivation));
    assert.match(JSON.stringify(shown), /GENDER:n.*"features":\["INFL AGR GENDER"\]/);
  });

  await t.step("rules that drop a verb can be made to lose, even in plain text", async () => {
    const dear = await loadModel(out, { weights: { "TranslationModel0_dropped-verbs": -5 } });
    assert.equal(translate(dear, words(tree)).text, "die katze ist hier .");
    assert.equal(translate(model, words(tree)).text, "die katze hier .");
  });

  await t.step("projection restores a dropped verb", () => {
    const text = (clauseProjection: "off" | "compete" | "repair" | "always") =>
      translate(model, tree, { inputFormat: "penn", clauseProjection }).text;
    assert.deepEqual([text("off"), text("compete"), text("repair"), text("always")], [
      "die katze hier .",
      "die katze ist hier .",
      "die katze ist hier .",
      "die katze ist hier .",
    ]);
  });

  await t.step("a runner-up with a verb serves where no clause can be built", () => {
    const unparsable = english(
      "cat",
      "(VP (VBZ is) (ADVP (RB here) (RB now)) (NP (DT the) (NN man)))",
    );
    const list = (clauseProjection: "off" | "compete", nBest: number) =>
      translate(model, unparsable, { inputFormat: "penn", clauseProjection, nBest, distinct: true })
        .nBest.map(({ text, score }) => ({ text, score }));
    const free = list("off", 100), hasVerb = ({ text }: { text: string }) => / ist /.test(text);
    assert.ok(!hasVerb(free[0]));
    assert.deepEqual(list("compete", 2), free.filter(hasVerb).slice(0, 2));
  });

  await t.step("each tree gets one line, whatever is wrong with another", async () => {
    const unparsable = english("dog", "(VP (VBZ purrs) (ADVP (RB very) (RB much) (RB now)))");
    const input = [
      tree.replaceAll(" (", "\n  ("),
      "",
      "(TOP (S (NP (NN dog)",
      "( the dog )",
      unparsable,
    ];
    const { code, stdout, stderr } = await run(
      lines(input),
      "--input-format",
      "penn",
      "--clause-projection",
      "repair",
    );
    assert.equal(code, 1);
    assert.deepEqual(stdout.split("\n").slice(0, 3), ["die katze ist hier .", "", "( der hund )"]);
    assert.equal(stdout.split("\n").length, 5);
    assert.match(stderr, /stdin:12: the tree leaves "NP" open/);
    assert.match(stderr, /stdin:14: no parse keeps every source clause whole; gave up 1 of 1/);
  });

  await t.step("CoNLL-U is read", async () => {
    const rows = [
      "the DET DT 2 det",
      "cat NOUN NN 4 nsubj",
      "is AUX VBZ 4 cop",
      "here ADV RB 0 root",
      ". PUNCT . 4 punct",
    ]
      .map((row) => row.split(" "))
      .map(([form, upos, xpos, head, relation], i) =>
        [i + 1, form, form, upos, xpos, "_", head, relation, "_", "_"].join("\t")
      );
    const input = lines(["# text = the cat is here.", ...rows, "", "1\tdog", "", ...rows]);
    const { stdout, stderr } = await run(input, "--input-format", "conllu");
    assert.equal(stdout, "die katze ist hier .\n\ndie katze ist hier .\n");
    assert.match(stderr, /stdin:8: row 1 of the sentence: /);
  });

  await t.step("eval measures the verbs of derivations and of trees", async () => {
    const measure = async (input: string, ...flags: string[]) => {
      const trees = ["--source-trees", dev.sourceTrees, "--reference-trees", dev.targetTrees];
      const { stdout, stderr } = await cli([
        "eval",
        "--reference",
        dev.target,
        ...trees,
        "--format",
        "json",
        ...flags,
      ], input);
      return stdout ? JSON.parse(stdout).verbs : stderr;
    };
    const { stdout } = await run(
      lines(devSources.map(words)),
      "--constraints",
      "off",
      "--format",
      "jsonl",
    );
    const { test, gold, matches } = await measure(stdout, "--input-format", "jsonl");
    assert.deepEqual([test, gold, matches], [3, 4, 3]);
    const references = lines(devTargets.map(words));
    assert.equal((await measure(references, "--input-trees", dev.targetTrees)).f1, 100);
    assert.match(await measure(references), /names no verbal complexes/);
    assert.match(
      await measure(references, "--input-format", "jsonl"),
      /input:1: expected a line of/,
    );
  });

  await t.step("the model keeps the mode that it was tuned in", async () => {
    const { code, stderr } = await cli([
      [...constrained, "--constraint-mode", "soft", "--iterations", "1"],
      ["--dev-source", dev.source, "--dev-target", dev.target],
      ["--dev-source-trees", dev.sourceTrees, "--dev-target-trees", dev.targetTrees],
    ].flat());
    assert.equal(code, 0, stderr);
    assert.match(stderr, /verb-tuning: F1 100.0 on 4 sentences/);
    const { nBest } = translate(await loadModel(out), "the child", { nBest: 50 });
    assert.ok(nBest.some(({ features }) => features.AgreementFailures[0] > 0));
  });

  await t.step("samt with verbs is refused", async () => {
    const { code, stderr } = await cli([...constrained, "--grammar", "samt"]);
    assert.deepEqual([code, stderr.includes("need --grammar ghkm or constituent")], [2, true]);
  });

  await t.step("options that belong to an absent model are bad usage", async () => {
    const { code, stderr } = await cli([
      ...training,
      "--constraints",
      "verbs",
      "--relations",
      "declension",
    ]);
    assert.deepEqual([code, stderr.includes("--relations needs --constraints agreement")], [
      2,
      true,
    ]);
  });
});
