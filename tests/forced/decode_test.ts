import assert from "node:assert/strict";
import { loadModel, type Model, translate, type TranslateOptions } from "../../mod.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { completed } from "../../src/translate/forced/completion.ts";
import { loadModel as loadInternalModel } from "../../src/translate/load_model.ts";
import { Pool } from "../../src/translate/stream/pool.ts";
import { GLUE, modelOf } from "../discontinuous/support.ts";
import { cli, ROOT, scratch } from "../support/environment.ts";
import { testWithGpu } from "../support/gpu.ts";
import { TOY, writeToy } from "../support/toy_model.ts";

const example = await loadModel(), FIXTURES = `${ROOT}tests/fixtures/models`;
const linesIn = (file: string) => Deno.readTextFileSync(file).trimEnd().split("\n");
const LETTER = "Die Frau hat einen Brief gelesen.";

/** The translation is reached with no less than its total, and completed from within its second word. */
function assertOwnOutput(model: Model, line: string, options: TranslateOptions = {}) {
  const own = translate(model, line, options);
  if (own.text.trim() === "" || own.warnings.length > 0) return 0;
  const forced = translate(model, line, { ...options, reference: own.text });
  assert.deepEqual([forced.text, forced.warnings], [own.text, []]);
  assert.ok(forced.score > own.score - 1e-3, `${forced.score} < ${own.score} for ${line}`);
  const prefix = /^\s*\S*\s*\p{L}?/u.exec(own.text)![0];
  const { text, warnings } = translate(model, line, { ...options, prefix });
  assert.deepEqual([text, warnings], [own.text, []]);
  return 1;
}

Deno.test("the decoder's own output is reached, with constraints, subwords and any text processing", async () => {
  for (const name of ["agreement-3", "subwords-2", "neural-2", "text-1", "text-2", "text-3"]) {
    const model = await loadModel(`${FIXTURES}/${name}`);
    const lines = linesIn(`${FIXTURES}/${/text-[12]/.test(name) ? "text.input" : `${name}/input`}`);
    const tried = lines.filter((line) => assertOwnOutput(model, line, { neural: false }));
    assert.ok(tried.length > lines.length / 2, name);
  }
});

Deno.test("so it is with guesses, capitals, numbers, placeholders, tags and columns", () => {
  const lines = [
    "Der Hund liest Briefe.",
    "WO IST DER BAHNHOF?",
    "Der Hund schläft am 25. Mai im Garten.",
    "Der Mann hat 1.500,5 „Bücher“ und %s.",
    "Der <b>Hund</b> schläft in Xanten-Nord.",
    "  * Der Hund schläft.\tDie Frau liest.",
    "Der Hund ||| schläft.",
  ];
  for (const line of lines) assert.equal(assertOwnOutput(example, line), 1, line);
});

Deno.test("a reference that is not reached says how far the rules get", () => {
  const reference = "The woman has written a letter.";
  const { text, nBest, warnings, reach, error } = translate(example, LETTER, {
    reference,
    nBest: 2,
  });
  assert.deepEqual([text, nBest, error], ["", [], undefined]);
  assert.deepEqual([reach!.isReached, reach!.reached, reach!.missing], [false, 3, ["written"]]);
  assert.deepEqual(warnings, [
    'the reference was not reached: no derivation gets to "written", word 4 of 7; no rule gives "written"',
  ]);
});

Deno.test("a rule beyond its table's limit can be forced, and capitals are kept apart", async () => {
  using folder = scratch();
  const ini = TOY["moses.ini"].replace("path=rules", "path=rules table-limit=1");
  const model = await loadModel(writeToy(folder, { "moses.ini": ini }));
  assert.deepEqual(translate(model, "haus", { nBest: 5 }).nBest.map(({ text }) => text), ["house"]);
  assert.equal(translate(model, "haus", { reference: "home" }).text, "home");
  assert.equal(translate(model, "haus", { reference: "Home" }).text, "");
  const { text, warnings } = translate(example, LETTER, {
    reference: "The woman has READ a letter.",
  });
  assert.equal(text, "The woman has read a letter.");
  assert.match(warnings[0], /with other capitals/);
});

Deno.test("a completion begins with exactly what was typed, and goes on after a word that no rule gives", () => {
  for (
    const expected of [
      "|The woman has read a letter.",
      "The wo|man has read a letter.",
      "the  WOMAN |has read a letter.",
      "The woman is| has read a letter.",
      "The lady| has read a letter.",
      "The lady has r|ead a letter.",
      "Yesterday, the woman |has read a letter.",
      "The woman,| has read a letter.",
      "The woman has read a letter twice|.",
      "The woman has read a letter. And then|",
    ]
  ) {
    const [prefix, rest] = expected.split("|");
    assert.equal(translate(example, LETTER, { prefix }).text, prefix + rest);
  }
  const { text } = translate(example, "Der Hund schläft.\tDie Frau liest.", {
    prefix: "A cur naps.\tThe w",
  });
  assert.equal(text, "A cur naps.\tThe woman is reading.");
  assert.match(
    translate(example, "Der Hund schläft.", { prefix: "%s " }).warnings.at(-1)!,
    /placeholders/,
  );
});

