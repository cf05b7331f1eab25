import assert from "node:assert/strict";
import type { Model } from "../../src/model/model.ts";
import { Decoder } from "../../src/translate/decoder.ts";
import { loadModel } from "../../src/translate/load_model.ts";
import { scratch } from "./environment.ts";
import { assertSurvivesMutation } from "./mutation.ts";

/** Files by name. The first is the configuration. */
export type Files = Record<string, string>;

/** Every word costs 1, an unknown one 3, and "the house" 0.5 less than its words. */
export const TINY_LM = "\\data\\\nngram 1=7\nngram 2=1\n\\1-grams:\n-3 <unk>\n-99 <s>\n-1 </s>\n" +
  "-1 the\n-1 house\n-1 of\n-1 man\n\\2-grams:\n-0.5 the house\n\\end\\\n";

function writeFiles(dir: ReturnType<typeof scratch>, files: Files) {
  return Object.entries({ ...files, lm: files.lm ?? TINY_LM })
    .map(([name, text]) => dir.write(name, text))[0];
}

export async function loadFiles(files: Files, warnings: string[] = []) {
  using dir = scratch();
  return await loadModel(writeFiles(dir, files), { warn: (message) => warnings.push(message) });
}

/** Checks the best text, that exactly these features are not 0, and that they make the total. */
export function assertBest(model: Model, line: string, text: string, expected: object) {
  const [best] = new Decoder(model, { nBest: 1 }).translate(line).nBest;
  assert.equal(best.text, text);
  const rounded = (entries: [string, number][]) =>
    Object.fromEntries(entries.filter(([, v]) => v !== 0).map(([k, v]) => [k, v.toFixed(3)]));
  const found = rounded(model.features.map(({ name, offset }) => [name, best.features[offset]]));
  assert.deepEqual(found, rounded(Object.entries(expected)));
  const total = best.features.reduce((sum, value, i) => sum + value * model.weights[i], 0);
  assert.ok(Math.abs(total - best.score) < 0.001, `${best.score} is not ${total}`);
}

/** With any one file damaged, the model translates `line` or is refused with a place. */
export async function assertFilesSurviveMutation(files: Files, line: string) {
  using dir = scratch();
  const path = writeFiles(dir, files);
  for (const [name, text] of Object.entries(files)) {
    await assertSurvivesMutation(text, `${dir.path}/${name}`, 120, async () => {
      assert.ok(Number.isFinite(new Decoder(await loadModel(path)).translate(line).score));
    });
  }
}
