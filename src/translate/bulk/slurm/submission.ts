/** Turns a job's missing shards into a job array. */
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "../../../options.ts";
import { writeAtomically } from "../../../text/files.ts";
import type { Warn } from "../../../text/input_error.ts";
import type { Hardware } from "../identity.ts";
import { at, makeFolder, namesIn } from "../work_folder.ts";
import { arrayLimit, refuseOtherClusters, submit, TooManyJobs } from "./client.ts";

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

/**
 * Paths reach it as arguments: sbatch would expand % and \ in the value of --output.
 *
 * Deno's cache has SQLite databases, which break when nodes share them over a network. So a task gets a
 * cache of its own, with links to the plain files of ours, since its node may be unable to fetch them.
 */
const SCRIPT = `#!/bin/sh
exec >>"$1/\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}.log" 2>&1
shared=$2
shift 2
if [ "$(ulimit -v)" -lt $((33 * 1024 * 1024)) ] 2>/dev/null; then
  echo "ulimit -v on this node is below the 33 GiB that Deno needs; raise --mem, or have it lifted"
  exit 1
fi
DENO_DIR=$(mktemp -d) || exit 1
export DENO_DIR DENO_NO_UPDATE_CHECK=1
trap 'rm -rf "$DENO_DIR"' EXIT
trap 'exit 143' TERM
for part in npm remote gen; do
  [ ! -d "$shared/$part" ] || ln -s "$shared/$part" "$DENO_DIR/$part"
done
"$@"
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

/**
 * Returns the array's number and size. Each task counts against the limits on a user's jobs, and only
 * a refusal tells how much room those leave, so a refused array is halved.
 */
export async function submitShards(
  job: ArrayJob,
  shards: number[],
  { maxTasks, sbatch }: { maxTasks: number; sbatch: string[] },
  warn: Warn,
): Promise<{ number: string; size: number }> {
  const wanted = Math.min(shards.length, maxTasks, await arrayLimit());
  for (let size = wanted;; size = Math.ceil(size / 2)) {
    try {
      const number = await submitArray(job, deal(shards, size), sbatch);
      if (size < wanted) warn(`the limit on submitted jobs leaves no room for ${wanted} tasks`);
      return { number, size };
    } catch (error) {
      if (!(error instanceof TooManyJobs) || size === 1) throw error;
    }
  }
}

let cacheFolder: string | undefined;

/** Where this Deno keeps the packages that it has fetched. */
function denoCache(): string {
  const info = new Deno.Command(Deno.execPath(), { args: ["info", "--json", "--no-config"] });
  return cacheFolder ??= JSON.parse(new TextDecoder().decode(info.outputSync().stdout)).denoDir;
}

/** The command that npm installs finds its packages by an import map, and not in Deno's cache. */
function denoCommand(program: URL): string[] {
  const map = Deno.env.get("CHARTLOOM_IMPORT_MAP");
  const flags = ["--no-config", "-A", ...map ? ["--import-map", map] : []];
  return [Deno.execPath(), "run", ...flags, fileURLToPath(program)];
}

async function submitArray(job: ArrayJob, tasks: number[][], sbatch: string[]): Promise<string> {
  const plan = await job.plan(tasks), logs = logFolder(job);
  const planFile = join(logs, `${crypto.randomUUID()}.json`), script = join(logs, "task.sh");
  await makeFolder(logs);
  await writeAtomically(planFile, JSON.stringify(plan));
  await writeAtomically(script, SCRIPT);
  return await submit([
    // The user's options override those before them.
    ...["--nodes=1", "--ntasks=1", "--output=/dev/null"],
    ...Deno.env.has("SBATCH_REQUEUE") ? [] : ["--no-requeue"],
    ...job.threads ? [`--cpus-per-task=${job.threads}`] : [],
    ...sbatch,
    ...[`--job-name=${slurmName(job)}`, `--array=0-${tasks.length - 1}`],
    ...[script, logs, denoCache(), ...denoCommand(job.program), planFile],
  ]);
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
