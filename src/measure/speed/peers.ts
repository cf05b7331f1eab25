import { join } from "node:path";
import { InputError } from "../../text/input_error.ts";
import { readLines } from "../../text/lines.ts";
import type { Measurement, Setting } from "./results.ts";
import { type ListedScore, parseScoreList, scoresOfInput, weighFeatures } from "./score_lists.ts";

/** Another decoder, as the user describes it. */
export interface Peer {
  name: string;
  /** For `sh`, with `{pop}`, `{threads}`, `{input}` and `{scores}` to be filled in. */
  command: string;
  /** Instead of those of the sweep. */
  popLimits?: number[];
  /** Whether to trust the printed total, or weigh the printed feature values. */
  scores?: "total" | "features";
  /** Added to each sentence's score. */
  offset?: number;
}

const isText = (value: unknown) => typeof value === "string" && value.trim() !== "";
const isPopLimit = (value: unknown) => Number.isInteger(value) && Number(value) > 0;

const FIELDS = new Map<string, [need: string, holds: (value: unknown) => boolean]>([
  ["name", ["text", isText]],
  ["command", ["text", isText]],
  ["popLimits", [
    "a list of positive whole numbers",
    (value) => Array.isArray(value) && value.length > 0 && value.every(isPopLimit),
  ]],
  ["scores", ['"total" or "features"', (value) => value === "total" || value === "features"]],
  ["offset", ["a number", Number.isFinite]],
]);

function checkPeer(entry: unknown, index: number, file: string): Peer {
  const fields = { name: undefined, command: undefined, ...Object(entry) };
  for (const [key, value] of Object.entries(fields)) {
    const [need, holds] = FIELDS.get(key) ?? [];
    if (holds?.(value)) continue;
    const cause = need ? `must be ${need}` : `is not one of ${[...FIELDS.keys()].join(", ")}`;
    throw new InputError(`peer ${index + 1}: "${key}" ${cause}`, { file });
  }
  return fields;
}

export async function readPeers(file: string): Promise<Peer[]> {
  const text = (await readLines(file)).join("\n");
  let stored;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    throw new InputError(`is not JSON: ${(error as Error).message}`, { file });
  }
  if (stored?.version !== 1 || !Array.isArray(stored.peers)) {
    throw new InputError('expected {"version": 1, "peers": [...]}', { file });
  }
  return stored.peers.map((entry: unknown, index: number) => checkPeer(entry, index, file));
}

/** What it takes to turn a peer's feature values into the model's score. */
export interface Weighing {
  weights: Map<string, number[]>;
  /** For each sentence, the weighted value of each feature that Moses does not print. */
  unprinted: Map<string, number>[];
}

const GNU_TIME = "/usr/bin/time";
let hasGnuTime: Promise<boolean> | undefined;

function canMeasureMemory(): Promise<boolean> {
  const probe = async () =>
    (await new Deno.Command(GNU_TIME, { args: ["-f", "%M", "true"] }).output()).success;
  return hasGnuTime ??= probe().catch(() => false);
}

function quote(word: string): string {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Runs the peer on some lines, as a process of its own, and times all of it. */
async function execute(peer: Peer, setting: Setting, lines: string[], folder: string) {
  const [input, scores, memory] = ["input", "scores", "memory"].map((name) => join(folder, name));
  await Deno.writeTextFile(input, lines.map((line) => `${line}\n`).join(""));
  await Deno.writeTextFile(scores, "");
  const values = { pop: setting.popLimit, threads: setting.threads, input, scores };
  const command = peer.command.replace(
    /\{(pop|threads|input|scores)\}/g,
    (_, name: keyof typeof values) => quote(String(values[name])),
  );
  const output = peer.command.includes("{scores}") ? "/dev/null" : scores;
  const shell = ["sh", "-c", `exec <${quote(input)} >${quote(output)}\n${command}`];
  const watched = await canMeasureMemory();
  const [program, ...args] = watched ? [GNU_TIME, "-f", "%M", "-o", memory, ...shell] : shell;
  const started = performance.now();
  const { code, stderr } = await new Deno.Command(program, { args, stdout: "null" }).output();
  const seconds = (performance.now() - started) / 1000;
  if (code !== 0) {
    const lastWords = new TextDecoder().decode(stderr).trim().split("\n").slice(-3).join("\n");
    throw new Error(`exited with ${code} on ${lines.length} lines of input: ${lastWords}`);
  }
  const peakMegabytes = watched ? Number(await Deno.readTextFile(memory)) / 1024 : null;
  return { seconds, peakMegabytes, scores };
}

function recompute(entry: ListedScore, sentence: number, { weights, unprinted }: Weighing): number {
  let total = weighFeatures(entry, weights);
  for (const [name, value] of unprinted[sentence]) {
    if (!` ${entry.features}`.includes(` ${name}=`)) total += value;
  }
  return total;
}

/** Loading time is that of a run on empty input, and is subtracted. `folder` is for scratch. */
export async function measurePeer(
  peer: Peer,
  setting: Setting,
  { input, folder, weighing }: { input: string[]; folder: string; weighing?: Weighing },
): Promise<Measurement> {
  const loading = await execute(peer, setting, [], folder);
  const { seconds, peakMegabytes, scores } = await execute(peer, setting, input, folder);
  const name = `the output of ${peer.name}`;
  const score = (entry: ListedScore, sentence: number) =>
    (peer.offset ?? 0) +
    (peer.scores === "features" ? recompute(entry, sentence, weighing!) : entry.total);
  return {
    loadSeconds: loading.seconds,
    decodeSeconds: Math.max(0, seconds - loading.seconds),
    scores: scoresOfInput(parseScoreList(await readLines(scores), name), input, name, score),
    latencyMs: null,
    candidates: null,
    gpuHostSeconds: null,
    gpuRounds: null,
    peakMegabytes,
  };
}
