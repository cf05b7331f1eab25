/** How `--memory` is shared out. The factors are peaks measured on Multi30k, rounded up. */
import { constrainedMemory } from "node:process";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MIB } from "../../arrays.ts";
import { cgroupMemory, peakMemory } from "../../machine.ts";

/** A rule while the model is read, or weighed anew in tuning. */
const BYTES_A_RULE = 260;
/** The share of the model. The rest is for the runtime, the decoding threads and tuning's lists. */
const MODEL_SHARE = 0.7;
export const LIST_SHARE = 0.15;
/** The rules keep this share however large the language models are. */
const LEAST_RULE_SHARE = 0.2;
/** For each byte of a language model's file while it is read. */
const LOADED_LM_FACTOR = 1.5;

/** Where the machine's memory may not be read. */
const MODEST_MEMORY = 2048 * MIB;

/** What a Slurm job asked for. Some clusters enforce that by watching, with no control group. */
function slurmMemory(): number {
  if (Deno.permissions.querySync({ name: "env" }).state !== "granted") return Infinity;
  const number = (name: string): number => Number(Deno.env.get(`SLURM_${name}`));
  return MIB *
    (number("MEM_PER_NODE") || number("MEM_PER_CPU") * number("CPUS_ON_NODE") || Infinity);
}

/**
 * Half of the machine's memory, or of its container's or its cluster job's. It asks for no
 * permission.
 */
export function defaultMemory(): number {
  const { state } = Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" });
  if (state !== "granted") return MODEST_MEMORY;
  // constrainedMemory sees only the process's own control group, but needs no permission.
  const limits = [constrainedMemory() || Infinity, cgroupMemory(), slurmMemory()];
  return Math.floor(Math.min(Deno.systemMemoryInfo().total, ...limits) / 2);
}

/** How many rules fit beside these language models. */
export async function roomForRules(memory: number, languageModels: string[]): Promise<number> {
  let bytes = 0;
  for (const path of languageModels) bytes += (await Deno.stat(path)).size;
  const left = MODEL_SHARE * memory - LOADED_LM_FACTOR * bytes;
  return Math.floor(Math.max(left, LEAST_RULE_SHARE * memory) / BYTES_A_RULE);
}

const REMEDIES: [stage: RegExp, remedy: string][] = [
  [/^lm\d+$/, "the n-grams that pruning leaves are held whole; raise --lm-prune"],
  [/^(tuning|model|verb)/, "the model is held whole; raise --min-seen or --lm-prune"],
  [/^/, "the vocabulary, the word tables and any lexicon are held whole"],
];

/** A check to call after each stage. It reports each stage that takes the process further over. */
export function memoryWatch(
  memory: number,
  report: (message: string, stage: string) => void,
  peak: () => number = peakMemory,
): (stage: string) => void {
  const mib = (bytes: number) => `${Math.ceil(bytes / MIB)}M`;
  let allowed = memory;
  return (stage) => {
    const used = peak();
    if (used <= allowed) return;
    allowed = 1.1 * used;
    const [, remedy] = REMEDIES.find(([pattern]) => pattern.test(stage))!;
    report(`took ${mib(used)}, more than --memory ${mib(memory)}; ${remedy}`, stage);
  };
}

let collect: (() => void) | undefined;

/**
 * Frees what is no longer reached. V8 does not count shared memory, so by itself it would let the
 * arrays of one step stay through the next.
 */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
    setFlagsFromString("--no-expose-gc");
  }
  collect();
}
