/**
 * Runs the whole of `train` on Multi30k from ../shared/data, and prints its time, its peak memory
 * and the model's BLEU on the test set.
 *
 *     deno run -A bench/training.ts --out DIR [--grammar hiero] [--seeds N] [--copies N] [-- FLAGS]
 *
 * Hiero is German to English; the labelled grammars are English to German. FLAGS go to `train`.
 * Stages in DIR are reused, so only the first seed in an empty folder times all of them.
 */
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { bleu } from "../src/measure/eval/bleu.ts";
import { corpusScore } from "../src/measure/eval/metric.ts";
import { readLines } from "../src/text/lines.ts";
import { loadModel } from "../src/translate/load_model.ts";
import { Pool } from "../src/translate/stream/pool.ts";
import { CORPUS, enlarged, markLeaves, markWords } from "./multi30k.ts";

const CLI = fileURLToPath(new URL("../cli.ts", import.meta.url));
const POLL_MS = 50;

const { values, positionals: flags } = parseArgs({
  allowPositionals: true,
  options: {
    out: { type: "string" },
    grammar: { type: "string", default: "hiero" },
    seeds: { type: "string", default: "1" },
    copies: { type: "string", default: "1" },
  },
});
const { out, grammar } = values;
if (!out) throw new Error("--out is required");
const hasTrees = grammar !== "hiero";
const [from, to] = hasTrees ? ["en", "de"] : ["de", "en"];
const copied = (name: string, change = markWords) =>
  enlarged(name, `${out}/text`, Number(values.copies), change);
const args = [
  ["run", "-A", CLI, "train", "--tokenized", "--grammar", grammar, "--out", out],
  ["--source", await copied(`train.${from}`), "--target", await copied(`train.${to}`)],
  hasTrees ? ["--target-trees", await copied("train.de.trees", markLeaves)] : [],
  ["--monolingual", await copied(`mono.${to}`)],
  ["--dev-source", `${CORPUS}/dev.${from}`, "--dev-target", `${CORPUS}/dev.${to}`],
  flags,
].flat();

/** The peak is Linux's high-water mark, last read just before the process ends. */
async function train(seed: number) {
  const start = performance.now();
  const child = new Deno.Command(Deno.execPath(), { args: [...args, `--seed=${seed}`] }).spawn();
  let peakMiB = 0;
  const poll = setInterval(async () => {
    const status = await Deno.readTextFile(`/proc/${child.pid}/status`).catch(() => "");
    peakMiB = Math.max(peakMiB, Math.round(Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0) / 1024));
  }, POLL_MS);
  const { success } = await child.status;
  clearInterval(poll);
  if (!success) throw new Error("training failed");
  return { seconds: Math.round((performance.now() - start) / 1000), peakMiB };
}

async function testBleu(folder: string): Promise<number> {
  const pool = new Pool(await loadModel(folder), {});
  const lines = await readLines(`${CORPUS}/test.${from}`);
  const texts = await Promise.all(lines.map(async (line) => (await pool.translate(line)).text));
  pool.close();
  return corpusScore(bleu("none"), texts, [await readLines(`${CORPUS}/test.${to}`)]);
}

for (let seed = 1; seed <= Number(values.seeds); seed++) {
  const run = await train(seed), score = Number((await testBleu(out)).toFixed(2));
  console.log(JSON.stringify({ grammar, seed, ...run, bleu: score }));
}
