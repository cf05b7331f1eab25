import assert from "node:assert/strict";
import { networksOf } from "../../src/features/builtin/neural.ts";
import { writeArchive } from "../../src/model/archive.ts";
import { FORMAT_VERSION, saveModel } from "../../src/model/folder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { TOY, writeToy } from "../support/toy_model.ts";

const stored = await loadModel(`${ROOT}tests/fixtures/models/neural-2`);

Deno.test("networks refuse a configuration that lacks a feature which they weigh again", async () => {
  using folder = scratch();
  await writeArchive(`${folder.path}/networks`, FORMAT_VERSION, { networks: networksOf(stored) });
  const ini = TOY["moses.ini"].replace(
    "[weight]",
    `Neural path=networks\n$&\nNeural0=${" 1".repeat(18)}`,
  );
  await assert.rejects(
    loadModel(writeToy(folder, { "moses.ini": ini })),
    /moses.ini:11: the networks weigh TranslationModel0:1 again, but the model lacks it/,
  );
});

Deno.test("a stored model with such a lack opens, and says so", async () => {
  using folder = scratch();
  const features = stored.features.map((each) =>
    each.name === "PhrasePenalty0" ? { ...each, name: "Rules" } : each
  );
  await saveModel({ ...stored, features }, folder.path);
  const warnings: string[] = [];
  await loadModel(folder.path, { warn: (message) => warnings.push(message) });
  assert.match(warnings.join(), /Neural0: the networks weigh PhrasePenalty0 again.* counts as 0$/);
});
