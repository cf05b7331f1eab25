import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Decoder } from "../../src/translate/decoder.ts";
import { cli, scratch } from "../support/environment.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { TOY, writeToy } from "../support/toy_model.ts";

const model = await loadFiles(TOY);
const xml = (xmlInput: "exclusive" | "inclusive" | "ignore", line: string) =>
  new Decoder(model, { xmlInput, popLimit: 10 }).translate(line);

Deno.test("the command line of Moses's tuning script works", async () => {
  using folder = scratch();
  const ini = writeToy(folder), list = `${folder.path}/list`, links = `${folder.path}/links`;
  const { stdout, stderr } = await cli([
    ...["-threads", "all", "-v", "0", "-config", ini, "-inputtype", "0", "-cbp", "50"],
    ...["-weight-overwrite", "LM0= 0.5 Rules= -9", "-n-best-list", list, "2", "distinct"],
    ...["-alignment-output-file", links, "-input-file", folder.write("in", "das haus\n\nmann\n")],
  ]);
  assert.deepEqual([stdout, stderr], ["the home\n\nman\n", ""]);
  assert.deepEqual(Deno.readTextFileSync(list).match(/^\d/gm), ["0", "0", "1", "2"]);
  assert.equal(Deno.readTextFileSync(links), "0-0 1-1\n\n0-0\n");
  const shown = await cli(["-f", ini, "-show-weights"]);
  assert.match(shown.stdout, /^LM0= 0.5\nUnknownWordPenalty0 UNTUNEABLE\nWordPenalty0= -0.25\n/);
});

Deno.test("other flags of Moses are bad usage, by name", async () => {
  for (const args of [["-feature-add", "X"], ["-search-algorithm", "0"]]) {
    const { code, stderr } = await cli(args);
    assert.equal(code, 2);
    assert.match(stderr, new RegExp(`^chartloom: ${args[0]} .*supported`));
  }
});

Deno.test("unknown words can be dropped or marked", async () => {
  using folder = scratch();
  const run = async (flag: string) =>
    (await cli(["-f", writeToy(folder), flag], "xy mann a4")).stdout;
  assert.equal(await run("-drop-unknown"), "man a4\n");
  assert.equal(await run("-mark-unknown"), "UNKxy man UNKa4\n");
});

Deno.test("raw text given to a tokenised model draws one warning", async () => {
  using folder = scratch();
  const { stderr } = await cli(["-f", writeToy(folder)], "das haus\nDas Haus.\ndas haus.\n");
  assert.match(stderr, /^chartloom: stdin:2: "Das" looks like raw text[^\n]*\n$/);
});

Deno.test("XML translations are forced, offered or ignored", () => {
  const line = 'des <n translation="odd one">das <b>haus</b></n> mann';
  assert.equal(xml("exclusive", line).text, "the man of the odd one");
  assert.equal(xml("inclusive", line).text, xml("ignore", line).text);
  assert.equal(xml("ignore", line).text, new Decoder(model).translate("des das haus mann").text);
  assert.equal(xml("inclusive", "<n translation='man'>xyz</n>").text, "man");
  assert.equal(xml("exclusive", '<n translation="a||b" prob="0.1||0.2">haus</n>').text, "b");
  const long = `${"das ".repeat(249)}<n translation="it">das haus</n>`;
  assert.equal(xml("exclusive", long).text, `${"the ".repeat(249)}it`);
});

Deno.test("any markup is translated, or refused with the cause", async () => {
  assert.match(xml("exclusive", "<n translation='a'>das").error!, /<n> is never closed/);
  const piece = fc.constantFrom(
    ..."<n|<b>|</b>|</n>|/>|>| das | translation='a'| prob='2'|'".split("|"),
  );
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 9 }), (pieces) => {
      const { error, score } = xml("exclusive", pieces.join(""));
      assert.ok(error === undefined ? Number.isFinite(score) : /XML/.test(error));
    }),
    { seed: 4, numRuns: 500 },
  );
});
