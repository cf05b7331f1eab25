/** German agreement, trained from what spaCy writes. The corpus and its parses are model-written. */
import assert from "node:assert/strict";
import { loadModel, translate, type TranslateOptions } from "../../mod.ts";
import { ROOT } from "../support/environment.ts";
import { trainOn } from "../support/training.ts";
import { CORPUS, PAIRS, parsed } from "./spacy_corpus.ts";

const OPTIONS = { tokenized: true, grammar: "ghkm", constraints: ["agreement"] } as const;
const { log, model, run } = await trainOn(CORPUS, OPTIONS);

Deno.test("training names the scheme, and counts what agreement binds", () => {
  assert.match(log, /the target trees have Tiger dependencies/);
  assert.match(log, /binds 12 noun phrases, 2 prepositional phrases and 10 subjects/);
  assert.doesNotMatch(log, /implausibly/);
});

Deno.test("agreement holds across glue", () => {
  // No rule puts a phrase after the verb.
  const line = "sleeps a child";
  assert.equal(run(line, { constraints: "off" }), "schläft eine Kind");
  assert.equal(run(line), "schläft ein Kind");
});

Deno.test("a form that the corpus lacks is offered, at a cost", () => {
  assert.doesNotMatch(CORPUS.target.join(), /kleines/);
  const [best] = translate(model, "a small child", { nBest: 1 }).nBest;
  assert.equal(best.text, "ein kleines Kind");
  assert.deepEqual(best.features.TranslationModel0_inflected, [1]);
});

Deno.test("lists, explanations and the search count the same failures and the same total", () => {
  const options: TranslateOptions = { constraints: "soft", nBest: 300, derivations: true };
  const { nBest } = translate(model, "sleeps a small child with a cat", options);
  const explained = JSON.stringify(nBest.map(({ derivation }) => derivation));
  assert.match(explained, /adjacent words agree/);
  for (const { derivation, features, score } of nBest) {
    const shown = JSON.stringify(derivation).match(/"symbols"/g) ?? [];
    assert.equal(shown.length, features.AgreementFailures[0]);
    const total = Object.entries(features).flatMap(([name, values]) =>
      values.map((value, i) => value * model.weights[name][i])
    ).reduce((sum, x) => sum + x);
    assert.ok(Math.abs(total - score) < 0.002, `${score} is not ${total}`);
  }
});

Deno.test("the inflection model scores words by their readings, and can be left out", async () => {
  const valueFor = (line: string) => translate(model, line, { nBest: 1 }).nBest[0].features;
  const [cat, woman, child] = ["cat", "woman", "child"].map((noun) =>
    valueFor(`the ${noun} sleeps`)
  );
  assert.deepEqual(cat.InflectionModel, woman.InflectionModel);
  assert.notDeepEqual(cat.LM0, woman.LM0);
  assert.notDeepEqual(cat.InflectionModel, child.InflectionModel);
  const without = await trainOn(CORPUS, { ...OPTIONS, inflectionModel: false });
  const withOldWeights = await trainOn({ ...CORPUS, weights: "LM0= 0.4" }, OPTIONS);
  for (const { model } of [without, withOldWeights]) {
    assert.ok(!("InflectionModel" in model.weights));
  }
});

Deno.test("trees that give no prepositional phrase get a warning, and unknown labels a refusal", async () => {
  const many = (change: (rows: string) => string) => ({
    source: new Array(30).fill(CORPUS.source).flat(),
    target: new Array(30).fill(CORPUS.target).flat(),
    targetTrees: PAIRS.map(([, rows]) => parsed(change(rows))).join("").repeat(30),
  });
  const { log } = await trainOn(many((rows) => rows.replace("APPR", "ADV")), OPTIONS);
  assert.match(log, /implausibly few prepositional phrases got a constraint in 1,\d+ words/);
  await assert.rejects(
    trainOn(many((rows) => rows.replace(/\/(nk|sb|mo)\b/g, "/x$1")), OPTIONS),
    /targetTrees: has dependencies with labels that are not known, but constraints need/,
  );
});

// The output is that of the version which trained the model.
Deno.test("a stored model with adjacent words and an inflection model translates as it did", async () => {
  const folder = `${ROOT}tests/fixtures/models/agreement-3`, stored = await loadModel(folder);
  const [input, output] = ["input", "output"].map((name) =>
    Deno.readTextFileSync(`${folder}/${name}`).trim().split("\n")
  );
  const shown = input.map((line) => translate(stored, line))
    .map(({ text, score }) => `${text} ${score.toFixed(2)}`);
  assert.deepEqual(shown, output);
});
