import { availableParallelism, cpus } from "node:os";
import { causeOf, type Warn } from "../../text/input_error.ts";
import type { DeviceChoice } from "../../translate/options.ts";
import { measurePeer, type Peer, type Weighing } from "./peers.ts";
import {
  type Measurement,
  percentile,
  type Report,
  type Setting,
  settingName,
  toRow,
} from "./results.ts";
import type { Trial, TrialResult } from "./trial.ts";

export const OWN_NAME = "chartloom";

export interface Sweep extends Pick<Trial, "config" | "weightsFile" | "input"> {
  inputFile: string;
  popLimits: number[];
  threads: number[];
  devices: DeviceChoice[];
  repeats: number;
  workingPoint: number;
  peers: Peer[];
  /** What to measure deficits against, instead of the widest search. */
  reference?: { name: string; scores: (number | null)[] };
}

interface SweepJob {
  setting: Setting;
  measure(): Promise<Measurement>;
  runs: Measurement[];
  failure?: string;
}

function ownJobs({ config, weightsFile, input, devices, threads, popLimits }: Sweep): SweepJob[] {
  return devices.flatMap((device) =>
    threads.flatMap((threads) =>
      popLimits.map((popLimit) => ({
        setting: { system: OWN_NAME, device, threads, popLimit },
        async measure() {
          const trial = { config, weightsFile, input, device, threads, popLimit };
          const { weights: _, unprinted: __, ...measurement } = await spawnTrial(trial);
          return measurement;
        },
        runs: [],
      }))
    )
  );
}

/** A peer's feature values lack the unknown-word penalty, so it is taken from our widest search. */
async function findWeighing({ config, weightsFile, input, popLimits }: Sweep): Promise<Weighing> {
  const widest = { popLimit: Math.max(...popLimits), threads: availableParallelism() };
  const trial: Trial = { config, weightsFile, input, ...widest, device: "cpu", explain: true };
  const { weights, unprinted } = await spawnTrial(trial);
  return { weights: new Map(weights), unprinted: unprinted.map((pairs) => new Map(pairs)) };
}

async function peerJobs(sweep: Sweep, folder: string): Promise<SweepJob[]> {
  const needsWeights = sweep.peers.some(({ scores }) => scores === "features");
  const weighing = needsWeights ? await findWeighing(sweep) : undefined;
  const context = { input: sweep.input, folder, weighing };
  return sweep.peers.flatMap((peer) => {
    const swept = (slot: string, values: number[]) => peer.command.includes(slot) ? values : [null];
    return swept("{threads}", sweep.threads).flatMap((threads) =>
      swept("{pop}", peer.popLimits ?? sweep.popLimits).map((popLimit) => {
        const setting = { system: peer.name, device: null, threads, popLimit };
        return { setting, measure: () => measurePeer(peer, setting, context), runs: [] };
      })
    );
  });
}

/** Repeats take turns, so that a busy spell of the machine does not fall on one system alone. */
async function runJobs(jobs: SweepJob[], repeats: number, progress: Warn): Promise<void> {
  let started = 0;
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const job of jobs) {
      started++;
      if (job.failure !== undefined) continue;
      progress(`run ${started} of ${jobs.length * repeats}: ${settingName(job.setting)}`);
      try {
        job.runs.push(await job.measure());
      } catch (error) {
        job.failure = causeOf(error);
        progress(`${settingName(job.setting)} failed: ${job.failure}`);
      }
    }
  }
}

function widestSearch(jobs: SweepJob[]): Sweep["reference"] {
  const [widest] = jobs.filter(({ setting }) => setting.system === OWN_NAME)
    .sort((a, b) => b.setting.popLimit! - a.setting.popLimit!);
  return widest &&
    { name: `${OWN_NAME} at pop ${widest.setting.popLimit}`, scores: widest.runs[0].scores };
}

function summarise(sweep: Sweep, jobs: SweepJob[]): Report {
  const finished = jobs.filter(({ failure }) => failure === undefined);
  const reference = sweep.reference ?? widestSearch(finished);
  return {
    version: 1,
    model: sweep.config ?? "example model",
    input: sweep.inputFile,
    sentences: sweep.input.length,
    repeats: sweep.repeats,
    machine: {
      cpu: cpus()[0]?.model ?? "",
      cores: availableParallelism(),
      deno: Deno.version.deno,
    },
    reference: reference?.name ?? "nothing",
    workingPoint: sweep.workingPoint,
    rows: finished.map(({ setting, runs }) =>
      toRow(setting, percentile(runs, 50, (run) => run.decodeSeconds), reference?.scores)
    ),
    failures: jobs.flatMap(({ setting, failure }) =>
      failure === undefined ? [] : [{ ...setting, cause: failure }]
    ),
  };
}

/** Measures every setting, one at a time. One that fails is reported and the rest go on. */
export async function runSweep(sweep: Sweep, progress: Warn): Promise<Report> {
  const folder = await Deno.makeTempDir({ prefix: "chartloom-bench-" });
  try {
    const jobs = [...ownJobs(sweep), ...await peerJobs(sweep, folder)];
    await runJobs(jobs, sweep.repeats, progress);
    return summarise(sweep, jobs);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Runs trial.ts in a new process. */
async function spawnTrial(trial: Trial): Promise<TrialResult> {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--quiet", "--no-config", import.meta.resolve("./trial.ts")],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  // If the child dies before reading, its own message says more than the broken pipe.
  const feeding = new Blob([JSON.stringify(trial)]).stream().pipeTo(child.stdin).catch(() => {});
  const [{ code, stdout, stderr }] = await Promise.all([child.output(), feeding]);
  const decoder = new TextDecoder();
  if (code !== 0) throw new Error(decoder.decode(stderr).trim() || `exited with ${code}`);
  return JSON.parse(decoder.decode(stdout));
}
