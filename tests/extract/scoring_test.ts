import assert from "node:assert/strict";
import * as fc from "fast-check";
import { VocabularyBuilder } from "../../src/text/vocabulary.ts";
import { TableText } from "../../src/train/grammar/table_text.ts";
import { ByteReader, ByteWriter } from "../../src/train/scratch/bytes.ts";
import { extract } from "./support.ts";

const LOOSE = { hiero: { tightPhrases: false } };
const HOUSES = {
  source: ["haus", "haus", "haus ja", "heim doch"],
  target: ["house", "home", "the house", "home"],
  alignment: ["0-0", "0-0", "0-1", "0-0"],
};

Deno.test("scores are relative frequencies and lexical weights, worked by hand", async () => {
  const { find, files } = await extract(HOUSES, { ...LOOSE, scoring: { goodTuring: false } });
  assert.deepEqual(find("haus [X] ||| house [X]")!.counts, [3, 4, 2]);
  assert.deepEqual(find("haus [X] ||| house [X]")!.scores, [0.666667, 1, 0.5, 0.666667]);
  assert.deepEqual(find("haus ja [X] ||| the house [X]")!.scores, [0.5, 0.5, 0.5, 0.666667]);
  assert.ok(files["lex.f2e"].includes("home haus 0.3333333"));
  assert.ok(files["lex.e2f"].includes("ja NULL 0.5"));
});

Deno.test("Good-Turing discounts a count by the counts of counts", async () => {
  const { find, table } = await extract(HOUSES, LOOSE);
  assert.deepEqual(table.map((rule) => rule.counts[2]).sort(), [1, 1, 1, 1, 1, 1, 2]);
  const discount = 2 * 1.1 / 6.1;
  assert.ok(Math.abs(find("heim [X] ||| home [X]")!.scores[2] - discount) < 1e-6);
  assert.ok(Math.abs(find("haus [X] ||| house [X]")!.scores[2] - discount / 2) < 1e-6);
});

Deno.test("a rule takes its most frequent word alignment", async () => {
  const { find } = await extract({
    source: ["a b", "a b", "a b"],
    target: ["c d", "c d", "c d"],
    alignment: ["0-0 1-1", "0-1 1-0", "0-0 1-1 1-1"],
  });
  assert.equal(find("a b [X] ||| c d [X]")!.links, "0-0 1-1");
});

Deno.test("numbers are written to six digits", async () => {
  const text = new TableText(new VocabularyBuilder().finish(), []);
  const mantissas = fc.oneof(fc.integer({ min: 1, max: 99_999_999 }), fc.constant(99_999_999));
  await fc.assert(
    fc.property(mantissas, fc.integer({ min: -90, max: 1 }), (mantissa, power) => {
      const value = Number(`${mantissa}e${power}`);
      text.length = 0;
      text.number(value);
      const written = new TextDecoder().decode(text.view());
      assert.match(written, /^\d+(\.\d*[1-9])?(e-\d\d)? $/);
      assert.ok(Math.abs(Number(written) / value - 1) <= 5.1e-6, written);
    }),
    { seed: 2, numRuns: 3000 },
  );
});

Deno.test("varints hold any count", async () => {
  await fc.assert(
    fc.property(fc.maxSafeNat(), (value) => {
      const writer = new ByteWriter();
      writer.varint(value);
      assert.equal(Object.assign(new ByteReader(), { bytes: writer.view() }).varint(), value);
    }),
    { seed: 3 },
  );
});
