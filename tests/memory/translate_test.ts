import assert from "node:assert/strict";
import { loadModel as loadHandle, translate, translateDocument } from "../../mod.ts";
import { withCorrections } from "../../src/features/corrections/model.ts";
import { withLinkedMemory } from "../../src/features/memory/linker.ts";
import { offerOf } from "../../src/features/memory/offers.ts";
import { pageSection } from "../../src/measure/explain/page.ts";
import { RivalSearch } from "../../src/measure/explain/rivals.ts";
import { terminalText } from "../../src/measure/explain/terminal.ts";
import { saveModel } from "../../src/model/folder.ts";
import type { LinkedPair } from "../../src/model/memory/pairs.ts";
import { decodeWithPool } from "../../src/train/tune/decoding.ts";
import { modelDigest } from "../../src/translate/bulk/identity.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { internalModel } from "../../src/translate/library/models.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { withPrinted } from "../../src/translate/output/formats.ts";
import { withPool } from "../../src/translate/stream/pool.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { linesOf, trainOn } from "../support/training.ts";

const PAIRS = [
  ["Der Hund schläft heute im Garten.", "Today the dog slumbers in the yard."],
  ["Die Frau hat 3 Bücher gelesen.", "Madam perused 3 volumes."],
  ["_Datei   öffnen", "Open   _file…"],
  ["Es regnet. Wir gehen!", "Rain!  Off we go"],
];
const NEAR = "Der Mann schläft heute im Garten.";

const table = (pairs: string[][]) => linesOf(pairs.map((pair) => pair.join("\t")));

async function withMemory(path?: string, ...memories: string[][][]) {
  using folder = scratch();
  const translationMemory = [PAIRS, ...memories].map((pairs, i) =>
    folder.write(`${i}.tsv`, table(pairs))
  );
  return await loadModel(path, { translationMemory });
}

const model = await withMemory();

Deno.test("an exact match is the approved text, whatever the line's layout", async () => {
  using folder = scratch();
  const handle = await loadHandle(undefined, {
    translationMemory: folder.write("m", table(PAIRS)),
  });
  for (const [source, target] of PAIRS) {
    const { text, match, confidence, nBest } = translate(handle, source, {
      accelerators: true,
      confidence: true,
      nBest: 3,
    });
    assert.deepEqual([text, confidence, nBest.length], [target, 1, 1]);
    assert.deepEqual(match, { percent: 100, source, target });
  }
  assert.equal(
    translate(handle, "Die Frau hat 12 Bücher gelesen.").text,
    "Madam perused 12 volumes.",
  );
  const cells = translate(handle, `* ${PAIRS[1][0]}\tDer Hund schläft.`, { derivations: true });
  assert.equal(cells.text, "* Madam perused 3 volumes.\tThe dog is sleeping.");
  assert.equal(cells.derivation!.children[0].label, "<memory>");
  assert.ok(!("match" in translate(handle, "Zwei Kinder spielen.")));
});

Deno.test("a document's message or paragraph is matched whole, before it is cut up", async () => {
  using folder = scratch();
  const source = "Gib --alle an. Dann %lu Dateien\nlöschen",
    target = "Say --all & drop\n%lu <files>";
  const entry = (text: string) => `msgid ${JSON.stringify(source)}\nmsgstr ${text}\n`;
  const handle = await loadHandle(undefined, {
    translationMemory: [
      folder.write("m.po", entry(JSON.stringify(target))),
      folder.write("m.tsv", table(PAIRS)),
    ],
  });
  const run = (name: string, text: string) => translateDocument(handle, text, { name, threads: 1 });
  assert.equal(
    await run("a.po", entry('""')),
    `#, fuzzy\n${entry('""\n"Say --all & drop\\n"\n"%lu <files>"')}`,
  );
  assert.deepEqual(JSON.parse(await run("a.json", JSON.stringify([source]))), [target]);
  assert.match(
    await run("a.xlf", `<xliff><trans-unit><source>${source}</source></trans-unit></xliff>`),
    />Say --all &amp; drop\n%lu &lt;files&gt;<\/target>/,
  );
  assert.equal(
    await run("a.html", "<p><b>Es regnet. Wir gehen!</b></p><p>Der Hund schläft.</p>"),
    "<p><b>Rain!  Off we go</b></p><p>The dog is sleeping.</p>",
  );
});

