/** Slurm schedules. We submit what is missing, wait for it to end, and look again. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Taken } from "../../../options.ts";
import { InputError } from "../../../text/input_error.ts";
import { type EXECUTOR_OPTIONS, Interrupted, type Observer } from "../executor.ts";
import {
  cancel,
  describeTasks,
  isAlive,
  tasksNamed,
  type TaskState,
  TemporaryFailure,
} from "./client.ts";
import { type ArrayJob, logFolder, logTail, slurmName, submitShards } from "./submission.ts";

export interface SlurmOptions extends Omit<Taken<typeof EXECUTOR_OPTIONS>, "executor"> {
  /** Passed to sbatch as they are. */
  sbatch: string[];
}

/** Each look at the queue loads the controller, so a longer job looks less often. */
const SHORTEST_PAUSE_MS = 500, LONGEST_PAUSE_MS = 30_000, PAUSE_SHARE = 1 / 20;
/** A controller may restart while the tasks run on. */
const LONGEST_SILENCE_MS = 600_000;
/** A task on a hung node may stay COMPLETING for good. */
const LONGEST_COMPLETING_MS = 600_000;
/**
 * A shared file system may show a result late: NFS caches a folder for up to a minute. So long we
 * wait after tasks that succeeded, after tasks that Slurm has forgotten, and after failed ones.
 */
const LATE_RESULT_MS = { succeeded: 60_000, forgotten: 15_000, failed: 3000 };

class SlurmRun {
  readonly #start = performance.now();
  readonly #name: string;

  constructor(
    readonly job: ArrayJob,
    readonly options: SlurmOptions,
    readonly observer: Observer,
    readonly signal: AbortSignal,
  ) {
    this.#name = slurmName(job);
  }

  async finish(): Promise<void> {
    const earlier = (await this.#patiently(() => tasksNamed(this.#name))).filter(isAlive);
    if (earlier.length > 0) {
      this.observer.warn(`reattached to Slurm job ${this.#name}: ${describeTasks(earlier)}`);
      await this.#watch(earlier[0].array);
    }
    let last = "";
    for (let round = 0, missing; (missing = await this.job.missing()).length > 0; round++) {
      if (round > this.options.retries) throw await this.#failure(missing, last);
      this.signal.throwIfAborted();
      last = await this.#submit(missing, round);
      await this.#watch(last);
    }
    // The last tasks get a moment to end by themselves. Any that are left have nothing to add.
    await sleep(SHORTEST_PAUSE_MS);
    await cancel(this.#name).catch((error) => this.observer.warn(error.message));
  }

  /**
   * Returns the array's number. A submission that got no answer is looked for before it is
   * repeated.
   */
  async #submit(shards: number[], round: number): Promise<string> {
    const retry = round > 0 ? ` (retry ${round} of ${this.options.retries})` : "";
    const old = new Set((await this.#tasks()).map(({ array }) => array));
    let isRepeat = false;
    const { number, size } = await this.#patiently(async () => {
      const found = isRepeat
        ? (await tasksNamed(this.#name)).filter((task) => isAlive(task) || !old.has(task.array))
        : [];
      isRepeat = true;
      if (found.length > 0) return { number: found[0].array ?? this.#name, size: found.length };
      return await submitShards(this.job, shards, this.options, this.observer.warn);
    });
    this.observer.warn(
      `submitted ${shards.length} shards as ${size} tasks of Slurm job ${number}${retry}`,
    );
    return number;
  }

  /**
   * Until all shards are done, or all tasks have been over for a while. Only the files say what is
   * done.
   */
  async #watch(array?: string): Promise<void> {
    for (let lastAlive = performance.now(), lastWorking = lastAlive;;) {
      await this.#pause();
      if ((await this.job.missing()).length === 0) return;
      const tasks = await this.#tasks(), alive = tasks.filter(isAlive), now = performance.now();
      const missing = await this.job.missing();
      this.observer.progress(this.job.done(missing), describeTasks(alive));
      if (alive.some(({ state }) => state !== "COMPLETING")) lastWorking = now;
      if (alive.length > 0 && now - lastWorking < LONGEST_COMPLETING_MS) lastAlive = now;
      const own = tasks.filter((task) => (task.array ?? array) === array);
      const end = own.length === 0
        ? "forgotten"
        : own.every(({ state }) => state === "COMPLETED")
        ? "succeeded"
        : "failed";
      if (now - lastAlive > LATE_RESULT_MS[end]) return;
    }
  }

  #pause(): Promise<void> {
    const pause = Math.max((performance.now() - this.#start) * PAUSE_SHARE, SHORTEST_PAUSE_MS);
    return sleep(Math.min(pause, LONGEST_PAUSE_MS), undefined, { signal: this.signal });
  }

  /** Repeats a call for as long as its failure may pass. */
  async #patiently<T>(
    call: () => Promise<T>,
    mayPass: typeof InputError = TemporaryFailure,
  ): Promise<T> {
    const deadline = performance.now() + LONGEST_SILENCE_MS;
    for (let isFirst = true;; isFirst = false) {
      try {
        return await call();
      } catch (error) {
        if (!(error instanceof mayPass) || this.signal.aborted || performance.now() > deadline) {
          throw error;
        }
        if (isFirst) this.observer.warn(`${error.message}; trying again`);
        await this.#pause();
      }
    }
  }

  /** The queue has been read before, so any failure to read it may pass. */
  #tasks(): Promise<TaskState[]> {
    return this.#patiently(() => tasksNamed(this.#name), InputError);
  }

  async #failure(missing: number[], array: string): Promise<InputError> {
    const said = await logTail(this.job, array), states = describeTasks(await this.#tasks());
    // A task may be held in a state that counts as ended.
    await cancel(this.#name).catch(() => {});
    return new InputError([
      `${missing.length} shards are missing after ${this.options.retries} retries (tasks: ${states})`,
      said
        ? `a task said: ${said}`
        : "no task said why; check the time and memory limits, and that the nodes see this folder",
      `the logs are in ${logFolder(this.job)}; the same command goes on from here`,
    ].join("\n  "));
  }
}

/**
 * Ctrl-C and an abort cancel the tasks. Any other end of this process leaves them for the next run
 * to find.
 */
export async function runOnSlurm(
  job: ArrayJob,
  options: SlurmOptions,
  observer: Observer,
  abort?: AbortSignal,
): Promise<void> {
  const interruption = new AbortController(), interrupt = (): void => interruption.abort();
  const signal = AbortSignal.any([interruption.signal, abort ?? interruption.signal]);
  Deno.addSignalListener("SIGINT", interrupt);
  try {
    await new SlurmRun(job, options, observer, signal).finish();
    signal.throwIfAborted();
  } catch (error) {
    if (!signal.aborted) throw error;
    await cancel(slurmName(job));
    abort?.throwIfAborted();
    throw new Interrupted("cancelled the Slurm tasks; the same command goes on from here");
  } finally {
    Deno.removeSignalListener("SIGINT", interrupt);
  }
}
