/** Slurm's commands. No shell stands between us and them, so nothing needs quoting. */
import { InputError } from "../../text/input_error.ts";

export interface TaskState {
  state: string;
  /** Why it waits or ended, or "None". */
  reason: string;
}

/** Any other state, also one that a later Slurm adds, may still lead to work. */
const ENDED = new Set([
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "COMPLETING",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "REVOKED",
  "SPECIAL_EXIT",
  "TIMEOUT",
]);

/** A user's defaults that would hide our tasks, or make a command block. */
const INTERFERING_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

async function run(program: string, args: string[]): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(Deno.env.toObject()).filter(([name]) => !INTERFERING_VARIABLE.test(name)),
  );
  let output: Deno.CommandOutput;
  try {
    output = await new Deno.Command(program, { args, env, clearEnv: true, stdin: "null" }).output();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new InputError(`${program} is not on the PATH; run this where you submit Slurm jobs`);
  }
  const [stdout, stderr] = [output.stdout, output.stderr].map((b) => new TextDecoder().decode(b));
  if (output.success) return stdout;
  throw new InputError(`${program} failed: ${stderr.trim() || `exit code ${output.code}`}`);
}

/** The most tasks of one array, from the output of `scontrol show config`. */
export function parseArrayLimit(configuration: string): number {
  const limits = configuration.matchAll(/\b(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)/gi);
  return Math.min(...limits.map((match) => Number(match[1])));
}

export async function arrayLimit(): Promise<number> {
  const limit = parseArrayLimit(await run("scontrol", ["show", "config"]));
  if (limit === 0) throw new InputError("this cluster has job arrays turned off (MaxArraySize=0)");
  return limit;
}

/** Returns the job's number. */
export async function submit(args: string[]): Promise<string> {
  return (await run("sbatch", ["--parsable", ...args])).trim().split(";")[0];
}

/** The user's tasks of that name, ended ones too while Slurm remembers them. */
export async function tasksNamed(name: string): Promise<TaskState[]> {
  const listing = await run("squeue", [
    ...["--me", "--all", "--array", "--noheader", "--states=all"],
    ...[`--name=${name}`, "--format=%T|%r"],
  ]);
  return Array.from(
    listing.matchAll(/^(\w+)\|(.*)$/gm),
    ([, state, reason]) => ({ state, reason }),
  );
}

export async function cancel(name: string): Promise<void> {
  await run("scancel", ["--quiet", `--name=${name}`]);
}

export function isAlive({ state }: TaskState): boolean {
  return !ENDED.has(state);
}

/** As in "2 running, 5 pending (Resources)". */
export function describeTasks(tasks: TaskState[]): string {
  return Array.from(Map.groupBy(tasks, ({ state }) => state), ([state, group]) => {
    const why = state === "PENDING" && group[0].reason !== "None" ? ` (${group[0].reason})` : "";
    return `${group.length} ${state.toLowerCase().replaceAll("_", " ")}${why}`;
  }).join(", ");
}
