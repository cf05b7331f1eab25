import { dirname } from "node:path";
import type { Command } from "commander";
import { type Peer, readPeers } from "../measure/speed/peers.ts";
import { plotSvg } from "../measure/speed/plot.ts";
import { type Report, type Row, seriesName, settingName } from "../measure/speed/results.ts";
import { parseScoreList, scoresOfInput } from "../measure/speed/score_lists.ts";
import { OWN_NAME, runSweep, type Sweep } from "../measure/speed/sweep.ts";
import {
  ENCODING,
  FILE,
  type Kind,
  listOf,
  numberWhere,
  oneOf,
  several,
  type Taken,
  wholeNumber,
} from "../options.ts";
import { fileError, writeAtomically } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { readLines } from "../text/lines.ts";
import { DEVICES, POP_LIMIT, THREADS } from "../translate/options.ts";
import { MODEL_OPTIONS } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { warn } from "./report.ts";

const PEER: Kind<string, Peer> = {
  shape: "<name=command>",
  demand: "of the form NAME=COMMAND",
  read: (text) => text,
  take(text) {
    const [, name, command] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    return command ? { name, command } : undefined;
  },
};

const OPTIONS = {
  input: { kind: FILE, help: "the text to translate", isRequired: true },
  encoding: ENCODING,
  sentences: { kind: wholeNumber(1), help: "use only the first lines of the input" },
  popLimit: { kind: listOf(POP_LIMIT.kind), help: "pop limits", default: [10, 30, 100, 300, 1000] },
  threads: { kind: listOf(THREADS.kind), help: "thread counts", default: [1] },
  device: { kind: listOf(oneOf(DEVICES)), help: "devices: cpu, gpu, auto", default: ["cpu"] },
  repeats: { kind: wholeNumber(1), help: "runs of each setting; the median counts", default: 1 },
  peer: {
    kind: { ...several(PEER), shape: "<name=command...>" },
    help: "other decoders to measure",
  },
  peers: { kind: FILE, help: "other decoders, described in JSON" },
  referenceScores: { kind: FILE, help: "scores to measure deficits against" },
  workingPoint: {
    kind: numberWhere("a number", () => true),
    help: "the largest acceptable deficit",
    default: 0.002,
  },
  format: { kind: oneOf(["text", "json"]), help: "the report's format", default: "text" },
  json: { kind: FILE, help: "also write the report as JSON" },
  plot: { kind: FILE, help: "write an SVG plot of speed against deficit" },
  ...MODEL_OPTIONS,
} as const;

type Flags = Taken<typeof OPTIONS>;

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
    popLimits: [...new Set(flags.popLimit)],
    threads: [...new Set(flags.threads)],
    devices: [...new Set(flags.device)],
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

export const command: Command = defineCommand(
  "bench",
  "measure speed against search accuracy, beside other decoders if you like",
  OPTIONS,
  run,
);

const fixed = (value: number | null | undefined, digits: number) =>
  value?.toFixed(digits).replace(/^-(?=[0.]*$)/, "") ?? "-";
const speed = (row: Row) => fixed(row.sentencesPerSecond, row.sentencesPerSecond! < 100 ? 1 : 0);

const COLUMNS: [heading: string, cell: (row: Row) => string][] = [
  ["system", seriesName],
  ["pop", (row) => fixed(row.popLimit, 0)],
  ["sentences/s", speed],
  ["deficit", (row) => fixed(row.deficit, 4)],
  ["median ms", (row) => fixed(row.latencyMs?.median, 1)],
  ["p99 ms", (row) => fixed(row.latencyMs?.p99, 1)],
  ["candidates/s", (row) => fixed(row.candidatesPerSecond, 0)],
  ["load s", (row) => fixed(row.loadSeconds, 2)],
  ["peak MB", (row) => fixed(row.peakMegabytes, 0)],
];

const GPU_COLUMNS: typeof COLUMNS = [
  ["GPU host s", (row) => fixed(row.gpuHostSeconds, 2)],
  ["read-backs", (row) => fixed(row.gpuRounds, 0)],
];

function describeFastest([series, rows]: [string, Row[]], workingPoint: number): string {
  const [fastest] = rows.filter(({ deficit }) => deficit !== null && deficit <= workingPoint)
    .sort((a, b) => b.sentencesPerSecond! - a.sentencesPerSecond!);
  if (!fastest) return `${series}: none`;
  const untimed = "too little text to tell decoding from loading";
  const figure = fastest.sentencesPerSecond === null ? untimed : `${speed(fastest)} sentences/s`;
  return `${settingName(fastest)}: ${figure}`;
}

export function formatTable({ rows, sentences, reference, workingPoint }: Report): string {
  const hasGpu = rows.some(({ gpuRounds }) => typeof gpuRounds === "number");
  const columns = [...COLUMNS, ...hasGpu ? GPU_COLUMNS : []].map(([heading, cell], index) => {
    const cells = [heading, ...rows.map(cell)];
    const width = Math.max(...cells.map((text) => text.length));
    return cells.map((text) => index === 0 ? text.padEnd(width) : text.padStart(width));
  });
  return [
    ...columns[0].map((_, line) => columns.map((cells) => cells[line]).join("  ")),
    "",
    `${sentences} sentences; deficits against ${reference}.`,
    `Fastest with a deficit of at most ${workingPoint}:`,
    ...[...Map.groupBy(rows, seriesName)].map((each) => `  ${describeFastest(each, workingPoint)}`),
  ].join("\n");
}
