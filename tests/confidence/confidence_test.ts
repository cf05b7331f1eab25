import assert from "node:assert/strict";
import * as fc from "fast-check";
import { loadModel, translate, translateDocument } from "../../mod.ts";
import { RivalSearch } from "../../src/measure/explain/rivals.ts";
import { pageSection } from "../../src/measure/explain/page.ts";
import { terminalText } from "../../src/measure/explain/terminal.ts";
import { fitCalibration } from "../../src/train/tune/calibrate.ts";
import { confidenceOf } from "../../src/translate/confidence/calibration.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { internalModel } from "../../src/translate/library/models.ts";
import { withPrinted } from "../../src/translate/output/formats.ts";
import { tune } from "../../train.ts";
import { ROOT, scratch } from "../support/environment.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { trainOn } from "../support/training.ts";

const example = await loadModel(), CORPUS = `${ROOT}examples/corpus`;
const flagsOf = (line: string) => translate(example, line, { confidence: true }).flags;

/** As the first release with confidence stores it. */
const STORED = '{"version":1,"sentences":20,"base":0.8,"terms":{' +
  '"length":{"mean":1,"weight":-0.1,"range":[0,1.5],"prior":0},' +
  '"guessed":{"mean":0,"weight":0,"range":[0,0],"prior":-0.3},' +
  '"nearMatch":{"mean":0,"weight":0,"range":[0,0],"prior":0.15},' +
  '"Absent0:1":{"mean":3,"weight":1,"range":[0,9],"prior":0}}}';

function exampleWith(calibration: string, handle = example) {
  const model = internalModel(handle), confidence = new TextEncoder().encode(calibration);
  return { ...model, resources: { ...model.resources, confidence } };
}

Deno.test("a model without calibration gives flags alone, and only when asked", () => {
  const line = "Zoë liest 3 Briefes für Zoë: www.example.org";
  assert.deepEqual(Object.keys(translate(example, line)), ["text", "score", "nBest", "warnings"]);
  assert.equal(translate(example, line, { confidence: true }).confidence, undefined);
  assert.deepEqual(flagsOf(line)!.filter(({ source }) => source[0] !== "für"), [
    { kind: "copied", source: ["Zoë"], target: ["Zoë"] },
    { kind: "guessed", source: ["Briefes"], target: ["letter"] },
  ]);
  assert.deepEqual([flagsOf("Der Hund schläft."), flagsOf("")], [[], []]);
});

Deno.test("a number is flagged if its digits change, and not for its marks", async () => {
  const rules = [["12", "21"], ["1.500,5", "1,500.5"], ["7", "seven"], ["zwei", "2"], ["٤", "4"]];
  const decoder = new Decoder(
    await loadFiles({
      "cdec.ini": "formalism=scfg\ngrammar=rules\nadd_pass_through_rules=true\nweights=weights\n",
      rules: rules.map(([source, target]) => `[X] ||| ${source} ||| ${target} ||| A=1\n`).join(""),
      weights: "A 1\n",
    }),
    { confidence: true },
  );
  const changes = (line: string) =>
    decoder.translate(line).flags!.map(({ kind, source, target }) =>
      [kind, ...source, "→", ...target].join(" ")
    );
  assert.deepEqual(changes("1.500,5 ٤ 99"), []);
  assert.deepEqual(changes("99 12"), ["number-changed 12 → 21"]);
  assert.deepEqual(changes("7 zwei 2"), ["number-changed 7 → 2"]);
});

Deno.test("the words of a flag are whole under subwords", async () => {
  const [source, target] = ["de", "en"].map((side) =>
    Deno.readTextFileSync(`${CORPUS}/train.${side}`)
  );
  const { model } = await trainOn({ source, target }, { subwords: 50, maxNonTerminals: 0 });
  const { flags } = translate(model, "Der Hundø schläft.", { confidence: true });
  assert.deepEqual(flags!.map(({ kind, source }) => [kind, source]), [["copied", ["Hundø"]]]);
});

Deno.test("a stored calibration gives what its terms say", () => {
  const decoder = new Decoder(exampleWith(STORED), { confidence: true });
  // 0.8 - 0.1 (ln 4 - 1); then the length is beyond its range, and 7 of 20 letters are guessed.
  assert.equal(decoder.translate("Der Hund schläft.").confidence, 0.76);
  assert.equal(decoder.translate("Die Frau liest Briefes.").confidence, 0.65);
  assert.equal(decoder.translate("").confidence, undefined);
  const lattice = "((('der',0,1),('die',0,1),),(('Hund',0,1),),(('schläft',0,1),),(('.',0,1),),)";
  const options = { confidence: true, inputFormat: "plf" } as const;
  assert.equal(new Decoder(decoder.model, options).translate(lattice).confidence, 0.76);
  assert.throws(
    () => new Decoder(exampleWith('{"version":2}'), { confidence: true }),
    /calibration has version 2/,
  );
});