Deno.test("typed text is joined across other spellings, and in scripts without spaces", () => {
  assert.equal(completed('Sie sagt "Gru\u0308', "Sie sagt „Grüße“."), 'Sie sagt "Gru\u0308ße“.');
  assert.equal(completed("犬が", "犬は寝ている。"), "犬が寝ている。");
  assert.equal(completed("<b>The d", "<b>The dog</b> sleeps."), "<b>The dog</b> sleeps.");
});

Deno.test("the work is bounded where every span can give every part of the reference", async () => {
  const model = await modelOf([
    ...GLUE,
    "a [X] ||| x [X] ||| 0.5 ||| 0-0",
    "a [X] ||| x x [X] ||| 0.25 ||| 0-0",
    "[X][X] [X][X] [X] ||| [X][X] [X][X] [X] ||| 0.5 ||| 0-1 1-0",
  ]);
  const decoder = new Decoder(model, { force: "reference" });
  const force = (length: number, words: number) =>
    decoder.translate(`${"a ".repeat(length)}||| ${"x ".repeat(words)}y`);
  assert.deepEqual([force(6, 9).reach!.isExhaustive, force(40, 60).reach!.isExhaustive], [
    true,
    false,
  ]);
  assert.match(force(251, 9).error!, /251 tokens, and the limit is 250/);
  assert.match(force(6, 1000).error!, /1001 words, and the limit is 1000/);
  const long = translate(example, `${LETTER} `.repeat(40), { prefix: "The lady has r" });
  assert.match(long.text, /^The lady has read a letter\. .{1000}/);
});

Deno.test("the command forces only with its flag, and refuses a line without a reference", async () => {
  const input = "Der Hund schläft. ||| The dog is sleeping.\nDer Hund schläft.\n\nHund ||| cur\n";
  const { code, stdout, stderr } = await cli(["--force", "reference", "--format", "jsonl"], input);
  const lines = stdout.trimEnd().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(lines.map(({ text, reach }) => [text, reach?.isReached]), [
    ["The dog is sleeping.", true],
    ["", undefined],
    ["", undefined],
    ["", false],
  ]);
  assert.equal(code, 1);
  assert.match(stderr, /stdin:2: the line has no reference[^]*stdin:4: [^]*1 of 4 lines/);
  assert.match(translate(example, "Hund ||| Hund").text, /\|\|\|/);
  assert.throws(() => translate(example, "Hund", { reference: "a", prefix: "a" }), RangeError);
});

testWithGpu("both devices force and complete alike", async () => {
  const model = await loadInternalModel();
  const lines = ["The woman has read a letter.", "The woman is", "The lady h"]
    .map((target) => `${LETTER} ||| ${target}`);
  for (const force of ["reference", "prefix"] as const) {
    const options = { force, nBest: 5, derivations: true }, cpu = new Decoder(model, options);
    const pool = new Pool(model, { ...options, device: "gpu", threads: 1 });
    try {
      const found = await Promise.all(lines.map((line) => pool.translate(line)));
      assert.deepEqual(found, lines.map((line) => cpu.translate(line)));
      assert.ok(pool.gpuStats.candidates > 0);
    } finally {
      pool.close();
    }
  }
});

Deno.test("a near match of the memory takes part, gaps and all, and an exact one is completed and reached", async () => {
  using folder = scratch();
  const approved =
    "Die Frau hat gestern einen Brief gelesen.\tYesterday the woman perused a letter.\n";
  const model = await loadModel(undefined, { translationMemory: folder.write("m.tsv", approved) });
  const near = "Die Frau hat gestern ein Buch gelesen.",
    reference = "Yesterday the woman perused a book.";
  assert.equal(translate(example, near, { reference }).text, "");
  assert.equal(translate(model, near, { reference }).text, reference);
  assert.equal(translate(model, near, { prefix: "Yesterday the woman pe" }).text, reference);
  const { text } = translate(model, approved.split("\t")[0], { prefix: "Yesterday the lady p" });
  assert.equal(text, "Yesterday the lady perused a letter.");
  const [source] = approved.split("\t");
  for (const line of [source, `Der Hund schläft.\t${source}`]) {
    assert.ok(assertOwnOutput(model, line));
  }
});