Deno.test("a near match keeps the approved words, and the rules translate the others", () => {
  const found = new Decoder(model, { nBest: 1, derivations: true }).translate(NEAR);
  assert.equal(found.text, "Today the man slumbers in the yard.");
  const json = JSON.parse(
    new TextDecoder().decode(withPrinted(found, 0, model, ["jsonl"]).printed!.jsonl),
  );
  assert.deepEqual(json.match, { percent: 86, source: PAIRS[0][0], target: PAIRS[0][1] });
  assert.deepEqual(json.features.Memory0, [1, 6, 6 * (6 / 7), 1, 0, 2]);
  const { features, score } = found.nBest[0];
  assert.ok(Math.abs(features.reduce((sum, x, at) => sum + x * model.weights[at], -score)) < 1e-2);
});

Deno.test("words that differ become gaps, with those that share their translation", () => {
  const pair: LinkedPair = {
    source: "cannot open the log file".split(" "),
    target: "kann die Logdatei nicht öffnen".split(" "),
    links: [[0, 0], [0, 3], [1, 4], [2, 1], [3, 2], [4, 2]],
  };
  const ruleFor = (line: string) => {
    const tokens = line.split(" "),
      offer = offerOf(tokens, [], pair, { similarity: 1, feature: 0, isUnknown: () => false });
    const words = [...offer?.words ?? []];
    offer?.gaps?.forEach(({ start, end, at }, i) =>
      words.splice(at + i, 0, `[${tokens.slice(start, end).join(" ")}]`)
    );
    return words.join(" ");
  };
  assert.equal(ruleFor("cannot open the key file"), "kann die [key file] nicht öffnen");
  assert.equal(ruleFor("cannot read a log file"), "kann Logdatei nicht [read a]");
  assert.equal(ruleFor("I cannot open log file now"), "[I] kann Logdatei nicht öffnen [now]");
  assert.equal(ruleFor("cannot open the old log file"), "kann die [old] Logdatei nicht öffnen");
  assert.equal(ruleFor("close a file"), "");
});

Deno.test("later files win over earlier ones, and corrections over all", async () => {
  const [source] = PAIRS[0],
    newer = await withMemory(undefined, [[source, "Old"], [source, "New"]]);
  assert.notEqual(modelDigest(newer), modelDigest(model));
  const many = Array.from({ length: 600 }, (_, i) => ({ source: `w${i}`, target: `v${i}` }));
  const learning = withCorrections(newer, many), decoder = new Decoder(learning);
  const texts = () => [source, "w0", "w599"].map((line) => decoder.translate(line).text);
  assert.deepEqual(texts(), ["New", "v0", "v599"]);
  learning.corrections = [...learning.corrections!, { source, target: "Right" }];
  assert.deepEqual(texts(), ["Right", "v0", "v599"]);
  learning.corrections = learning.corrections.slice(1, -1);
  assert.deepEqual(texts(), ["New", "w0", "v599"]);
});

Deno.test("a compiled model holds its memory, and translates alike", async () => {
  using folder = scratch();
  await saveModel(withLinkedMemory(model), folder.path);
  const [ours, stored] = [model, await loadModel(folder.path)]
    .map((each) => new Decoder(each, { nBest: 5, derivations: true }));
  for (const line of [NEAR, PAIRS[2][0]]) {
    assert.deepEqual(stored.translate(line), ours.translate(line));
  }
});

