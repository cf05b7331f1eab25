/**
 * How well a model's confidence foretells sentence chrF, and how many negations it gains and loses
 * beside a BASELINE that was trained with --no-negation. Each STEM names two files, as test.en and
 * test.de. The count of negations knows only English and German. --lines prints what it counted.
 *
 *   deno run -A bench/confidence.ts [--baseline MODEL] [--lines] MODEL STEM...
 */
import { parseArgs } from "node:util";
import { bleu } from "../src/measure/eval/bleu.ts";
import { CHRF } from "../src/measure/eval/chrf.ts";
import { corpusScore } from "../src/measure/eval/metric.ts";
import { languagesOf } from "../src/model/history.ts";
import { readLines } from "../src/text/lines.ts";
import { Decoder } from "../src/translate/decoder.ts";
import { loadModel } from "../src/translate/load_model.ts";
import type { Translation } from "../src/translate/translation.ts";

const { values, positionals: [path, ...stems] } = parseArgs({
  allowPositionals: true,
  options: { baseline: { type: "string" }, lines: { type: "boolean" } },
});

/** Not within an option, such as --no-pager. */
const words = (list: string): RegExp =>
  new RegExp(
    `(?<!\\p{L}|(?:^|\\P{L})-[\\w-]*)(?:${
      list.trim().replace(/\s+/g, "|").replaceAll("*", "\\p{L}*")
    })(?!\\p{L})`,
    "giu",
  );

/**
 * Model-written, and unknown to the feature, which learns its own words. First come the plain
 * negators, and then the words that may stand for one in a correct translation.
 */
const PATTERNS: Record<string, RegExp[]> = {
  en: [
    words("not cannot *n['’]t no never none nothing nobody neither without"),
    words(
      `fail* errors? un(?!der|i[tqcoxvf]|til)\\p{L}{3,} non* invalid* incorrect* incompl* incompat*
      insuff* inappro* inconsist* inaccess* inabil* inadeq* inact* ineff* indef* indep* imposs* improp*
      illeg* irreg* irrel* irresp* disabl* disallow* disagree* missing mismatch* lack* \\p{L}{3,}less
      denied bad rather instead hardly refus* nor`,
    ),
  ],
  de: [
    words("nicht nichts kein* nie niemals niemand* nirgend* weder ohne"),
    words(`*fehl*(?<!befehl*) *scheiter* un(?!d\\b|ter|ser|s\\b|i[ovx])\\p{L}{3,} nicht\\p{L}+ nein
      \\p{L}{3,}los(?:e\\p{L}?)? inkompat* inkonsist* inakt* verweiger* verboten falsch* kaum statt
      anstatt mangel*`),
  ],
};

const model = await loadModel(path), [from, to] = languagesOf(model) as string[];

function negationsIn(text: string, language: string): { plain: number; all: number } {
  const [plain, others] = PATTERNS[language].map((pattern) => text.match(pattern)?.length ?? 0);
  return { plain, all: plain + others };
}

/** Only where the source and the reference both speak against the translation. */
function verdictOn(text: string, source: string, reference: string): "gained" | "lost" | undefined {
  const given = negationsIn(source, from);
  const [own, wanted] = [text, reference].map((line) => negationsIn(line, to));
  if (own.plain > Math.max(given.all, wanted.all)) return "gained";
  return own.all < Math.min(wanted.plain, given.all) ? "lost" : undefined;
}

function reportNegations(
  name: string,
  found: Translation[],
  sources: string[],
  references: string[],
) {
  const texts = found.map(({ text }) => text);
  const score = corpusScore(bleu("13a"), texts, [references]).toFixed(2);
  if (!PATTERNS[from] || !PATTERNS[to]) return console.log(`  ${name}: BLEU ${score}`);
  const lines = found.map(({ text, flags }, i) => ({
    shown: [sources[i], text, references[i]].join("\n      "),
    verdict: verdictOn(text, sources[i], references[i]),
    differs: negationsIn(text, to).plain > 0 !== negationsIn(references[i], to).plain > 0,
    flag: flags!.find(({ kind }) => kind.startsWith("negation"))?.kind,
  }));
  const count = (holds: (line: typeof lines[0]) => unknown): number => lines.filter(holds).length;
  console.log(
    `  ${name}: BLEU ${score}; gained ${count(({ verdict }) => verdict === "gained")},`,
    `lost ${count(({ verdict }) => verdict === "lost")};`,
    `negated unlike the reference ${count(({ differs }) => differs)};`,
    `flagged ${count(({ flag }) => flag)}, of which counted ${
      count(({ flag, verdict }) => flag && verdict)
    }`,
  );
  for (const { shown, verdict, flag } of values.lines ? lines : []) {
    if (verdict || flag) {
      console.log("%s", `    ${verdict ?? "-"}, ${flag ?? "no flag"}\n      ${shown}`);
    }
  }
}

const mean = (list: number[]): number => list.reduce((a, b) => a + b, 0) / list.length;

function correlation(...lists: number[][]): number {
  const [a, b] = lists.map((list) => {
    const centre = mean(list);
    return list.map((x) => x - centre);
  });
  const product = (x: number[], y: number[]): number => mean(x.map((value, i) => value * y[i]));
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}

function reportConfidence(found: Translation[], references: string[]): void {
  const lines = found.flatMap(({ text, score, confidence, flags }, i) => {
    const chrf = CHRF.score(CHRF.measure(text, [references[i]])) / 100;
    return confidence === undefined ? [] : { score, confidence, chrf, flags: flags!.length };
  }).sort((a, b) => a.confidence - b.confidence);
  if (lines.length === 0) return console.log("  the model is not calibrated");
  const column = (key: keyof typeof lines[0], of = lines): number[] => of.map((line) => line[key]);
  const [ours, scores] = [column("confidence"), column("score")]
    .map((list) => correlation(list, column("chrf")).toFixed(3));
  const means = (of: typeof lines): string =>
    `${mean(column("confidence", of)).toFixed(2)}/${mean(column("chrf", of)).toFixed(2)}`;
  const fifths = [0, 1, 2, 3, 4].map((i) =>
    lines.slice(i * lines.length / 5, (i + 1) * lines.length / 5)
  );
  console.log(`  r with chrF: confidence ${ours}, score ${scores}`);
  console.log(`  confidence/chrF: ${means(lines)}; by fifths ${fifths.map(means).join(" ")}`);
  const flagged = lines.filter(({ flags }) => flags > 0);
  console.log(`  with a flag: ${flagged.length} lines, ${means(flagged)}`);
}

const decoders = Object.entries({
  ...values.baseline && { baseline: await loadModel(values.baseline) },
  model,
}).map(([name, each]) => ({ name, decoder: new Decoder(each, { confidence: true }) }));

for (const stem of stems) {
  const [sources, references] = await Promise.all(
    [from, to].map((code) => readLines(`${stem}.${code}`)),
  );
  console.log("%s", `${stem}, ${sources.length} lines`);
  for (const { name, decoder } of decoders) {
    const found = sources.map((line) => decoder.translate(line));
    reportNegations(name, found, sources, references);
    if (decoder.model === model) reportConfidence(found, references);
  }
}
