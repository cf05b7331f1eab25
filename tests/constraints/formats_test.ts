import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { parseAnnotation } from "../../src/model/constraints/annotation.ts";
import { formatConstraints, parseConstraints } from "../../src/model/constraints/constraint.ts";
import { Lexicon } from "../../src/model/constraints/lexicon.ts";
import { precompileConstraints } from "../../src/model/constraints/precompiled.ts";
import { resourceLines } from "../../src/model/constraints/records.ts";
import { formatCaseTable } from "../../src/model/constraints/tables.ts";
import { bytes, caseTable, system, texts } from "./support.ts";

Deno.test("a lexicon takes any separator, comments and repeated words", () => {
  const lexicon = Lexicon.parse([
    "# note",
    "",
    "a ||| [X:1 Y:[Z:2]]\r",
    "a|||[Y:[Z:2];\tX:1]",
    "a ||| []",
    "__proto__ ||| [X:3]",
  ], "lex");
  assert.deepEqual(texts(lexicon.readings("a")), ["[X:1;Y:[Z:2]]", "[]"]);
  assert.deepEqual(texts(lexicon.readings("constructor")), ["[]"]);
  assert.equal(lexicon.format(), "__proto__ ||| [X:3]\na ||| [X:1;Y:[Z:2]]\na ||| []\n");
});

Deno.test("a resource may be gzipped, marked or UTF-16, but not in a code page", () => {
  const text = "groß ||| []";
  for (
    const form of [gzipSync(text), bytes(`\ufeff${text}`), Buffer.from(`\ufeff${text}`, "utf16le")]
  ) {
    assert.deepEqual(resourceLines(form, "lex"), [text]);
  }
  assert.throws(() => resourceLines(Buffer.from(text, "latin1"), "lex"), /lex: .*UTF-8/);
});

Deno.test("constraints are read in any order and spacing, and written in taco's", () => {
  const read = parseConstraints(
    String.raw`{"dat":0.75, "acc":0.25} = <0 "I" "C"> : <1"I">=<2"I">"a\"b"=<1"CAT">`,
  );
  assert.equal(
    formatConstraints(read),
    String.raw`<1"CAT">="a\"b" <1"I">=<2"I"> <0"I""C">={"dat":0.750,"acc":0.250}`,
  );
});

Deno.test("fields 8 and 9 follow the properties", () => {
  assert.deepEqual(parseAnnotation("{{Tree [X]}} ||| 0:7 1:2 ||| 2"), {
    sets: [{ table: 0, id: 7 }, { table: 1, id: 2 }],
    selection: 2,
  });
  assert.deepEqual(parseAnnotation("{{Tree [X]}}"), { sets: [] });
  assert.throws(() => parseAnnotation("||| seven"), /field 8/);
});

Deno.test("a case table survives reading and writing", () => {
  const line = formatCaseTable(caseTable("DA dat:0.75 acc:0.25"));
  assert.equal(line, "DA ||| dat:0.750 acc:0.250 ||| 1.000\n");
});

Deno.test("compiling names the file, line and cause of a mistake", () => {
  const compile = (lexicon: string, set: string, changes = {}) => () => {
    const { resources, rules } = system(lexicon, [[["a"], set]]);
    precompileConstraints({ ...resources, ...changes }, rules);
  };
  const set = '<1"X">="1"';
  assert.throws(compile("a ||| []\na ||| [X:1", set), /lexicon:2: .*found the end/);
  assert.throws(compile("a ||| [X:1;X:2]", set), /X is given twice/);
  assert.throws(compile("a [X:1]", set), /lexicon:1: expected "word/);
  assert.throws(compile(`a ||| ${"[X:".repeat(9999)}`, set), /nested more than/);
  assert.throws(compile("", "<1 X>=1"), /table:1: expected a constraint/);
  assert.throws(compile("", '<1"X">={"a":2.0}'), /from 0 to 1/);
  assert.throws(compile("", '<2"X">="1"'), /symbol 2, but its rule's target is only "a"/);
  assert.throws(
    compile("", set, { "constraints.0.table": bytes(`9 ||| ${set}`) }),
    /id 1, which is not here/,
  );
});
