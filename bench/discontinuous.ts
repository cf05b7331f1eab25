/**
 * Repeats table 1 of Kaeshammer (2015) on Multi30k German to English from ../shared/data, and times
 * fan-out (2,2) against (1,1). Models and tuned weights are kept under --out, so a rerun goes on.
 *
 *     deno run -A bench/discontinuous.ts table --out DIR [--systems 1,1 2,2/S+T ...] [--seeds 4]
 *     deno run -A bench/discontinuous.ts speed --out DIR [--pop-limit 400]
 *
 * Unless --independent is given, the tunings of one fan-out share their start and their n-best lists.
 * `speed` takes the weights of the first tuning of `1,1` and `2,2/S+T`.
 */
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { spawnTrial } from "../src/bench/trial_process.ts";
import { wholeNumber } from "../src/commands/report.ts";
import { loadModel } from "../src/decode/load_model.ts";
import type { DerivationNode } from "../src/decode/translation.ts";
import { bleu } from "../src/eval/bleu.ts";
import { corpusScore } from "../src/eval/metric.ts";
import type { Model } from "../src/model/model.ts";
import { formatWeights, reweigh } from "../src/model/weights.ts";
import { Pool } from "../src/pipeline/pool.ts";
import { writeAtomically } from "../src/text/files.ts";
import { readLines } from "../src/text/lines.ts";
import { readDevelopmentSet } from "../src/train/tune/development_set.ts";
import { decodeWithPool, type Hypothesis } from "../src/train/tune/pool_decoder.ts";
import type { Decode } from "../src/train/tune/problem.ts";
import { tuneModel, TUNING_DEFAULTS } from "../src/train/tune/tune_model.ts";
import { CORPUS } from "./multi30k.ts";

const CLI = fileURLToPath(new URL("../cli.ts", import.meta.url));
/** The fan-out, and after a slash the gap degrees that are tuned. The others stay at weight 0. */
const SYSTEMS = ["1,1", "1,2", "2,1", "2,2", "2,2/S", "2,2/T", "2,2/S+T"];
const GAP_WEIGHTS = [["S", "TranslationModel0:5"], ["T", "TranslationModel0:6"]];
const BASELINE_ITERATIONS = 4, GATHERING_ITERATIONS = 3;

interface Flags {
  out: string;
  systems: string[];
  seeds: number;
  popLimit: number;
  tuningPopLimit: number;
  independent?: boolean;
  minCount: string;
}

/** One fan-out's model under the weights that all its tunings start from, and their shared lists. */
interface Start {
  model: Model;
  lists?: Hypothesis[][];
}

const development = await readDevelopmentSet(`${CORPUS}/dev.de`, [`${CORPUS}/dev.en`]);

async function trained(fanOut: string, { out, minCount }: Flags): Promise<string> {
  const folder = `${out}/fan-out-${fanOut}`;
  if (existsSync(`${folder}/weights.txt`)) return folder;
  const args = [
    ["run", "-A", CLI, "train", "--grammar", "discontinuous", "--fan-out", fanOut, "--tokenized"],
    ["--source", `${CORPUS}/train.de.gz`, "--target", `${CORPUS}/train.en.gz`],
    ["--alignment", `${CORPUS}/train.en-de.align.gz`, "--flip-alignment", "--no-good-turing"],
    ["--monolingual", `${CORPUS}/mono.en.gz`, "--min-count", minCount, "--out", folder],
  ].flat();
  const { success } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
  if (!success) throw new Error(`training ${fanOut} failed`);
  return folder;
}

/** The weights of `1,1` after a tuning of their own. */
async function baseline(flags: Flags): Promise<Float64Array> {
  const folder = await trained("1,1", flags), weightsFile = `${folder}/baseline.txt`;
  if (!existsSync(weightsFile)) {
    const model = await loadModel(folder);
    const { weights } = await tuneModel(model, development, {
      seed: 0,
      iterations: BASELINE_ITERATIONS,
      popLimit: flags.tuningPopLimit,
      report: (line) => console.error(`baseline: ${line}`),
    });
    await writeAtomically(weightsFile, formatWeights({ ...model, weights }));
  }
  return (await loadModel(folder, { weightsFile })).weights;
}

/** Stands in for the decoder: picks the best of each list. Tuning needs the rest only once. */
function reranking(lists: Hypothesis[][]): Decode<Hypothesis> {
  let isFirst = true;
  return (weights, deliver) => {
    const score = ({ features }: Hypothesis) =>
      weights.reduce((sum, weight, at) => sum + weight * features[at], 0);
    lists.forEach((list, sentence) => {
      const scores = list.map(score), best = list[scores.indexOf(Math.max(...scores))];
      deliver(sentence, isFirst ? [best, ...list] : [best]);
    });
    isFirst = false;
    return Promise.resolve();
  };
}

