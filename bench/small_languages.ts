/**
 * Three small languages from raw text: this checkout with the defaults and with `--metric chrf`, and
 * a release. AMERICAS and NUSA are clones of AmericasNLP/americasnlp2021 and IndoNLP/nusa-writes. The
 * models go into FOLDER, where the release's stay from run to run. It prints a table's rows.
 *
 *   deno run -A bench/small_languages.ts [--commit 1fbaf88] AMERICAS NUSA FOLDER [Wixarika...]
 */
import { existsSync } from "node:fs";
import { parseArgs } from "node:util";
import { bleu } from "../src/measure/eval/bleu.ts";
import { chrf } from "../src/measure/eval/chrf.ts";
import { corpusScore } from "../src/measure/eval/metric.ts";
import { openCorpus } from "../src/text/corpora/corpora.ts";
import { writeLines } from "../src/text/line_files.ts";
import { readLines } from "../src/text/lines.ts";
import { CHARTLOOM, checkOut, run } from "./run.ts";

const { values: { commit }, positionals: [americas, nusa, folder, ...names] } = parseArgs({
  allowPositionals: true,
  options: { commit: { type: "string", default: "1fbaf88" } },
});

/** The source's and the target's file, for training, development and test. */
type Files = string[][];

function fromSpanish(name: string, code: string, training: string): Files {
  const own = `data/${name}-spanish`;
  return [`${own}/${training}`, `${own}/dev`, "test_data/test"]
    .map((stem) => ["es", code].map((side) => `${americas}/${stem}.${side}`));
}

/** The release reads no CSV. */
function fromIndonesian(code: string): Promise<Files> {
  return Promise.all(["train", "valid", "test"].map(async (part) => {
    const table = `${nusa}/data/nusa_kalimat-mt-${code}-${part}.csv`;
    const corpus = await openCorpus(table, { columns: ["ind_text", "tgt_text"] }, () => {});
    const pairs = (await Array.fromAsync(corpus.pairs())).flat().filter(({ source }) => source);
    return Promise.all((["source", "target"] as const).map(async (side) => {
      const file = `${folder}/${code}.${part}.${side}`;
      await writeLines(file, pairs.map((pair) => pair[side]));
      return file;
    }));
  }));
}

const LANGUAGES: Record<string, () => Files | Promise<Files>> = {
  Wixarika: () => fromSpanish("wixarika", "hch", "train"),
  Rarámuri: () => fromSpanish("raramuri", "tar", "train_nontok"),
  Rejang: () => fromIndonesian("rej"),
};
const METRICS = [bleu("13a"), chrf(0), chrf(2)];

await Deno.mkdir(folder, { recursive: true });
await using release = await checkOut(commit);
const SYSTEMS = [
  { name: commit, command: release.command, flags: [], isKept: true },
  { name: "defaults", command: CHARTLOOM, flags: [] },
  { name: "chrf", command: CHARTLOOM, flags: ["--metric", "chrf"] },
];

console.log("| Language | System | BLEU | chrF | chrF++ |");
for (const language of names.length > 0 ? names : Object.keys(LANGUAGES)) {
  const [training, development, test] = await LANGUAGES[language]();
  const references = [await readLines(test[1])];
  // Our two systems share a folder, and so every stage that the metric does not change.
  await Deno.remove(`${folder}/${language}`, { recursive: true }).catch(() => {});
  for (const { name, command, flags, isKept } of SYSTEMS) {
    const model = `${folder}/${language}${isKept ? `.${name}` : ""}`;
    if (!isKept || !existsSync(`${model}/model.bin`)) {
      await run([
        ...[...command, "train", "--source", training[0], "--target", training[1]],
        ...["--dev-source", development[0], "--dev-target", development[1], "--out", model],
        ...flags,
      ]);
    }
    const { stdout } = await run([...command, "-f", model, "-i", test[0]]);
    const lines = stdout.split("\n").slice(0, -1);
    const scores = METRICS.map((metric) => corpusScore(metric, lines, references).toFixed(2));
    console.log(`| ${[language, name, ...scores].join(" | ")} |`);
  }
}
