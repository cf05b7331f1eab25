/**
 * This checkout against an earlier commit, on the three Moses models. Each runs on one thread at its
 * working point, and they take turns. It also gives the cost of 100-best lists, and with `--gpu` the
 * figures of that device. Ratios are medians over the turns.
 *
 *   deno run -A bench/release.ts [--commit bc62632] [--turns 5] [--gpu] [MODEL...]
 */
import { parseArgs } from "node:util";
import { deficit } from "../src/measure/speed/results.ts";
import {
  CHARTLOOM,
  checkOut,
  inTurns,
  MOSES_MODELS,
  run,
  type Stats,
  summary,
  totalsOf,
  translate,
} from "./run.ts";

const WORKING_POINT = 0.002;
const POP_LIMITS = [50, 60, 70, 80, 100, 120, 135, 150, 170, 200, 220, 250, 300, 400, 600, 1000];
/** Release bc62632 may crash after its work is done, when it has used the GPU. */
const MAY_CRASH_AT_EXIT = " || [ $? = 139 ]";
const LISTS = ["--n-best", "100", "--distinct"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    commit: { type: "string", default: "bc62632" },
    turns: { type: "string", default: "5" },
    gpu: { type: "boolean" },
  },
});

interface System {
  popLimit: number;
  deficit: number;
  measure(...flags: string[]): Promise<Stats>;
}

/** Compiles the model with a command, and finds its lowest pop limit within the working point. */
async function prepare(
  command: string[],
  folder: string,
  input: string,
  out: string,
): Promise<System> {
  await run([...command, "compile", "-f", `${folder}/moses.ini`, "--out", out]);
  const reference = totalsOf(await Deno.readTextFile(`${folder}/test.1best`));
  for (const popLimit of POP_LIMITS) {
    const args = [
      "-f",
      out,
      "-i",
      input,
      "-v",
      "0",
      "--pop-limit",
      `${popLimit}`,
      "--device",
      "cpu",
    ];
    const { stdout } = await translate([...args, "--n-best", "1"], "", command);
    const loss = deficit(totalsOf(stdout), reference)!;
    // A pipe would measure its reader too.
    const script = `"$@" >/dev/null${command === CHARTLOOM ? "" : MAY_CRASH_AT_EXIT}`;
    const quiet = ["sh", "-c", script, "sh", ...command];
    const measure = (...flags: string[]) =>
      translate([...args, "--threads", "1", ...flags], "", quiet);
    if (loss <= WORKING_POINT) return { popLimit, deficit: loss, measure };
  }
  throw new Error(`no pop limit reaches the working point on ${folder}`);
}

async function compareOnCpu(old: System, now: System, sentences: number): Promise<object> {
  const turns = await inTurns(Number(values.turns), {
    old: () => old.measure(),
    now: () => now.measure(),
    lists: () => now.measure(...LISTS),
    jsonl: () => now.measure(...LISTS, "--format", "jsonl"),
  });
  const overNow = (name: "old" | "lists" | "jsonl"): string =>
    summary(turns.map((turn) => turn[name].decodeSeconds / turn.now.decodeSeconds));
  return {
    oldSentencesPerSecond: summary(turns.map(({ old }) => sentences / old.decodeSeconds)),
    sentencesPerSecond: summary(turns.map(({ now }) => sentences / now.decodeSeconds)),
    candidatesPerSentence: [turns[0].old, turns[0].now].map((s) =>
      Math.round(s.candidates / sentences)
    ),
    speedUp: overNow("old"),
    costOfLists: overNow("lists"),
    costOfJsonl: overNow("jsonl"),
  };
}

async function compareOnGpu(old: System, now: System, sentences: number): Promise<object> {
  const turns = await inTurns(Number(values.turns), {
    old: () => old.measure("--device", "gpu"),
    gpu: () => now.measure("--device", "gpu"),
    cpu: () => now.measure(),
  });
  return {
    oldSentencesPerSecond: summary(turns.map(({ old }) => sentences / old.decodeSeconds)),
    sentencesPerSecond: summary(turns.map(({ gpu }) => sentences / gpu.decodeSeconds)),
    speedUp: summary(turns.map(({ old, gpu }) => old.decodeSeconds / gpu.decodeSeconds)),
    hostOverCpu: summary(turns.map(({ gpu, cpu }) => gpu.gpuHostSeconds / cpu.decodeSeconds)),
    estimatedCeiling: summary(turns.map(({ gpu }) => sentences / gpu.gpuHostSeconds)),
    readBacks: summary(turns.map(({ gpu }) => gpu.gpuRounds)),
    shareOnDevice: summary(turns.map(({ gpu }) => gpu.gpuCandidates / gpu.candidates)),
    overflows: summary(turns.map(({ gpu }) => gpu.gpuOverflows)),
  };
}

const scratch = await Deno.makeTempDir();
try {
  await using release = await checkOut(values.commit);
  for (const { name, folder, input } of MOSES_MODELS) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    const [old, now] = await Promise.all([
      prepare(release.command, folder, input, `${scratch}/old-model`),
      prepare(CHARTLOOM, folder, input, `${scratch}/model`),
    ]);
    const sentences = (await Deno.readTextFile(input)).trim().split("\n").length;
    console.log(name, {
      popLimits: [old.popLimit, now.popLimit],
      deficits: [old.deficit.toFixed(4), now.deficit.toFixed(4)],
      ...await (values.gpu ? compareOnGpu : compareOnCpu)(old, now, sentences),
    });
  }
} finally {
  await Deno.remove(scratch, { recursive: true });
}
