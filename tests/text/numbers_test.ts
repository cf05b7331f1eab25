/** Numbers are never invented or changed in value. All text here is model-written. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { translate } from "../../mod.ts";
import { conventionsOf } from "../../src/languages/writing.ts";
import { learnSide } from "../../src/text/reversible/learn.ts";
import { figuresOf } from "../../src/text/reversible/numbers.ts";
import { ReversibleProcessing } from "../../src/text/reversible/processing.ts";
import { kindOf } from "../../src/text/reversible/words.ts";
import { trainOn } from "../support/training.ts";

const BELLS = {
  source: ["Bells ring 350 times, and 350 cyclists ride 350 miles.", "Bells ring."],
  target: ["Glocken läuten 350 Mal, und 350 Radfahrer fahren 350 Meilen.", "Glocken läuten."],
  alignment: ["0-0 1-1 2-2 3-3 4-4 5-5 7-6 8-8 9-9 10-10 11-11", "0-0 1-1 2-2"],
};

Deno.test("a wrong link teaches no number, in any grammar", async () => {
  const targetTrees = BELLS.target.map((line) =>
    `(S ${line.replace(/[\p{L}\d]+|\S/gu, "(W $&)")})`
  );
  for (const grammar of ["hiero", "discontinuous", "samt", "ghkm"] as const) {
    const hasTrees = grammar === "samt" || grammar === "ghkm";
    const { run } = await trainOn({ ...BELLS, ...hasTrees && { targetTrees } }, { grammar });
    assert.doesNotMatch(run("The cyclists ride."), /\d/, grammar);
    assert.equal(run("Bells ring 350 times"), "Glocken läuten 350 Mal", grammar);
  }
});

Deno.test("words that stand for a number may become it, and no others", async () => {
  const pairs = [
    ["twelve dogs", "12 Hunde", "0-0 1-1"],
    ["two hundred dogs", "200 Hunde", "0-0 1-0 2-1"],
    ["two hundred cats", "200 Katzen", "0-0 1-0 2-1"],
    ["many birds", "4711 Vögel", "0-0 1-1"],
    ["old dogs", "alte 1970er Hunde", "0-0 1-2"],
    ["49.9 fish", "46,9 Fische", "0-0 1-1"],
  ];
  const [source, target, alignment] = [0, 1, 2].map((at) => pairs.map((pair) => pair[at]));
  const { run } = await trainOn({ source, target, alignment });
  assert.deepEqual(
    ["twelve cats", "two hundred birds", "old dogs", "49.9 fish"]
      .map((line) => run(line)),
    ["12 Katzen", "200 Vögel", "alte Hunde", "49,9 Fische"],
  );
  assert.doesNotMatch(run("hundred cats") + run("many cats"), /\d/);
});

Deno.test("digits that are letters are no numbers", () => {
  const side = learnSide(["7ama ts7ak sk7a7a k7wa"], "und", conventionsOf("und"));
  const figures = (text: string) => figuresOf({ kind: kindOf(text), text }, side);
  assert.deepEqual(["7ama", "77", "17ta"].map(figures), [[], ["77"], ["17"]]);
});

Deno.test("a copied number takes the format that the corpus shows, with or without subwords", async () => {
  const corpus = ["1.200", "35.000", "2,5", "4.750", "0,75", "12.300"].map((number) =>
    `Es wiegt ${number} Tonnen.\tIt weighs ${
      number.replace(/\D/, (c) => c === "." ? "," : ".")
    } tonnes.`
  ).concat("Es wiegt\tIt weighs", "Tonnen\ttonnes");
  for (const options of [{}, { subwords: 100 }]) {
    const { run } = await trainOn({ corpus }, options);
    assert.equal(run("Es wiegt 1.500 Tonnen."), "It weighs 1,500 tonnes.");
    assert.equal(run("Es wiegt 3,125 Tonnen."), "It weighs 3.125 tonnes.");
  }
});

/** Copies a line from one language to the other. */
function copier(...sides: [lines: string[], language: string][]) {
  const [source, target] = sides.map(([lines, code]) =>
    learnSide(lines, code, conventionsOf(code))
  );
  const processing = new ReversibleProcessing(source, target);
  return (line: string) => {
    const { tokens, write, needsLinks } = processing.read([line]);
    return write(tokens, needsLinks ? tokens.map((_, at) => [at, at]) : []);
  };
}

Deno.test("any amount is written as Intl writes it in the other language", () => {
  const locales = ["en", "de", "fr", "pt", "tr"];
  const write = (locale: string, value: number) => new Intl.NumberFormat(locale).format(value);
  const learnt = (locale: string): [string[], string] => [
    [12345, 2.5, 0.75, 1234567.25].map((value) => `so ${write(locale, value)}`),
    "und",
  ];
  for (const other of locales.slice(1)) {
    for (const [from, to] of [["en", other], [other, "en"]]) {
      const copy = copier(learnt(from), learnt(to));
      const amount = fc.tuple(fc.nat(2e9), fc.constantFrom(1, 10, 100, 1000)).map(([a, b]) =>
        a / b
      );
      fc.assert(
        fc.property(amount, (value) => {
          // Spaces between thousands mislead nobody, and stay.
          const expected = from === "fr" && Number.isInteger(value) ? from : to;
          assert.equal(copy(`so ${write(from, value)}`), `so ${write(expected, value)}`);
        }),
        { seed: 1, numRuns: 100 },
      );
    }
  }
});

Deno.test("only amounts are rewritten", () => {
  const toEnglish = copier([["so"], "de"], [["so"], "en"]);
  const toGerman = copier([["so"], "en"], [["die version 2.1 hat 3,5"], "de"]);
  for (
    const [copy, line, expected = line] of [
      [toEnglish, "1.500 1,500 2,5–3,5 1.000-mal", "1,500 1.500 2.5–3.5 1,000-mal"],
      [toEnglish, "am 1.12.2020 um 10.30 v1.200 192.168.100.200 1,2,3 50,000 555 123 456"],
      [toGerman, "so 2.5 1,00,000 3.125 EUR1,500.25", "so 2,5 100.000 3,125 EUR1.500,25"],
      [toGerman, "so Windows 3.1, version 4.2, § 2.3, 1.2.3, A1.2"],
      [toGerman, "so Paris 3.125", "so Paris 3,125"],
      [copier([["so"], "und"], [["so"], "en"]), "so 1.500"],
    ] as const
  ) assert.equal(copy(line), expected);
});

Deno.test("a number that the model cannot settle gets a warning", async () => {
  const pairs = { source: ["so"], target: ["thus"] };
  const warnings = async (line: string, options = {}) =>
    translate((await trainOn(pairs, options)).model, line).warnings.join("\n");
  assert.match(await warnings("so 1.500 2,5"), /^1.500 may be misread[^\n]*$/);
  const languages = { sourceLanguage: "de", targetLanguage: "en" };
  assert.match(await warnings("so 1.500 3,125 1,800", languages), /^check the number 1,800[^\n]*$/);
});
