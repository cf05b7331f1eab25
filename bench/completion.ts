/**
 * Usage: deno run -A bench/completion.ts MODEL SOURCE REFERENCE [--every N]
 *
 * Types the first third and two thirds of each reference, or of every Nth, and prints how often the
 * completion has the next word right: before it is begun, and after its first two letters. The
 * baseline goes on with the free translation, from the place that is the fewest edits away.
 */
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { loadModel, translate } from "../mod.ts";
import { readLines } from "../src/text/lines.ts";
import { completed } from "../src/translate/forced/completion.ts";

const { positionals: [path, ...files], values: { every } } = parseArgs({
  allowPositionals: true,
  options: { every: { type: "string", default: "1" } },
});
const [sources, references] = await Promise.all(
  files.map(async (file) => (await readLines(file)).filter((_, i) => i % Number(every) === 0)),
);
const model = await loadModel(path), free = sources.map((source) => translate(model, source).text);

for (const letters of [0, 2]) {
  let count = 0, right = 0, baseline = 0, edited = 0;
  references.forEach((reference, i) => {
    const words = [...reference.matchAll(/(?<= )\p{L}+/gu)];
    for (
      const { 0: word, index } of new Set(
        [1, 2].flatMap((n) =>
          words.at(n * words.length / 3) ? [words.at(n * words.length / 3)!] : []
        ),
      )
    ) {
      if (word.length <= letters) continue;
      const prefix = reference.slice(0, index + letters);
      const isRight = (text: string): number =>
        Number(/^\p{L}*/u.exec(text.slice(index))![0] === word);
      const { text, warnings } = translate(model, sources[i], { prefix });
      assert.ok(text.startsWith(prefix), `"${text}" does not begin with "${prefix}"`);
      count++;
      right += isRight(text);
      baseline += isRight(completed(prefix, free[i]));
      edited += Number(warnings.some((warning) => warning.includes("nearest")));
    }
  });
  const share = (part: number): string => `${(100 * part / count).toFixed(1)}%`;
  console.log(
    `after ${letters} letters: ${share(right)} right, baseline ${share(baseline)}; ` +
      `${share(edited)} of ${count} prefixes begin no translation`,
  );
}
