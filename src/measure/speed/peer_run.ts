import { join } from "node:path";
import { readLines } from "../../text/lines.ts";
import type { Peer } from "./peer_list.ts";
import type { Measurement, Setting } from "./results.ts";
import { type ListedScore, parseScoreList, scoresOfInput, weighFeatures } from "./score_lists.ts";

/** What it takes to turn a peer's feature values into the model's score. */
export interface Weighing {
  weights: Map<string, number[]>;
  /** For each sentence, the weighted value of each feature that Moses does not print. */
  unprinted: Map<string, number>[];
}

export interface PeerContext {
  input: string[];
  /** A scratch folder. */
  folder: string;
  weighing?: Weighing;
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

/** Loading time is that of a run on empty input, and is subtracted. */
export async function measurePeer(
  peer: Peer,
  setting: Setting,
  { input, folder, weighing }: PeerContext,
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
