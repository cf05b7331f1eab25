/** A parser's words and our tokens. All text here is model-written. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fitTree } from "../../src/text/trees/fitting.ts";
import { formatPenn, parsePenn } from "../../src/text/trees/penn.ts";
import { leaves, type Tree } from "../../src/text/trees/tree.ts";
import { cli } from "../support/environment.ts";
import { conllu, linesOf, trainOn } from "../support/training.ts";

const GHKM = { grammar: "ghkm" } as const;

Deno.test("a tree takes any tokens of the same letters, in order", async () => {
  const cuts = fc.array(fc.boolean(), { minLength: 7, maxLength: 7 });
  const split = (at: boolean[]) =>
    [..."abcdefgh"].map((c, i) => at[i] ? `${c} ` : c).join("").split(" ");
  await fc.assert(
    fc.property(cuts, cuts, (theirs, ours) => {
      const tree = parsePenn(
        split(theirs).reduce((inner, word) => `(P ${inner} (T ${word}))`, ""),
      )!;
      assert.deepEqual(
        leaves(fitTree(tree, split(ours)) as Tree).map(({ label }) => label),
        split(ours),
      );
    }),
    { seed: 1 },
  );
});

Deno.test("the main piece of a word keeps its tag, and Penn's escapes match the text", () => {
  const fit = (penn: string, text: string) => {
    const fitted = fitTree(parsePenn(penn)!, text.split(" "));
    return typeof fitted === "string" ? fitted : formatPenn(fitted);
  };
  assert.equal(fit("(NP (NN T-Shirt))", "T - Shirt"), "(NP (PIECE T) (PIECE -) (NN Shirt))");
  assert.equal(fit("(VP (MD can) (RB not) (VB go))", "cannot go"), "(VP (MD cannot) (VB go))");
  assert.equal(
    fit("(X (A ``) (B -LSB-) (C 1\\/2) (D --) (E ...))", "“ [ 1/2 — …"),
    "(X (A “) (B [) (C 1/2) (D —) (E …))",
  );
  assert.equal(
    fit("(S (A a) (B big) (C cat))", "a bog cat"),
    'word 2 is "big" in the tree but "bog" in the text',
  );
});

const price = (noun: string) =>
  conllu(
    "le/DET/2/det",
    "prix/NOUN/0/root",
    "3-4/du",
    "de/ADP/5/case",
    "le/DET/5/det",
    `${noun}/NOUN/2/nmod`,
  );
const PRICES = {
  source: ["the price of the bread", "the price of the wine"],
  targetTrees: price("pain") + price("vin"),
};

Deno.test("a multiword token is one leaf where the text has it, and two where it has its words", async () => {
  const raw = await trainOn({ ...PRICES, target: ["le prix du pain", "le prix du vin"] }, GHKM);
  assert.equal(raw.run("the price of the wine"), "le prix du vin");
  const split = await trainOn({ ...PRICES, target: ["le prix de le pain", "le prix de le vin"] }, {
    ...GHKM,
    tokenized: true,
  });
  assert.equal(split.run("the price of the wine"), "le prix de le vin");
});

Deno.test("a form may hold a space, in raw and in tokenised text", async () => {
  const targetTrees = conllu("100 000/NUM/2/nummod", "euros/NOUN/0/root");
  for (
    const [line, tokenized] of [["100 000 euros", false], ["100\u00a0000 euros", true], [
      "100 000 euros",
      true,
    ]] as const
  ) {
    const { run } = await trainOn({ source: ["100,000 euros"], target: [line], targetTrees }, {
      ...GHKM,
      tokenized,
    });
    assert.equal(run("100,000 euros"), line);
  }
});

Deno.test("the output is joined as the text was, whatever the parser split", async () => {
  const line = "A well-known man cannot come.", source = "Ein bekannter Mann kann nicht kommen.";
  const targetTrees = conllu(
    "A/DET/5/det",
    "well/ADV/4/advmod",
    "-/PUNCT/4/punct",
    "known/VERB/5/amod",
    "man/NOUN/8/nsubj",
    "6-7/cannot",
    "can/AUX/8/aux",
    "not/PART/8/advmod",
    "come/VERB/0/root",
    "./PUNCT/8/punct",
  );
  assert.equal(
    (await trainOn({ source: [source], target: [line], targetTrees }, GHKM)).run(source),
    line,
  );
});

Deno.test("text, Penn trees and CoNLL-U are split as training split its text", async () => {
  const dont = (verb: string) =>
    conllu(
      "I/PRON/4/nsubj",
      "2-3/don't",
      "do/AUX/4/aux",
      "n't/PART/4/advmod",
      `${verb}/VERB/0/root+`,
      "./PUNCT/4/punct",
    );
  const { run } = await trainOn({
    source: ["I don't sleep.", "I don't eat.", "You sleep.", "You eat."],
    target: ["Ich schlafe nicht.", "Ich esse nicht.", "Du schläfst.", "Du isst."],
    sourceTrees: dont("sleep") + dont("eat") + "# text = failed\n\n".repeat(2),
  }, { sourceLanguage: "en", minCount: 0 });
  assert.equal(run("I don't sleep."), "Ich schlafe nicht.");
  assert.equal(run(dont("sleep"), { inputFormat: "conllu" }), "Ich schlafe nicht.");
  const penn = "(S (-LRB- -LSB-) (NP (PRP I)) (VP (VBP do) (RB n't) (VB eat)) (. .) (-RRB- -RSB-))";
  assert.equal(run(penn, { inputFormat: "penn" }), "[Ich esse nicht.]");
});

Deno.test("failed parses and a few bad trees are skipped, and many stop the run", async () => {
  const text = new Array(8).fill("a b"), good = "(S (A a) (B b))";
  const train = (...odd: string[]) =>
    trainOn({
      source: text,
      target: text,
      targetTrees: [...odd, ...text.slice(odd.length).fill(good)],
    }, GHKM);
  const { log } = await train(
    "SENTENCE_SKIPPED_OR_UNPARSABLE",
    "(S (A a) (B b)",
    "(S (A a) (B x))",
    "(())",
  );
  assert.match(
    log,
    /targetTrees:2: the tree leaves "S" open\ntargetTrees:3: word 2 is "x" .*\nskipped 2 of 8 trees\n/,
  );
  await assert.rejects(
    train(...new Array(4).fill("(S (A x))")),
    /targetTrees:1: word 1 .*; 4 of 8 trees are bad/,
  );
  const rows = conllu("a/X/0/root", "b/X/1/dep");
  const { log: ofRows } = await trainOn({
    source: text,
    target: text,
    targetTrees: `${rows}1\ta\n2\tb\n\n${rows.repeat(6)}`,
  }, GHKM);
  assert.match(ofRows, /targetTrees:4: expected 10 .*\nskipped 1 of 8 trees/);
});

Deno.test("every sentence of parsed input gives one line, also without words or heads", async () => {
  const input = [
    conllu("das/DET/2/det", "Haus/NOUN/0/root"),
    "# newdoc\n\n# sent_id = 2\n# text = das Buch\n\n# sent_id = 3\n\n",
    conllu("mein/DET", "Buch/NOUN"),
  ];
  assert.equal(
    (await cli(["--input-format", "conllu"], input.join(""))).stdout,
    "the house\nthe book\n\nmy book\n",
  );
  const penn = await cli(
    ["--input-format", "penn"],
    linesOf(["SENTENCE_SKIPPED_OR_UNPARSABLE", 'No parse for: "das Buch"', "das Haus"]),
  );
  assert.equal(penn.stdout, "\nthe book\nthe house\n");
  assert.match(penn.stderr, /stdin:1: the parser failed/);
});
