import { dirname } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { type Peer, readPeers } from "../bench/peer_list.ts";
import { plotSvg } from "../bench/plot.ts";
import { parseScoreList, scoresOfInput } from "../bench/score_lists.ts";
import { OWN_NAME, runSweep, type Sweep } from "../bench/sweep.ts";
import { formatTable } from "../bench/table.ts";
import { MAX_POP_LIMIT } from "../decode/translation.ts";
import { type Device, DEVICES } from "../pipeline/devices.ts";
import { MAX_THREADS } from "../pipeline/pool.ts";
import { fileError, writeAtomically } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { readLines } from "../text/lines.ts";
import { withModelOptions } from "./decoding_options.ts";
import { warn, wholeNumber } from "./report.ts";

interface Flags extends Pick<Sweep, "config" | "threads" | "repeats" | "workingPoint"> {
  weights?: string;
  input: string;
  encoding?: string;
  sentences?: number;
  popLimit: number[];
  device: Device[];
  peer?: Peer[];
  peers?: string;
  referenceScores?: string;
  format: "text" | "json";
  json?: string;
  plot?: string;
}

function listOf<T>(parse: (text: string) => T): (text: string) => T[] {
  return (text) => [...new Set(text.split(",").map((item) => parse(item.trim())))];
}

function parseDevice(text: string): Device {
  const device = DEVICES.find((name) => name === text);
  if (device) return device;
  throw new InvalidArgumentError("A device is cpu, gpu or auto.");
}

function parseDeficit(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number.");
}

function addPeer(text: string, earlier: Peer[] = []): Peer[] {
  const [, name, command] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (command) return [...earlier, { name, command }];
  throw new InvalidArgumentError("It must have the form NAME=COMMAND.");
}

async function gatherPeers({ peer = [], peers: file }: Flags): Promise<Peer[]> {
  const peers = [...peer, ...file ? await readPeers(file) : []];
  const names = [OWN_NAME, ...peers.map(({ name }) => name)];
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) throw new InputError(`two systems are named "${repeated}"; rename a peer`);
  return peers;
}

async function readReference(file: string, input: string[]): Promise<Sweep["reference"]> {
  const list = parseScoreList(await readLines(file), file);
  return { name: file, scores: scoresOfInput(list, input, file) };
}

/** A sweep is long, so a wrong path should show before it. */
async function requirePaths({ config, weights, json, plot }: Flags): Promise<void> {
  for (const path of [config, weights, json && dirname(json), plot && dirname(plot)]) {
    if (path) await Deno.stat(path).catch((error) => Promise.reject(fileError(error, path)));
  }
}

async function run(flags: Flags): Promise<void> {
  await requirePaths(flags);
  const lines = await readLines(flags.input, { encoding: flags.encoding });
  const input = lines.slice(0, flags.sentences);
  if (input.every((line) => line.trim() === "")) {
    throw new InputError("has no sentences", { file: flags.input });
  }
  const report = await runSweep({
    ...flags,
    weightsFile: flags.weights,
    inputFile: flags.input,
    input,
    popLimits: flags.popLimit,
    devices: flags.device,
    peers: await gatherPeers(flags),
    reference: flags.referenceScores
      ? await readReference(flags.referenceScores, input)
      : undefined,
  }, warn);
  if (report.rows.length > 0) {
    const json = JSON.stringify(report, null, 2);
    console.log("%s", flags.format === "json" ? json : formatTable(report));
    if (flags.json) await writeAtomically(flags.json, `${json}\n`);
    if (flags.plot) await writeAtomically(flags.plot, plotSvg(report));
  }
  const failed = report.failures.length;
  if (failed > 0) throw new Error(`${failed} of ${failed + report.rows.length} settings failed`);
}

function sweepOption<T>(flags: string, about: string, parse: (text: string) => T, preset: string) {
  return new Option(flags, about).argParser(listOf(parse)).default(listOf(parse)(preset), preset);
}

export const command: Command = withModelOptions(new Command("bench"))
  .description("Measure speed against search accuracy, beside other decoders if you like.")
  .requiredOption("--input <file>", "sentences to translate")
  .option("--encoding <label>", "encoding of the input, if not UTF-8 or marked UTF-16")
  .option("--sentences <n>", "use only the first lines of the input", wholeNumber(1))
  .addOption(
    sweepOption(
      "--pop-limit <list>",
      "pop limits",
      wholeNumber(1, MAX_POP_LIMIT),
      "10,30,100,300,1000",
    ),
  )
  .addOption(sweepOption("--threads <list>", "thread counts", wholeNumber(1, MAX_THREADS), "1"))
  .addOption(sweepOption("--device <list>", "devices: cpu, gpu, auto", parseDevice, "cpu"))
  .option("--repeats <n>", "runs of each setting; the median counts", wholeNumber(1), 1)
  .option("--peer <name=command>", "another decoder to measure; may be repeated", addPeer)
  .option("--peers <file>", "other decoders, described in JSON")
  .option("--reference-scores <file>", "scores to measure deficits against")
  .option("--working-point <deficit>", "the largest acceptable deficit", parseDeficit, 0.002)
  .addOption(new Option("--format <name>", "on stdout").choices(["text", "json"]).default("text"))
  .option("--json <file>", "also write the report as JSON")
  .option("--plot <file>", "write an SVG plot of speed against deficit")
  .action(run);
