/**
 * Repeats table 1 of Kaeshammer (2015) on Multi30k German to English from ../shared/data, and times
 * fan-out (2,2) against (1,1). Models and tuned weights are kept under --out, so a rerun goes on.
 *
 *     deno run -A bench/discontinuous.ts table --out DIR [--systems 1,1 2,2/S+T ...] [--seeds 4]
 *     deno run -A bench/discontinuous.ts speed --out DIR [--pop-limit 400]
 *
 * `speed` takes the weights of the first tuning of `1,1` and `2,2/S+T`.
 */
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { spawnTrial } from "../src/bench/trial_process.ts";
import { wholeNumber } from "../src/commands/report.ts";
import { bleu } from "../src/eval/bleu.ts";
import { corpusScore } from "../src/eval/metric.ts";
import { loadModel } from "../src/model/load.ts";
import { formatWeights } from "../src/model/weights.ts";
import { Pool } from "../src/pipeline/pool.ts";
import type { DerivationNode } from "../src/pipeline/translation.ts";
import { writeAtomically } from "../src/text/files.ts";
import { readLines } from "../src/text/lines.ts";
import { readDevelopmentSet } from "../src/train/tune/development_set.ts";
import { tuneModel } from "../src/train/tune/tune_model.ts";

const CORPUS = fileURLToPath(new URL("../../shared/data/multi30k", import.meta.url));
const CLI = fileURLToPath(new URL("../cli.ts", import.meta.url));
/** The fan-out, and after a slash the gap degrees that are tuned. The others stay at weight 0. */
const SYSTEMS = ["1,1", "1,2", "2,1", "2,2", "2,2/S", "2,2/T", "2,2/S+T"];
const GAP_WEIGHTS = [["S", "TranslationModel0:5"], ["T", "TranslationModel0:6"]];

interface Flags {
  out: string;
  systems: string[];
  seeds: number;
  popLimit: number;
  tuningPopLimit: number;
  iterations?: number;
}

async function trained(system: string, { out }: Flags): Promise<string> {
  const [fanOut] = system.split("/"), folder = `${out}/fan-out-${fanOut}`;
  if (existsSync(`${folder}/weights.txt`)) return folder;
  const args = [
    ["run", "-A", CLI, "train", "--grammar", "discontinuous", "--fan-out", fanOut, "--tokenized"],
    ["--source", `${CORPUS}/train.de.gz`, "--target", `${CORPUS}/train.en.gz`],
    ["--alignment", `${CORPUS}/train.en-de.align.gz`, "--flip-alignment"],
    ["--monolingual", `${CORPUS}/mono.en.gz`, "--out", folder],
  ].flat();
  const { success } = await new Deno.Command(Deno.execPath(), { args }).spawn().status;
  if (!success) throw new Error(`training ${fanOut} failed`);
  return folder;
}

async function tuned(system: string, seed: number, flags: Flags) {
  const config = await trained(system, flags), [fanOut, free = ""] = system.split("/");
  const weightsFile = `${config}/weights-${free || "none"}-${seed}.txt`;
  if (existsSync(weightsFile)) return { config, weightsFile };
  const model = await loadModel(config);
  const held = GAP_WEIGHTS.filter(([side]) => fanOut !== "1,1" && !free.includes(side));
  const development = await readDevelopmentSet(`${CORPUS}/dev.de`, [`${CORPUS}/dev.en`]);
  const { weights } = await tuneModel(model, development, {
    seed,
    fixed: held.map(([, name]) => name),
    popLimit: flags.tuningPopLimit,
    iterations: flags.iterations,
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
  const model = await loadModel(config, { weightsFile });
  const pool = new Pool(model, { popLimit: flags.popLimit, nBest: 1, derivations: true });
  const lines = await readLines(`${CORPUS}/test.de`);
  const results = await Promise.all(lines.map((line) => pool.translate(line)));
  pool.close();
  const references = [await readLines(`${CORPUS}/test.en`)];
  const uses = (side: "source" | "target"): number =>
    results.reduce((sum, { nBest }) => sum + countGaps(nBest[0].derivation!, side), 0);
  const score = corpusScore(bleu("none"), results.map(({ text }) => text), references);
  return [score, uses("source"), uses("target")];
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
for (const action of [table, speed]) {
  program.command(action.name)
    .requiredOption("--out <dir>", "where to keep models and weights")
    .option("--systems <names...>", "the rows of the table", SYSTEMS)
    .option("--seeds <n>", "tunings of each system", wholeNumber(1), 4)
    .option("--pop-limit <n>", "for the test set", wholeNumber(1), 400)
    .option("--tuning-pop-limit <n>", "for the development set", wholeNumber(1), 100)
    .option("--iterations <n>", "the most rounds of a tuning", wholeNumber(1))
    .action(action);
}
await program.parseAsync();
