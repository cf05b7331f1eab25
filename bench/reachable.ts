/**
 * Usage: deno run -A bench/reachable.ts MODEL SOURCE [REFERENCE] [--every N]
 *
 * Forces the references, or those of every Nth line, and prints the share that the model reaches.
 * Without references it forces the decoder's own translations, and fails if one of them is not
 * reached, or with a lower total. A line that was translated around its marks has no one derivation,
 * and is then left out.
 */
import { parseArgs } from "node:util";
import { loadModel, translate } from "../mod.ts";
import { readLines } from "../src/text/lines.ts";

/** Totals are sums of rounded scores, and two derivations may round differently. */
const TOLERANCE = 1e-3;

const { positionals: [path, sourceFile, referenceFile], values: { every } } = parseArgs({
  allowPositionals: true,
  options: { every: { type: "string", default: "1" } },
});
const sample = async (file: string): Promise<string[]> =>
  (await readLines(file)).filter((_, line) => line % Number(every) === 0);

const model = await loadModel(path), sources = await sample(sourceFile);
const own = sources.map((source) => translate(model, source));
const references = referenceFile ? await sample(referenceFile) : own.map(({ text }) => text);
const counts = {
  "reached": 0,
  "  with the translation's total": 0,
  "  with a higher total": 0,
  "  with a lower total": 0,
  "not reached": 0,
  "  with a word that no rule gives": 0,
  "  within beams": 0,
  "left out": 0,
};
sources.forEach((source, i) => {
  const isPieced = own[i].warnings.some((warning) =>
    warning.includes("no translation of the whole")
  );
  if (isPieced && !referenceFile) return counts["left out"]++;
  const { reach, score, warnings } = translate(model, source, { reference: references[i] });
  const gain = score - own[i].score;
  if (!reach) return counts["left out"]++;
  if (reach.isReached) {
    counts.reached++;
    if (Math.abs(gain) <= TOLERANCE) counts["  with the translation's total"]++;
    else counts[gain > 0 ? "  with a higher total" : "  with a lower total"]++;
  } else {
    counts["not reached"]++;
    if (reach.missing.length > 0) counts["  with a word that no rule gives"]++;
    if (!reach.isExhaustive) counts["  within beams"]++;
  }
  if (referenceFile || (reach.isReached && gain >= -TOLERANCE)) return;
  console.error(
    [source, references[i], `${own[i].score}, forced ${score}`, ...warnings].join("\n  "),
  );
  Deno.exitCode = 1;
});
for (const [name, count] of Object.entries(counts)) {
  console.log(
    `${name.padEnd(36)}${String(count).padStart(6)}  ${(100 * count / sources.length).toFixed(1)}%`,
  );
}
