import assert from "node:assert/strict";
import { FORMAT_VERSION, saveModel } from "../../src/model/folder.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { TOY, writeToy } from "../support/toy_model.ts";

const LINE = "des mann das haus xyz";

async function translationsOf(path: string) {
  return new Decoder(await loadModel(path), { nBest: 20, derivations: true }).translate(LINE);
}

Deno.test("a compiled model translates as its configuration does", async () => {
  using folder = scratch();
  const ini = writeToy(folder), out = `${folder.path}/compiled`;
  assert.equal((await cli(["compile", "-f", ini, "--out", out])).code, 0);
  assert.deepEqual(await translationsOf(out), await translationsOf(ini));
});

Deno.test("edited weights give what compiling afresh gives, even past the table limit", async () => {
  using folder = scratch();
  const limited = TOY["moses.ini"].replace("path=rules", "path=rules table-limit=1");
  const out = `${folder.path}/compiled`;
  await saveModel(await loadModel(writeToy(folder, { "moses.ini": limited })), out);
  assert.match((await translationsOf(out)).text, /house/);

  const weights = Deno.readTextFileSync(`${out}/weights.txt`);
  folder.write("compiled/weights.txt", weights.replace("Rules= 1", "Rules= -9"));
  const afresh = writeToy(folder, { "moses.ini": limited.replace("Rules= 1", "Rules= -9") });
  assert.match((await translationsOf(out)).text, /home/);
  assert.deepEqual(await translationsOf(out), await translationsOf(afresh));
});

Deno.test("a truncated, damaged or newer model is refused", async () => {
  using folder = scratch();
  await saveModel(await loadModel(writeToy(folder)), folder.path);
  const whole = Deno.readFileSync(`${folder.path}/model.bin`);
  const refuses = (bytes: Uint8Array, message: RegExp) => {
    folder.write("model.bin", bytes);
    return assert.rejects(loadModel(folder.path), message);
  };
  for (let at = 0; at < whole.length; at += 97) {
    await refuses(whole.subarray(0, at), /model\.bin: is truncated/);
    await refuses(whole.with(at, whole[at] ^ 4), /model\.bin: is (damaged|not a Chartloom)/);
  }
  await refuses(Uint8Array.of(...whole, 0), /is damaged/);
  await refuses(whole.with("chartloom model\n".length, 99), /format version 99.*upgrade/);
});

for (let version = 1; version <= FORMAT_VERSION; version++) {
  Deno.test(`the toy model stored in format ${version} still opens whole`, async () => {
    using folder = scratch();
    const stored = await translationsOf(`${ROOT}tests/fixtures/models/format-${version}/toy`);
    const fresh = await translationsOf(writeToy(folder));
    assert.deepEqual(stored.nBest, fresh.nBest);
  });
}

// Each output is that of the version which trained the model.
for (const [version, input] of [[1, "text.input"], [2, "text.input"], [3, "text-3/input"]]) {
  Deno.test(`a model with text processing ${version} translates as it did`, async () => {
    const models = `${ROOT}tests/fixtures/models`, folder = `${models}/text-${version}`;
    const { stdout } = await cli(["-f", folder, "-i", `${models}/${input}`]);
    assert.equal(stdout, Deno.readTextFileSync(`${folder}/output`));
  });
}

Deno.test("a cdec model of format 2 counts source words and arities once, in a sentence's grammar too", async () => {
  const cwd = `${ROOT}tests/fixtures/models/cdec-2`;
  const { stdout } = await cli(["-f", ".", "-i", "input", "--n-best", "3"], "", { cwd });
  assert.equal(stdout, Deno.readTextFileSync(`${cwd}/output`));
});
