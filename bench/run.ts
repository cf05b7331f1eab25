/** Runs commands for the benchmarks. Peak memory comes from GNU time. */
import { fileURLToPath } from "node:url";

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

/** The models that Moses has decoded, with their test sets. */
export const MOSES_MODELS: { name: string; folder: string; input: string }[] = [
  ["hiero-fr-en", "moses/hiero-fr-en/test.fr"],
  ["hiero-de-en", "multi30k/test.de"],
  ["tree-en-de", "multi30k/test.en"],
].map(([name, input]) => (
  { name, folder: `${SHARED}/data/moses/${name}`, input: `${SHARED}/data/${input}` }
));
