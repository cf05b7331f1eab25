import assert from "node:assert/strict";
import { learn, loadModel, type Model, translate, TranslationStream } from "../../mod.ts";
import { readCorrections } from "../../src/model/corrections.ts";
import { saveModel } from "../../src/model/folder.ts";
import { modelDigest } from "../../src/translate/bulk/identity.ts";
import { openCorrections } from "../../src/translate/corrections.ts";
import { internalModel } from "../../src/translate/library/models.ts";
import { compile, train, tune } from "../../train.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";

const HEDGEHOG = {
  source: "Der Igel schläft im Garten.",
  target: "The hedgehog is asleep in the garden.",
};
const FLUTE = { source: "Die Frau spielt Flöte.", target: "The woman is playing flute." };
const SIMILAR = "Ein Igel spielt im Park.", CORPUS = `${ROOT}examples/corpus`;

async function copyOf(path: string | undefined, out: string): Promise<Model> {
  await compile(await loadModel(path), { out });
  return loadModel(out);
}

Deno.test("a model and its open stream use a correction at once, and unlike text stays", async () => {
  using folder = scratch();
  const model = await copyOf(undefined, folder.path);
  const others = Deno.readTextFileSync(`${ROOT}examples/input.de`).split("\n")
    .filter((line) => !line.startsWith("Die Frau"));
  const before = others.map((line) => translate(model, line).text);
  const stream = new TranslationStream(model, { threads: 1 });
  const writer = stream.writable.getWriter(), reader = stream.readable.getReader();
  const streamed = async (line: string) =>
    (await Promise.all([reader.read(), writer.write(line)]))[0].value!.text;
  assert.equal(await streamed(SIMILAR), "A Igel is playing in the park.");
  await Promise.all([learn(model, [HEDGEHOG]), learn(model, [FLUTE])]);
  assert.equal(await streamed(SIMILAR), "A hedgehog is playing in the park.");
  await writer.close();
  assert.equal(translate(model, HEDGEHOG.source).text, HEDGEHOG.target);
  assert.equal(translate(model, "Zwei Männer spielen Flöte.").text, "Two men are playing flute.");
  assert.deepEqual(others.map((line) => translate(model, line).text), before);
  await learn(model, [{ ...HEDGEHOG, target: "The urchin is asleep in the garden." }]);
  const { nBest } = translate(model, SIMILAR, { nBest: 20 });
  assert.equal(translate(model, SIMILAR).text, "A urchin is playing in the park.");
  assert.ok(nBest.every(({ text }) => !text.includes("hedgehog")));
  for (const { score, features } of nBest) {
    const total = Object.entries(features)
      .flatMap(([name, values]) => values.map((value, at) => value * model.weights[name][at]));
    assert.ok(Math.abs(total.reduce((a, b) => a + b) - score) < 0.01);
  }
});

Deno.test("a new word that has no source word of its own is learnt with its neighbour", async () => {
  using folder = scratch();
  const model = await copyOf(undefined, folder.path);
  await learn(model, [
    { source: "Der Igel schläft.", target: "The hedgehog is asleep." },
    { source: "Die Frau liest ein Buch.", target: "The woman is reading a weighty old book." },
  ]);
  assert.equal(translate(model, "Ein Igel schläft.").text, "A hedgehog is asleep.");
  assert.equal(translate(model, "Igel schläft im Park.").text, "Hedgehog is asleep in the park.");
  assert.match(translate(model, "Die Frau liest einen Brief.").text, /reading a letter\.$/);
});

Deno.test("a similar sentence takes a correction's quotation marks, and another does not", async () => {
  using folder = scratch();
  const model = await copyOf(undefined, folder.path), other = "Wo ist der „Hund“?";
  const before = translate(model, other).text;
  await learn(model, [{ source: "Anna liest „Momo“.", target: "Anna is reading « Momo »." }]);
  assert.equal(translate(model, "Anna liest „Heidi“.").text, "Anna is reading « Heidi ».");
  assert.equal(translate(model, other).text, before);
  assert.doesNotMatch(before, /«/);
});

Deno.test("stored models of every format and kind learn a new word", async () => {
  for (
    const name of [
      "format-1/toy",
      "format-2/toy",
      "agreement-3",
      "cdec-2",
      "neural-2",
      "subwords-2",
    ]
  ) {
    using folder = scratch();
    const model = await copyOf(`${ROOT}tests/fixtures/models/${name}`, folder.path);
    await learn(model, [{ source: "17 zorbel", target: "17 quix" }]);
    assert.match(translate(model, "zorbel 25").text, /quix/i, name);
  }
});

Deno.test("compiling, tuning and training again keep the corrections", async () => {
  using folder = scratch();
  const [a, b] = ["a", "b"].map((name) => `${folder.path}/${name}`);
  const model = await copyOf(undefined, a),
    digestOf = (of: Model) => modelDigest(internalModel(of));
  const plain = digestOf(model);
  await learn(model, [HEDGEHOG, FLUTE]);
  await learn(model, [{ ...FLUTE, target: "She plays." }]);
  await learn(model, [FLUTE]);
  // The tasks of a bulk job load such a copy, and refuse it unless it is the job's model.
  assert.equal(digestOf(await copyOf(a, b)), digestOf(await loadModel(a)));
  await (await openCorrections(b)).undo([2, 3, 4]);
  assert.equal(new Set([plain, digestOf(model), digestOf(await loadModel(b))]).size, 3);

  const development = { devSource: `${CORPUS}/dev.de`, devTarget: `${CORPUS}/dev.en` };
  const tuned = await tune(model, { ...development, iterations: 1, nBest: 5, threads: 1 });
  await assert.rejects(learn(tuned.model, [FLUTE]), /has no folder/);
  await compile(tuned.model, { out: b });
  assert.deepEqual((await readCorrections(b)).map(({ id }) => id), [1]);
  assert.match(translate(await loadModel(b), SIMILAR).text, /hedgehog/);

  await train({ source: `${CORPUS}/dev.de`, target: `${CORPUS}/dev.en`, out: b, threads: 1 });
  assert.equal(translate(await loadModel(b), HEDGEHOG.source).text, HEDGEHOG.target);
});

Deno.test("the example model and a configuration file are refused, with the remedy", async () => {
  await assert.rejects(learn(await loadModel(), [FLUTE]), /example model.*chartloom compile/);
  await assert.rejects(openCorrections(`${ROOT}examples/corpus/../model`), /example model/);
  await assert.rejects(openCorrections(`${ROOT}deno.json`), /only a model folder.*compile/);
  await assert.rejects(openCorrections(CORPUS), /model\.bin: no such file/);
});

Deno.test("the command warns of swapped sides, and takes a range back", async () => {
  using folder = scratch();
  await saveModel(internalModel(await loadModel()), folder.path);
  const run = (...args: string[]) => cli(["learn", "-f", folder.path, ...args]);
  const swapped = await run("--source", `${CORPUS}/dev.en`, "--target", `${CORPUS}/dev.de`);
  const [, range] = /swapped, use --undo (1-\d+)/.exec(swapped.stderr)!;
  assert.match((await cli(["info", "-f", folder.path])).stdout, /^Corrections +\d+ pairs$/m);
  assert.equal((await run("--undo", range)).code, 0);
  assert.deepEqual(await readCorrections(folder.path), []);
});