Deno.test("stored models of every format take a memory, with weights in their own scale", async () => {
  for (const name of ["format-1/toy", "format-2/toy", "cdec-2", "subwords-2", "agreement-3"]) {
    const path = `${ROOT}tests/fixtures/models/${name}`;
    const decoder = new Decoder(await withMemory(path), { nBest: 2, derivations: true });
    assert.equal(decoder.translate(PAIRS[0][0]).text, PAIRS[0][1], name);
    // That model is for French, and can link none of the pair's subwords.
    if (name !== "subwords-2") assert.match(decoder.translate(NEAR).text, /slumbers/, name);
  }
  using folder = scratch();
  const translationMemory = folder.write("m", table(PAIRS));
  const [once, twice] = await Promise.all(
    [0.5, 1].map((LM0) => loadHandle(undefined, { translationMemory, weights: { LM0 } })),
  );
  assert.deepEqual(twice.weights.Memory0, once.weights.Memory0.map((weight) => 2 * weight));
});

Deno.test("tuning searches a sentence that the memory has, without that pair", async () => {
  const lists: (readonly string[])[] = [], sources = [PAIRS[0][0], NEAR];
  await decodeWithPool(model, sources, { nBest: 3, search: { threads: 1 } })(
    model.weights,
    (at, list) => lists[at] = list.map(({ text }) => text),
  );
  assert.equal(lists[0][0], new Decoder(await loadModel()).translate(sources[0]).text);
  assert.match(lists[1][0], /slumbers/);
});

testWithGpu("the GPU gives the same lists with a near match", async () => {
  const options = { nBest: 5, derivations: true }, lines = [NEAR, PAIRS[1][0], `Ja, ${NEAR}`];
  const decoder = new Decoder(model, options);
  await withPool(model, { ...options, threads: 1, device: "gpu" }, undefined, async (pool) => {
    const found = await Promise.all(lines.map((line) => pool.translate(line)));
    assert.deepEqual(
      found.map(({ nBest }) => nBest),
      lines.map((line) => decoder.translate(line).nBest),
    );
    assert.ok(pool.gpuStats.candidates > 0);
  });
});

for (const subwords of [0, 20]) {
  Deno.test(`train keeps its corpus as written, with ${subwords} subwords`, async () => {
    const pairs = [
      ["  the red house\n", "  das rote Haus\n"],
      ["the green house", "das grüne Haus"],
      ["the red car", "das rote Auto"],
      ["we paint the green car today", "heute malen wir das grüne Auto"],
      ["we paint", "malen wir"],
      ["today", "heute"],
      ["green", "grüne"],
      ["ok", "eins zwei drei vier fünf sechs sieben acht neun zehn elf zwölf"],
      ["the red car", "das  rote Auto"],
    ];
    const corpus = pairs.map(([id, text], i) =>
      `msgctxt "${i}"\nmsgid ${JSON.stringify(id)}\nmsgstr ${JSON.stringify(text)}\n`
    );
    const trained = await trainOn({ corpus }, { keepMemory: true, subwords });
    const decoder = new Decoder(internalModel(trained.model), { nBest: 1, derivations: true });
    for (const [source, target] of new Map(pairs.map(([a, b]) => [a, b]))) {
      assert.equal(decoder.translate(source).match?.target, target);
    }
    assert.equal(trained.run("we paint the red car today"), "heute malen wir das rote Auto");
    using search = new RivalSearch(decoder.model, { threads: 1 }, 1);
    const records = ["house", "the green car"].map((text, line) => ({ text, line }));
    const [house, car] = await Array.fromAsync(search.explain(ReadableStream.from(records)));
    assert.match(
      terminalText(house),
      /as in: the red house → das rote Haus\n.*as in: the green house → das grüne Haus\n/,
    );
    assert.match(pageSection(house, decoder.model, true), /<li><bdi>the red house → das rote Haus/);
    assert.match(terminalText(car), /memory {2}67%: the red car → das {2}rote Auto/);
  });
}
