// Simulates post-editing: translates a text line by line, and learns each reference after its line.
//   deno run -A bench/post_editing.ts MODEL SOURCES REFERENCES [OTHER_SOURCES OTHER_REFERENCES]
// MODEL is a folder, and a copy of it learns. The other text is translated before and after all that,
// and is not learnt. It fails unless every corrected line then comes back as corrected.
import assert from "node:assert/strict";
import { learn, loadModel, translate } from "../mod.ts";
import { readLines } from "../src/text/lines.ts";
import { compile, evaluate } from "../train.ts";

const [path, ...files] = Deno.args;
const [sources, references, otherSources, otherReferences] = await Promise.all(
  files.map((file) => readLines(file)),
);

async function compare(name: string, before: string[], after: string[], reference: string[]) {
  const [fixed, learnt] = await Promise.all(
    [before, after].map((lines) => evaluate(lines, { references: [reference] })),
  );
  const changed = after.filter((line, at) => line !== before[at]).length;
  const scores = (["bleu", "chrf"] as const).map((metric) =>
    `${metric} ${fixed[metric].toFixed(2)} to ${learnt[metric].toFixed(2)}`
  );
  console.log(`${name}: ${scores.join(", ")}; ${changed} of ${after.length} lines changed`);
}

const folder = await Deno.makeTempDir();
try {
  await compile(await loadModel(path), { out: folder });
  const model = await loadModel(folder);
  const translateAll = (lines: string[] = []) => lines.map((line) => translate(model, line).text);
  const fixed = translateAll(sources), otherFixed = translateAll(otherSources);
  const edited: string[] = [];
  for (const [at, source] of sources.entries()) {
    edited.push(translate(model, source).text);
    const target = references[at];
    if (!source.trim() || !target.trim()) continue;
    await learn(model, [{ source, target }]);
    assert.equal(translate(model, source).text, target);
  }
  await compare("post-edited", fixed, edited, references);
  if (otherSources) {
    await compare("other text", otherFixed, translateAll(otherSources), otherReferences);
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
