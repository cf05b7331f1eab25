import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseNumber } from "../../src/text/fields.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { assertBest, assertFilesSurviveMutation, loadFiles } from "../support/tiny_models.ts";
import { TOY } from "../support/toy_model.ts";

const ini = (from: string, to: string) => ({ "moses.ini": TOY["moses.ini"].replace(from, to) });
const HALF = Math.log(0.5);

Deno.test("features follow Moses's conventions", async () => {
  assertBest(await loadFiles(TOY), "das haus", "the house", {
    LM0: -2.5 * Math.LN10,
    WordPenalty0: -4,
    PhrasePenalty0: 6,
    Rules: 2 * HALF,
    Glue: 2 * HALF,
  });
});

Deno.test("an unknown word is copied, under each label of unknown-lhs at its probability", async () => {
  const common = { LM0: -4 * Math.LN10, WordPenalty0: -3, PhrasePenalty0: 4, Glue: HALF };
  assertBest(await loadFiles(TOY), "des", "des", { ...common, UnknownWordPenalty0: -100 });
  const labelled = { ...TOY, ...ini("[feature]", "[unknown-lhs]\nlhs\n[feature]") };
  const model = await loadFiles({ ...labelled, lhs: "NN 0.9\nX 0.5\n" });
  assertBest(model, "des", "des", { ...common, UnknownWordPenalty0: HALF });
});

Deno.test("a table's limit ranks by Moses's estimate, across left-hand sides", async () => {
  const rules = "haus [X] ||| home [X] ||| 1 ||| \nhaus [X] ||| house [X] ||| 0.5 |||\n" +
    "haus [X] ||| man [Y] ||| 0.6 |||\n";
  const texts = async (limit: number) => {
    const model = await loadFiles({
      ...TOY,
      ...ini("path=rules", `path=rules table-limit=${limit}`),
      rules,
    });
    return new Decoder(model, { nBest: 9 }).translate("haus").nBest.map(({ text }) => text);
  };
  assert.deepEqual(await texts(0), ["house", "home"]);
  assert.deepEqual(await texts(2), ["house"]);
});

Deno.test("a table's rules cover no more than its span", async () => {
  const translate = async (span: number) =>
    new Decoder(await loadFiles({ ...TOY, ...ini("10", `${span}`) })).translate("des mann haus")
      .text;
  assert.equal(await translate(3), "the house of the man");
  assert.equal(await translate(2), "des man house");
});

Deno.test("unary rules chain across tables, and a cycle ends", async () => {
  const unary = (from: string, to: string) =>
    `[X][${from}] [X] ||| [X][${from}] ${to} ||| 1 ||| 0-0\n`;
  const model = await loadFiles({
    ...TOY,
    rules: "mann [X] ||| man [A] ||| 1 |||\n" + unary("B", "house [X]") + unary("X", "[A]"),
    glue: TOY.glue + unary("A", "of [B]") + unary("X", "[X]"),
  });
  const { nBest } = new Decoder(model, { nBest: 9 }).translate("mann");
  assert.deepEqual(nBest.map(({ text }) => text), ["man of house"]);
});

Deno.test("sparse features take their weights by name", async () => {
  const model = await loadFiles({
    ...TOY,
    ...ini("Glue= 1", "Glue= 1\nRules_cosy= 3"),
    rules: TOY.rules.replace("0.25 ||| 0-0", "0.25 ||| 0-0 ||| ||| cosy 2"),
  });
  assert.equal(new Decoder(model).translate("haus").text, "home");
});

const REFUSED: [Record<string, string>, RegExp][] = [
  [ini("PhrasePenalty\n", "Distortion\n"), /moses\.ini:7: the feature Distortion is not supported/],
  [ini("path=lm", "path=lm colour=red"), /moses\.ini:10: the option colour of KENLM/],
  [ini("[weight]", "[lattice-samples]\n[weight]"), /moses\.ini:11: .*\[lattice-samples\] is not/],
  [ini("path=lm", "path=gone"), /moses\.ini:10: cannot find gone/],
  [ini("Glue= 1\n", ""), /moses\.ini: there is no weight for Glue/],
  [ini("Glue= 1", "Glue= 1 2"), /moses\.ini:16: Glue takes 1 weights, not 2/],
  [{ rules: "das ||| the ||| 1\n" }, /rules:1: .*phrase-based/],
  [{ rules: TOY.rules.replace("0.25", "-1") }, /rules:3: the score "-1"/],
  [{ rules: TOY.rules.replace("0.25", "1 1") }, /rules:3: the rule has 2 scores/],
  [{ rules: TOY.rules.replace(" 2-1", "") }, /rules:5: .*no link/],
  [{ rules: TOY.rules.replace("2-1", "2-9") }, /rules:5: "2-9" is not a link/],
];

Deno.test("what is wrong or unsupported is refused by name, with its line", async () => {
  for (const [changes, message] of REFUSED) {
    await assert.rejects(loadFiles({ ...TOY, ...changes }), message);
  }
});

Deno.test("a damaged Moses model translates or is refused with a place", async () => {
  await assertFilesSurviveMutation(TOY, "des mann haus xyz");
});

Deno.test("numbers are read from bytes as JavaScript reads them", async () => {
  const spelled = fc.tuple(fc.double({ min: -1e30, max: 1e30, noNaN: true }), fc.nat(16))
    .chain(([x, digits]) => fc.constantFrom(x.toPrecision(digits + 1), x.toExponential(digits)));
  await fc.assert(
    fc.property(spelled, (text) => {
      const read = parseNumber(new TextEncoder().encode(text), 0, text.length);
      assert.ok(Math.abs(read - Number(text)) <= 1e-14 * Math.abs(Number(text)));
    }),
    { seed: 1, numRuns: 2000 },
  );
  for (const text of ["-", ".", "1e", "1.2.3", "0x10", "1,5", "nan"]) {
    assert.ok(Number.isNaN(parseNumber(new TextEncoder().encode(text), 0, text.length)), text);
  }
});