/** Tunes from the baseline with every weight free, only to gather the n-best lists of all rounds. */
async function openStart(fanOut: string, flags: Flags): Promise<Start> {
  const untuned = await loadModel(await trained(fanOut, flags));
  if (flags.independent) return { model: untuned };
  const weights = [...await baseline(flags)];
  const { offset } = untuned.features.find(({ name }) => name === "TranslationModel0")!;
  if (fanOut !== "1,1") weights.splice(offset + 4, 0, 0, 0);
  const model = reweigh(untuned, Float64Array.from(weights));
  const decoding = { nBest: TUNING_DEFAULTS.nBest, popLimit: flags.tuningPopLimit };
  const decode = decodeWithPool(model, development.sources, decoding);
  const seen = development.sources.map(() => new Map<string, Hypothesis>());
  await tuneModel(model, development, {
    seed: 0,
    iterations: GATHERING_ITERATIONS,
    report: (line) => console.error(`lists of ${fanOut}: ${line}`),
    decode: (weights, deliver) =>
      decode(weights, (sentence, list) => {
        for (const { tokens, features } of list) {
          seen[sentence].set(JSON.stringify([tokens, features]), { tokens, features });
        }
        deliver(sentence, list);
      }),
  });
  return { model, lists: seen.map((entries) => [...entries.values()]) };
}

let latest: { fanOut: string; start: Start } | undefined;

async function tuned(system: string, seed: number, flags: Flags) {
  const [fanOut, free = ""] = system.split("/"), config = await trained(fanOut, flags);
  const weightsFile = `${config}/${flags.independent ? "independent" : "weights"}-${
    free || "none"
  }-${seed}.txt`;
  if (existsSync(weightsFile)) return { config, weightsFile };
  if (latest?.fanOut !== fanOut) latest = { fanOut, start: await openStart(fanOut, flags) };
  const { model, lists } = latest.start;
  const held = GAP_WEIGHTS.filter(([side]) => fanOut !== "1,1" && !free.includes(side));
  const { weights } = await tuneModel(model, development, {
    seed,
    decode: lists && reranking(lists),
    fixed: held.map(([, name]) => name),
    popLimit: flags.tuningPopLimit,
    report: (line) => console.error(`${system}, seed ${seed}: ${line}`),
  });
  await writeAtomically(weightsFile, formatWeights({ ...model, weights }));
  return { config, weightsFile };
}

function countGaps({ rule, children }: DerivationNode, side: "source" | "target"): number {
  const own = Number(rule[side].includes("<gap>"));
  return children.reduce((sum, child) => sum + countGaps(child, side), own);
}

/** BLEU, and the uses of rules with a source gap and with a target gap, on the test set. */
async function test(system: string, seed: number, flags: Flags): Promise<number[]> {
  const { config, weightsFile } = await tuned(system, seed, flags);
  const kept = weightsFile.replace(/\.txt$/, `-test-${flags.popLimit}.json`);
  if (existsSync(kept)) return JSON.parse(await Deno.readTextFile(kept));
  const model = await loadModel(config, { weightsFile });
  const pool = new Pool(model, { popLimit: flags.popLimit, nBest: 1, derivations: true });
  const lines = await readLines(`${CORPUS}/test.de`);
  const results = await Promise.all(lines.map((line) => pool.translate(line)));
  pool.close();
  const references = [await readLines(`${CORPUS}/test.en`)];
  const uses = (side: "source" | "target"): number =>
    results.reduce((sum, { nBest }) => sum + countGaps(nBest[0].derivation!, side), 0);
  const score = corpusScore(bleu("none"), results.map(({ text }) => text), references);
  const figures = [score, uses("source"), uses("target")];
  await writeAtomically(kept, JSON.stringify(figures));
  return figures;
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

async function table(flags: Flags): Promise<void> {
  console.log("| System | BLEU | Deviation | Source gaps | Target gaps |\n|-|-|-|-|-|");
  for (const system of flags.systems) {
    const runs: number[][] = [];
    for (let seed = 1; seed <= flags.seeds; seed++) runs.push(await test(system, seed, flags));
    const [score, ...uses] = [0, 1, 2].map((column) => mean(runs.map((run) => run[column])));
    const squares = runs.reduce((sum, [value]) => sum + (value - score) ** 2, 0);
    const deviation = runs.length > 1 ? Math.sqrt(squares / (runs.length - 1)).toFixed(2) : "";
    const cells = [system, score.toFixed(2), deviation, ...uses.map((count) => count.toFixed(1))];
    console.log(`| ${cells.join(" | ")} |`);
  }
}

async function speed(flags: Flags): Promise<void> {
  console.log("| System | Input | Decoding, s | Candidates | Peak, MiB |\n|-|-|-|-|-|");
  for (const system of ["1,1", "2,2/S+T"]) {
    const model = await tuned(system, 1, flags);
    for (const name of ["test.de", "long.de"]) {
      const input = await readLines(`${CORPUS}/${name}`);
      const trial = { ...model, input, popLimit: flags.popLimit, threads: 1 };
      const { decodeSeconds, candidates, peakMegabytes } = await spawnTrial({
        ...trial,
        device: "cpu",
      });
      const cells = [system, name, decodeSeconds.toFixed(2), candidates, peakMegabytes?.toFixed(0)];
      console.log(`| ${cells.join(" | ")} |`);
    }
  }
}

const program = new Command("discontinuous");
for (const [action, popLimit] of [[table, 100], [speed, 400]] as const) {
  program.command(action.name)
    .requiredOption("--out <dir>", "where to keep models and weights")
    .option("--systems <names...>", "the rows of the table", SYSTEMS)
    .option("--seeds <n>", "tunings of each system", wholeNumber(1), 4)
    .option("--pop-limit <n>", "for the test set", wholeNumber(1), popLimit)
    .option("--tuning-pop-limit <n>", "for the development set", wholeNumber(1), 50)
    .option("--independent", "tune each run in full, from untuned weights")
    .option("--min-count <x>", "passed to train, for models that are not there yet", "0")
    .action(action);
}
await program.parseAsync();
