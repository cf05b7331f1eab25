import assert from "node:assert/strict";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadFiles } from "../support/tiny_models.ts";
import { TOY } from "../support/toy_model.ts";

const withClasses = (classes: string) =>
  loadFiles({
    ...TOY,
    "moses.ini": TOY["moses.ini"].replace("path=lm", "$& classes=c"),
    c: classes,
  });

Deno.test("a language model over classes scores each word as its class", async () => {
  const decoder = new Decoder(await withClasses("the the\nhome house\n<unk> man\n"), { nBest: 2 });
  const scores = decoder.translate("das haus xyz").nBest
    .map(({ text, features }) => [text, (features[0] / Math.LN10).toFixed(3)]);
  // They count as "the man man" and as "the house man".
  assert.deepEqual(scores, [["the house xyz", "-4.000"], ["the home xyz", "-3.500"]]);
});

Deno.test("a file of classes that is empty or has a bad line is refused", async () => {
  await assert.rejects(withClasses(""), /c: has no word with a class/);
  await assert.rejects(withClasses("the the\nhome\n"), /c:2: expected a word and its class/);
});