Deno.test("asking changes no translation, and a list changes no confidence", () => {
  const model = exampleWith(STORED);
  const [plain, asked, listed] = [{}, { confidence: true }, {
    confidence: true,
    nBest: 5,
    derivations: true,
  }]
    .map((options) => new Decoder(model, options));
  const words = "Der Hund liest Briefes Zoë <b> </b> %s 1.500 nicht . \t &amp; [ Gartenhaus".split(
    " ",
  );
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words), { maxLength: 8 }), (chosen) => {
      const line = chosen.join(" "), { text, confidence, flags } = asked.translate(line);
      const other = listed.translate(line);
      assert.equal(text, plain.translate(line).text);
      if (other.text === text) {
        assert.deepEqual([other.confidence, other.flags], [confidence, flags]);
      }
      assert.ok(confidence === undefined || (confidence >= 0 && confidence < 1));
    }),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("the fit finds a linear law, whatever the scale of the evidence", () => {
  const slope = fc.double({ min: -0.2, max: 0.2, noNaN: true });
  fc.assert(
    fc.property(slope, slope, (first, second) => {
      const examples = Array.from({ length: 1000 }, (_, i) => {
        const a = Math.sin(i), b = (a + Math.cos(3 * i)) / 2;
        return { evidence: { a, b: 1000 * b, constant: 7 }, chrf: 0.5 + first * a + second * b };
      });
      const calibration = fitCalibration(examples);
      for (const { evidence, chrf } of examples.slice(0, 50)) {
        assert.ok(Math.abs(confidenceOf(calibration, evidence) - chrf) < 0.015);
      }
    }),
    { seed: 1, numRuns: 5 },
  );
});

Deno.test("train and tune calibrate, and unknown words count even if development has none", async () => {
  const read = (name: string) => Deno.readTextFileSync(`${CORPUS}/${name}`);
  const files = { source: read("train.de"), target: read("train.en") };
  const quick = { iterations: 1, nBest: 5, threads: 1 };
  const trained = await trainOn(
    { ...files, devSource: read("dev.de"), devTarget: read("dev.en") },
    {
      ...quick,
      subwords: 0,
      maxNonTerminals: 0,
    },
  );
  const tuned = await tune(example, {
    devSource: `${CORPUS}/dev.de`,
    devTarget: `${CORPUS}/dev.en`,
    ...quick,
  });
  for (const { model } of [trained, tuned]) {
    const [known, unknown] = ["Der Hund schläft.", "Der quorz blubbert."]
      .map((line) => translate(model, line, { confidence: true }).confidence!);
    assert.ok(known > 0.7 && unknown < known - 0.2, `${known} and ${unknown}`);
  }
});

Deno.test("jsonl and explain show the confidence and the flags", async () => {
  const model = exampleWith(STORED), text = "Die Frau liest Briefes.";
  using search = new RivalSearch(model, { threads: 1 }, 1);
  const [explained] = await Array.fromAsync(
    search.explain(ReadableStream.from([{ line: 1, text }])),
  );
  assert.match(
    terminalText(explained),
    /\n +0\.65 {2}confidence\n +check {2}guessed: Briefes → letter\n/,
  );
  assert.match(pageSection(explained, model, true), /confidence 0\.65<.*guessed: Briefes → letter/);
  const { printed } = withPrinted(explained.translation, 0, model, ["jsonl"]);
  const { confidence, flags } = JSON.parse(new TextDecoder().decode(printed!.jsonl));
  assert.deepEqual([confidence, flags], [0.65, flagsOf(text)]);
});

Deno.test("a memory that comes after the calibration makes its matches more certain", async () => {
  using folder = scratch();
  const memory = folder.write("memory.tsv", "Zoë malt das Haus.\tZoë paints 2 houses.\n");
  const remembering = await loadModel(undefined, { translationMemory: [memory] });
  const decoder = new Decoder(exampleWith(STORED, remembering), { confidence: true });
  const exact = decoder.translate("Zoë malt das Haus.");
  assert.deepEqual([exact.confidence, exact.flags], [1, []]);
  // 0.8 - 0.1 (1.5 - 1) + 0.15 (0.8 - 0.5) would be 0.795 for a match of 80%.
  const near = decoder.translate("Zoë malt das Buch.");
  assert.ok(near.confidence! > 0.77 && near.confidence! < 0.81, `${near.confidence}`);
  const columns = decoder.translate("Zoë malt das Haus.\tDer Hund schläft.");
  assert.ok(columns.text.startsWith("Zoë paints") && columns.confidence! < 1);
  const catalogue = 'msgid "Zoë malt das Haus."\nmsgstr ""\n';
  assert.doesNotMatch(
    await translateDocument(remembering, catalogue, { format: "po", minConfidence: 1, threads: 1 }),
    /doubtful/,
  );
});
