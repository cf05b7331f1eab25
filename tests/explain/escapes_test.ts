import assert from "node:assert/strict";
import { labelText } from "../../src/measure/explain/notation.ts";
import { pageSection } from "../../src/measure/explain/page.ts";
import { terminalText } from "../../src/measure/explain/terminal.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { GLUE, writeModel } from "../discontinuous/support.ts";
import { scratch } from "../support/environment.ts";

async function explain(input: string, path?: string) {
  const model = await loadModel(path), options = { nBest: 3, distinct: true, derivations: true };
  const explained = { line: 1, input, translation: new Decoder(model, options).translate(input) };
  return [terminalText(explained), pageSection(explained, model, true)];
}

Deno.test("words are shown without the escapes of the model's files", async () => {
  const [text, page] = await explain("Der Hund [ liest ] | < & schläft.");
  for (const word of "[]|<&") assert.ok(text.includes(`X → ${word} | ${word}\n`), text);
  assert.doesNotMatch(text, /&[#\w]+;/);
  assert.doesNotMatch(page, /&#38;[#\w]+;/);
  assert.match(page, /<text[^>]*>\[<\/text>.*<bdi>&#60;<\/bdi>/);
  assert.match((await explain("Der Hund &#91;"))[0], /X → &#91; \| &#91;\n/);
});

Deno.test("labels are shown with their brackets", async () => {
  using folder = scratch();
  const [text, page] = await explain(
    "b a",
    writeModel(folder, [
      ...GLUE,
      "b [X] ||| ( [$*LRB*] ||| 1 ||| 0-0",
      "[X][$*LRB*] a [X] ||| [X][$*LRB*] c [X] ||| 1 ||| 0-0 1-1",
    ]),
  );
  assert.match(text, /X → \[\$\(,1\] a \| \[\$\(,1\] c\n.*\$\( → b \| \(\n/);
  assert.ok(page.includes("$(·2") && !page.includes("LRB"));
  assert.equal(labelText("NP][X"), "[NP][X]");
});
