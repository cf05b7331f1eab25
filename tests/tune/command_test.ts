import assert from "node:assert/strict";
import { conventionsOf } from "../../src/languages/writing.ts";
import { CHRF } from "../../src/measure/eval/chrf.ts";
import { corpusScore } from "../../src/measure/eval/metric.ts";
import { storeTextProcessing } from "../../src/text/processing.ts";
import { readDevelopmentSet } from "../../src/train/tune/development_set.ts";
import { tuneModel } from "../../src/train/tune/tune_model.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";

// A model-written model whose weights favour the wrong translation of every word.
const [CONFIG, SOURCE, TARGET] = ["moses.ini", "dev.de", "dev.en"]
  .map((name) => `${ROOT}tests/fixtures/tune/${name}`);
const tune = (...args: string[]) => cli(["tune", "-f", CONFIG, "--dev-source", SOURCE, ...args]);

for (const method of ["mert", "mira"]) {
  Deno.test(`tune --method ${method} writes a model that gives the references`, async () => {
    using out = scratch();
    const { stdout, stderr } = await tune(
      ...["--dev-target", TARGET, "--out", out.path, "--method", method, "--fix", "LM0"],
    );
    assert.match(stderr, /BLEU went from \d\.\d+ to 100\.00/);
    assert.match(stdout, /^LM0= 0\.1$/m);
    const translated = await cli(["-f", out.path], Deno.readFileSync(SOURCE));
    assert.equal(translated.stdout, Deno.readTextFileSync(TARGET));
  });
}

for (const method of ["risk", "mert", "mira"]) {
  Deno.test(`--method ${method} raises chrF where BLEU sees no gain`, async () => {
    // No word of these references can come out, so BLEU is 0 under any weights.
    const set = await readDevelopmentSet({ devSource: [SOURCE], devTarget: [TARGET] });
    set.references = [set.references[0].map((line) => line.replace(/\S+/g, "$&o"))];
    const model = await loadModel(CONFIG), options = { method, search: { threads: 1 } };
    assert.equal((await tuneModel(model, set, { ...options, metric: "bleu" })).score, 0);
    const { score, history } = await tuneModel(model, set, { ...options, metric: "chrf" });
    const best = Deno.readTextFileSync(TARGET).trimEnd().split("\n");
    assert.ok(score > history[0].score + 5, `${history[0].score} to ${score}`);
    // Three sentences are too few for the smoothed score to lead all the way.
    if (method !== "risk") assert.equal(score, corpusScore(CHRF, best, set.references));
  });
}

Deno.test("tune --metric chrf reports the figures that eval gives", async () => {
  using out = scratch();
  const { stderr } = await tune("--dev-target", TARGET, "--out", out.path, "--metric", "chrf");
  const before = await cli(["-f", CONFIG], Deno.readFileSync(SOURCE));
  const scores = await cli(["eval", "--reference", TARGET, "--format", "json"], before.stdout);
  const start = JSON.parse(scores.stdout).chrf.toFixed(2);
  assert.ok(stderr.includes(`chrF went from ${start} to 100.00`), stderr);
});

Deno.test("tuned weights do not depend on the number of threads", async () => {
  const model = await loadModel(CONFIG);
  const set = (await readDevelopmentSet({ devSource: [SOURCE], devTarget: [TARGET] }))!;
  const one = await tuneModel(model, set, { search: { threads: 1 } });
  assert.notDeepEqual(one.weights, model.weights);
  assert.deepEqual((await tuneModel(model, set, { search: { threads: 2 } })).weights, one.weights);
});

Deno.test("references go through the model's text processing", async () => {
  const side = {
    conventions: conventionsOf("en"),
    casing: { forms: ["the"], capitalizesSentences: true },
  };
  const model = {
    ...await loadModel(CONFIG),
    resources: { text: storeTextProcessing({ version: 1, source: side, target: side }) },
  };
  const set = { sources: ["der hund sieht einen ball."], references: [["The dog sees a ball."]] };
  assert.equal((await tuneModel(model, set, { search: { threads: 1 } })).score, 100);
});

Deno.test("tune refuses a development set of unequal or empty files", async () => {
  using folder = scratch();
  const run = (text: string) => tune("--dev-target", folder.write("r", text), "--out", folder.path);
  assert.match((await run("a\n")).stderr, /r: has 1 lines, but .*dev\.de has 3/);
  assert.match((await run("\n\n\n")).stderr, /r: has no text to tune on/);
});
