import type { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { listAdapters } from "../measure/doctor/adapters.ts";
import { compareDevices, madeUpLines, type Row } from "../measure/doctor/comparison.ts";
import type { Model } from "../model/model.ts";
import { ENCODING, FILE, pick, type Taken } from "../options.ts";
import { NO_ADAPTER } from "../search/gpu/adapter.ts";
import { causeOf, InputError } from "../text/input_error.ts";
import { readLines } from "../text/lines.ts";
import { modeNotices } from "../translate/constraint_modes.ts";
import { SEARCH_OPTIONS } from "../translate/options.ts";
import { GPU_LOST } from "../translate/stream/gpu_share.ts";
import { loadFlaggedModel, MODEL_OPTIONS } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { standardOutput } from "./output.ts";

const { popLimit, threads, gpuDeadline, constraints } = SEARCH_OPTIONS;
const DECODING = { popLimit, threads, gpuDeadline, constraints };
const OPTIONS = {
  input: { kind: FILE, help: "the text to translate", usually: "lines of the model's words" },
  encoding: ENCODING,
  ...MODEL_OPTIONS,
  ...DECODING,
} as const;

type Flags = Taken<typeof OPTIONS>;

const LINES = 256;
const TRIALS = [
  { output: "best", nBest: 0, batchSizes: [1, 16, 64, LINES] },
  { output: "5-best", nBest: 5, batchSizes: [16] },
];
const COLUMNS = [
  "Output",
  "Batch",
  "Lines",
  "Differ",
  "CPU a second",
  "GPU a second",
  "On the GPU",
];

const say = (line: string): void => standardOutput.write(`${line}\n`);

function sayRow(output: string, row: Row): void {
  const rates = [row.cpuRate, row.gpuRate].map((rate) => rate.toFixed(1));
  const share = `${Math.floor(100 * row.gpuShare)}%`;
  const cells = [output, row.batchSize, row.lines, row.differing, ...rates, share];
  say(cells.map((cell, i) => `${cell}`.padStart(COLUMNS[i].length)).join("  "));
}

async function linesFor(model: Model, flags: Flags): Promise<string[]> {
  if (flags.input === undefined) return madeUpLines(model, LINES);
  const lines = (await readLines(flags.input, flags)).filter((line) => line.trim() !== "");
  if (lines.length === 0) throw new InputError("has no text", { file: flags.input });
  return lines.slice(0, LINES);
}

/** Returns what is wrong with the GPU, if anything is. */
async function examine(model: Model, lines: string[], flags: Flags): Promise<string | undefined> {
  const adapters = await listAdapters();
  if (adapters.length === 0) {
    return void say(`\nThe CPU will do all the work, since ${NO_ADAPTER}.`);
  }
  adapters.forEach((adapter, i) =>
    say(`\n${i === 0 ? "Adapter in use" : "Other adapter"}: ${adapter}`)
  );

  const options = pick(flags, DECODING), notes = new Set<string>();
  let differing = 0, share = 0;
  say(`\n${COLUMNS.join("  ")}`);
  for (const { output, nBest, batchSizes } of TRIALS) {
    const own = { ...options, nBest, warn: (note: string) => void notes.add(note) };
    for await (const row of compareDevices(model, own, lines, batchSizes)) {
      sayRow(output, row);
      differing += row.differing;
      share += row.gpuShare;
    }
  }
  say("");
  for (const note of [...modeNotices(model, { ...options, device: "gpu" }), ...notes]) {
    say(`Note: ${note}`);
  }
  if (differing > 0) return `${differing} of its translations are not the CPU's`;
  if (notes.values().some((note) => note.startsWith(GPU_LOST))) return "it was lost";
  say(share > 0 ? "The GPU gave the CPU's translations." : "The GPU had nothing to search.");
}

export const command: Command = defineCommand(
  "doctor",
  "check a GPU against the CPU, time both, and print a report to paste into a bug report",
  OPTIONS,
  async (flags) => {
    const model = await loadFlaggedModel(flags), lines = await linesFor(model, flags);
    const cores = navigator.hardwareConcurrency, pops = flags.popLimit ?? model.settings.popLimit;
    say(`Chartloom ${manifest.version} on Deno ${Deno.version.deno}, ${Deno.build.target}`);
    say(`Model: ${flags.config ?? "the example"}, at pop limit ${pops}`);
    say(`Threads: ${flags.threads ?? cores}, on ${cores} cores`);
    const fault = await examine(model, lines, flags).catch(causeOf);
    if (!fault) return;
    say(`The GPU failed: ${fault}.`);
    throw new InputError("the GPU failed; --device cpu keeps clear of it");
  },
);
