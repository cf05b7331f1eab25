/** Turns a job's missing shards into a job array. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { saveModel, WEIGHTS_FILE } from "../../model/folder.ts";
import type { Model } from "../../model/model.ts";
import { writeAtomically } from "../../text/files.ts";
import type { Hardware } from "../identity.ts";
import type { Job } from "../job.ts";
import { at, makeFolder, namesIn, remove } from "../work_folder.ts";
import { arrayLimit, submit } from "./client.ts";
import { deal, type Plan } from "./plan.ts";

export interface SubmissionOptions {
  hardware: Hardware;
  maxTasks: number;
  /** Passed to sbatch as they are. */
  sbatch: string[];
}

/** Paths reach it as arguments: sbatch would expand % and \ in the value of --output. */
const SCRIPT = `#!/bin/sh
log="$1/\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}.log"
shift
exec "$@" >>"$log" 2>&1
`;

const LOG_LINES_SHOWN = 5;

/** With one of these, we would lose track of the tasks. */
const RESERVED_OPTIONS = ["array", "job-name", "clusters", "wait", "wrap", "test-only", "quiet"];

/** sbatch takes any beginning of a long option, and short ones run together. `:` parts a job. */
export function reservedOption(sbatch: string[]): string | undefined {
  return sbatch.find((option) => {
    const long = /^--([^=]+)/.exec(option)?.[1];
    return long
      ? RESERVED_OPTIONS.some((name) => name.startsWith(long))
      : /^-[HOsv]*[aJMWQ]|^:$/.test(option);
  });
}

/** Tasks are found by this name, which exists before they do: a kill cannot orphan them. */
export function slurmName(job: Job): string {
  return `chartloom-${job.id}`;
}

export function logFolder(job: Job): string {
  return resolve(job.folder, "slurm");
}

/** A compiled copy loads fast and cannot change under the tasks. Neighbouring jobs share it. */
async function shareModel(job: Job, model: Model): Promise<string> {
  const folder = resolve(dirname(job.folder), `model-${job.identity.model}`);
  if (existsSync(join(folder, WEIGHTS_FILE))) return folder;
  await remove(folder);
  await saveModel(model, folder);
  return folder;
}

/** Returns the array's number and size. */
export async function submitShards(
  job: Job,
  shards: number[],
  model: Model,
  { hardware, maxTasks, sbatch }: SubmissionOptions,
): Promise<{ number: string; size: number }> {
  const tasks = deal(shards, Math.min(maxTasks, await arrayLimit())), logs = logFolder(job);
  const plan: Plan = {
    job: resolve(job.folder),
    model: await shareModel(job, model),
    hardware,
    tasks,
  };
  const planFile = join(logs, `${crypto.randomUUID()}.json`), script = join(logs, "task.sh");
  await makeFolder(logs);
  await writeAtomically(planFile, JSON.stringify(plan));
  await writeAtomically(script, SCRIPT);
  const program = fileURLToPath(new URL("./task.ts", import.meta.url));
  const number = await submit([
    // The user's options override those before them.
    ...["--nodes=1", "--ntasks=1", "--output=/dev/null"],
    ...Deno.env.has("SBATCH_REQUEUE") ? [] : ["--no-requeue"],
    ...hardware.threads ? [`--cpus-per-task=${hardware.threads}`] : [],
    ...sbatch,
    ...[`--job-name=${slurmName(job)}`, `--array=0-${tasks.length - 1}`, script, logs],
    ...[Deno.execPath(), "run", "--no-config", "-A", program, planFile],
  ]);
  return { number, size: tasks.length };
}

/** The last lines that a task of that array wrote. */
export async function lastWords(job: Job, array: string): Promise<string | undefined> {
  const folder = logFolder(job);
  for (const name of await namesIn(folder)) {
    if (!name.startsWith(`${array}_`)) continue;
    const log = (await at(join(folder, name), Deno.readTextFile)).trim();
    if (log) return log.split("\n").slice(-LOG_LINES_SHOWN).join("\n    ");
  }
}
