/** Slurm's commands. No shell stands between us and them, so nothing needs quoting. */
import { UsageError } from "../../../options.ts";
import { InputError } from "../../../text/input_error.ts";

export interface TaskState {
  state: string;
  /** Why it waits or ended, or "None". */
  reason: string;
  /** The number of its array. */
  array?: string;
}

/** Any other state may still lead to work. Even COMPLETING: a requeued task passes through it. */
const ENDED = new Set([
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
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

/** A failure that may pass by itself. */
export class TemporaryFailure extends InputError {}

/** The controller was busy or away. It may have done what it was asked all the same. */
class NoAnswer extends TemporaryFailure {}

/** With this array, the user or the account would have more jobs in the queue than is allowed. */
export class TooManyJobs extends TemporaryFailure {}

/** Slurm's names for MaxSubmitJobs and GrpSubmitJobs, of an association or a QOS. */
const SUBMIT_LIMIT = /(Max|Grp)SubmitJob/;

const SILENCE =
  /timed out|unable to contact|zero bytes|communication \w+ failure|standby mode|try again|temporarily|connection (refused|reset)|unexpected message/i;

/** squeue and scancel do not read SBATCH_CLUSTERS, and scontrol takes only one cluster. */
export function refuseOtherClusters(): void {
  const variable = Deno.env.get("SBATCH_CLUSTERS")
    ? "SBATCH_CLUSTERS"
    : /,|^all$/.test(Deno.env.get("SLURM_CLUSTERS") ?? "") && "SLURM_CLUSTERS";
  if (!variable) return;
  throw new UsageError(
    `with ${variable} as it is, Chartloom could not follow its tasks; name one cluster in SLURM_CLUSTERS alone`,
  );
}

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
  const message = `${program} failed: ${stderr.trim() || `exit code ${output.code}`}`;
  if (SUBMIT_LIMIT.test(stderr)) throw new TooManyJobs(message);
  throw SILENCE.test(stderr) ? new NoAnswer(message) : new InputError(message);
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

/** Whether our squeue lists the job, or gives no answer. */
function mayBeHere(number: string): Promise<boolean> {
  return run("squeue", ["--noheader", "--all", "--states=all", `--jobs=${number}`])
    .then((listing) => listing !== "", (error) => error instanceof NoAnswer);
}

/** Returns the job's number. */
export async function submit(args: string[]): Promise<string> {
  const answer = (await run("sbatch", ["--parsable", ...args])).trim();
  const [, number, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(answer) ?? [];
  if (!number) throw new InputError(`sbatch gave no job number${answer && `, but: ${answer}`}`);
  // In a federation the answer names a cluster too, so only a job that we cannot see is lost.
  if (!cluster || await mayBeHere(number)) return number;
  await run("scancel", [`--clusters=${cluster}`, number]);
  throw new InputError(
    `sbatch sent job ${number} to the cluster ${cluster}, so it was cancelled; set SLURM_CLUSTERS=${cluster} to run there`,
  );
}

/** The user's tasks of that name, ended ones too while Slurm remembers them. */
export async function tasksNamed(name: string): Promise<TaskState[]> {
  const listing = await run("squeue", [
    ...["--me", "--all", "--array", "--noheader", "--states=all"],
    ...[`--name=${name}`, "--format=%T|%r|%F"],
  ]);
  return Array.from(
    listing.matchAll(/^(\w+)\|(.*?)(?:\|(\d+))?$/gm),
    ([, state, reason, array]) => ({ state, reason, array }),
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
