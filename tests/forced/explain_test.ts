import assert from "node:assert/strict";
import { diagnose } from "../../src/measure/explain/reference.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { modelToForce } from "../../src/translate/forced/options.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import type { DecoderOptions } from "../../src/translate/options.ts";
import { writeOwlModel } from "../explain/support.ts";
import { cli, scratch } from "../support/environment.ts";
import { TOY, writeToy } from "../support/toy_model.ts";

async function diagnosis(
  path: string,
  source: string,
  reference: string,
  more: DecoderOptions = {},
) {
  const model = await loadModel(path), options = { nBest: 1, derivations: true, ...more };
  const forcing = new Decoder(modelToForce(model, "reference"), { ...options, force: "reference" });
  const own = new Decoder(model, options).translate(source);
  return diagnose(own, forcing.translate(`${source} ||| ${reference}`), model);
}

Deno.test("the verdict tells the rules, the model and the search apart", async () => {
  using folder = scratch();
  const toy = writeToy(folder), worse = await diagnosis(toy, "das haus", "the home");
  // The rule is half as likely. "home" is unknown at -3, where "house" has -0.5 after "the".
  const changes = worse.features.filter(({ score }) => Math.abs(score) > 1e-6);
  assert.deepEqual(changes.map(({ name, score }) => [name, score.toFixed(3)]), [
    ["LM0", (0.5 * -2.5 * Math.LN10).toFixed(3)],
    ["Rules", Math.log(0.5).toFixed(3)],
  ]);
  assert.equal(worse.verdict, "The model is at fault, since it scores the reference 3.571 lower.");
  assert.match((await diagnosis(toy, "das haus", "the house")).verdict, /is the reference/);
  assert.match((await diagnosis(toy, "das haus", "the hut")).verdict, /^The rules are at fault/);

  // Out of context "man" is the better, so a limit of one rule loses "the house".
  const cut = writeToy(folder, {
    "moses.ini": TOY["moses.ini"].replace("path=rules", "path=rules table-limit=1"),
    rules: `${TOY.rules}haus [X] ||| man [X] ||| 0.6 ||| 0-0\n`,
  });
  const gain = (0.5 * 0.5 * Math.LN10 + Math.log(0.5 / 0.6)).toFixed(3);
  assert.equal(
    (await diagnosis(cut, "das haus", "the house")).verdict,
    `The search is at fault, since the reference scores ${gain} higher.`,
  );
});

Deno.test("a reference that hard constraints rule out is no fault of the search", async () => {
  using folder = scratch();
  const { verdict } = await diagnosis(writeOwlModel(folder), "eulen schreien", "owls screeches", {
    constraints: "hard",
  });
  assert.match(verdict, /its constraints rule the reference out/);
});

Deno.test("the page keeps a reference as text, and a file of another length is an error", async () => {
  using folder = scratch();
  const references = folder.write("references", "the home\n<i>hut\n\n"),
    out = `${folder.path}/page.html`;
  const flags = ["-f", writeToy(folder), "--reference", references, "--out", out];
  const { code, stderr } = await cli(["explain", ...flags], "das haus\nhaus\nhaus\nmann\n");
  assert.equal(code, 1);
  assert.match(stderr, /references: has 3 lines, but stdin has 4 sentences/);
  const page = Deno.readTextFileSync(out);
  assert.equal(page.match(/<summary>Reference/g)!.length, 2);
  assert.ok(page.includes("-3.571") && !page.includes("<i>hut"));
});
