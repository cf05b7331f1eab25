/** Runs commands for the benchmarks. Peak memory comes from GNU time. */
import { fileURLToPath } from "node:url";
import { parseScoreList } from "../src/measure/speed/score_lists.ts";

export const ROOT: string = fileURLToPath(new URL("../", import.meta.url));
export const SHARED = `${ROOT}../shared`;
export const CHARTLOOM: string[] = [Deno.execPath(), "run", "-A", `${ROOT}cli.ts`];

export interface Run {
  stdout: string;
  seconds: number;
  megabytes: number;
}

export async function run(command: string[], input: string = "", cwd?: string): Promise<Run> {
  const start = performance.now();
  const child = new Deno.Command("/usr/bin/time", {
    args: ["-f", "%M", ...command],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
    cwd,
  }).spawn();
  const [{ success, stdout, stderr }] = await Promise.all([
    child.output(),
    new Blob([input]).stream().pipeTo(child.stdin),
  ]);
  const seconds = (performance.now() - start) / 1000, decoder = new TextDecoder();
  const messages = decoder.decode(stderr).trim();
  if (!success) throw new Error(`${command.join(" ")} failed: ${messages}`);
  const megabytes = Number(messages.split("\n").at(-1)) * 1024 / 1e6;
  return { stdout: decoder.decode(stdout), seconds, megabytes };
}

export interface Stats {
  decodeSeconds: number;
  candidates: number;
  gpuCandidates: number;
  gpuOverflows: number;
  gpuRounds: number;
  gpuHostSeconds: number;
}

export async function translate(
  args: string[],
  input: string,
  command: string[] = CHARTLOOM,
): Promise<Run & Stats> {
  const file = await Deno.makeTempFile();
  try {
    const result = await run([...command, ...args, "--stats", file], input);
    return { ...result, ...JSON.parse(await Deno.readTextFile(file)) as Stats };
  } finally {
    await Deno.remove(file);
  }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function medianOf(times: number, measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < times) values.push(await measure());
  return median(values);
}

export function totalsOf(list: string): number[] {
  return [...parseScoreList(list.split("\n"), "the list").values()].map(({ total }) => total);
}

/** Makes each run once a turn. */
export async function inTurns<Name extends string, Result>(
  turns: number,
  runs: Record<Name, () => Promise<Result>>,
): Promise<Record<Name, Result>[]> {
  const all: Record<Name, Result>[] = [];
  while (all.length < turns) {
    const turn = {} as Record<Name, Result>;
    for (const name in runs) turn[name] = await runs[name]();
    all.push(turn);
  }
  return all;
}

export function summary(figures: number[]): string {
  const [least, most] = [Math.min(...figures), Math.max(...figures)].map((n) => n.toPrecision(3));
  return `${median(figures).toPrecision(3)} (${least} to ${most})`;
}

/** The command of an earlier commit, in a clone that lasts until it is disposed of. */
export async function checkOut(commit: string): Promise<{ command: string[] } & AsyncDisposable> {
  const clone = await Deno.makeTempDir();
  await run(["git", "clone", "--quiet", ROOT, clone]);
  await run(["git", "checkout", "--quiet", commit], "", clone);
  return {
    command: [...CHARTLOOM.slice(0, -1), `${clone}/cli.ts`],
    [Symbol.asyncDispose]: () => Deno.remove(clone, { recursive: true }),
  };
}

/** The models that Moses has decoded, with their test sets. */
export const MOSES_MODELS: { name: string; folder: string; input: string }[] = [
  ["hiero-fr-en", "moses/hiero-fr-en/test.fr"],
  ["hiero-de-en", "multi30k/test.de"],
  ["tree-en-de", "multi30k/test.en"],
].map(([name, input]) => (
  { name, folder: `${SHARED}/data/moses/${name}`, input: `${SHARED}/data/${input}` }
));
