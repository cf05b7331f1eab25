import assert from "node:assert/strict";
import { conventionsOf } from "../../src/languages/writing.ts";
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

Deno.test("tuned weights do not depend on the number of threads", async () => {
  const model = await loadModel(CONFIG);
  const set = (await readDevelopmentSet({ devSource: SOURCE, devTarget: [TARGET] }))!;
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
