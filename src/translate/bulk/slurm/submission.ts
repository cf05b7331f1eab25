/** Turns a job's missing shards into a job array. */
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "../../../options.ts";
import { writeAtomically } from "../../../text/files.ts";
import type { Hardware } from "../identity.ts";
import { at, makeFolder, namesIn } from "../work_folder.ts";
import { arrayLimit, refuseOtherClusters, submit } from "./client.ts";

/** Shards of any work, as Slurm sees them. Only their files say which are done. */
export interface ArrayJob {
  /** Random, so that no task of an earlier job is taken for one of this. */
  id: string;
  folder: string;
  /** What a task runs. It gets the path of the plan. */
  program: URL;
  /** The CPUs of a task, unless Slurm is to choose. */
  threads?: number;
  /** What the tasks are to do, as JSON data, given each one's shards. */
  plan(tasks: number[][]): Promise<unknown>;
  missing(): Promise<number[]>;
  /** What to tell the observer while these shards are missing. */
  done(missing: number[]): number;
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
export function slurmName(job: ArrayJob): string {
  return `chartloom-${job.id}`;
}

export function logFolder(job: ArrayJob): string {
  return resolve(job.folder, "slurm");
}

/** Returns the array's number and size. */
export async function submitShards(
  job: ArrayJob,
  shards: number[],
  { maxTasks, sbatch }: { maxTasks: number; sbatch: string[] },
): Promise<{ number: string; size: number }> {
  const tasks = deal(shards, Math.min(maxTasks, await arrayLimit())), logs = logFolder(job);
  const plan = await job.plan(tasks);
  const planFile = join(logs, `${crypto.randomUUID()}.json`), script = join(logs, "task.sh");
  await makeFolder(logs);
  await writeAtomically(planFile, JSON.stringify(plan));
  await writeAtomically(script, SCRIPT);
  const number = await submit([
    // The user's options override those before them.
    ...["--nodes=1", "--ntasks=1", "--output=/dev/null"],
    ...Deno.env.has("SBATCH_REQUEUE") ? [] : ["--no-requeue"],
    ...job.threads ? [`--cpus-per-task=${job.threads}`] : [],
    ...sbatch,
    ...[`--job-name=${slurmName(job)}`, `--array=0-${tasks.length - 1}`, script, logs],
    ...[Deno.execPath(), "run", "--no-config", "-A", fileURLToPath(job.program), planFile],
  ]);
  return { number, size: tasks.length };
}

/** The last lines that a task of that array wrote. */
export async function logTail(job: ArrayJob, array: string): Promise<string | undefined> {
  const folder = logFolder(job);
  for (const name of await namesIn(folder)) {
    if (!name.startsWith(`${array}_`)) continue;
    const log = (await at(join(folder, name), Deno.readTextFile)).trim();
    if (log) return log.split("\n").slice(-LOG_LINES_SHOWN).join("\n    ");
  }
}

/** Refuses sbatch options, or an environment, under which the tasks could not be followed. */
export function checkSubmission(executor: string, sbatch: string[]): void {
  if (sbatch.length > 0 && (executor !== "slurm" || !sbatch[0].startsWith("-"))) {
    throw new UsageError(`unexpected '${sbatch[0]}'; sbatch options need --executor slurm and --`);
  }
  const reserved = reservedOption(sbatch);
  if (reserved) throw new UsageError(`with '${reserved}', Chartloom could not follow its tasks`);
  if (executor === "slurm") refuseOtherClusters();
}

/** What one job array is to do. The submitter writes it, and each task reads it. */
export interface ArrayTasks {
  job: string;
  /** A model folder. The weights are the job's. */
  model: string;
  /** The modules of its features. */
  features: string[];
  hardware: Hardware;
  /** For each array index, its shards. */
  tasks: number[][];
}

/** Deals the shards out in turn, so that a hard stretch of the corpus is spread over the tasks. */
export function deal(shards: number[], mostTasks: number): number[][] {
  const tasks = Array.from({ length: Math.min(shards.length, mostTasks) }, (): number[] => []);
  shards.forEach((shard, i) => tasks[i % tasks.length].push(shard));
  return tasks;
}
