import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { cached } from "../../maps.ts";
import { meterTo } from "../../progress.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { lockFile, makeFolder, remove } from "../../translate/bulk/work_folder.ts";
import { ownName } from "../scratch/scratch_file.ts";
import { onThreads } from "../shards/threads.ts";
import { affordableThreads, type Resources, type Runner } from "../shards/work.ts";
import { digestFile, digestJson } from "./files.ts";
import { collectGarbage } from "./memory.ts";

/** Part of every key. Raise it when a stage would write other files from the same inputs. */
const VERSION = 5;
const RECORD = "stage.json";

/** Receives progress and notices. Those of the whole run name no stage. */
export type Report = (message: string, stage?: string) => void;

/** One step of training. It may depend on nothing but its `inputs` and `options`. */
interface Stage<Result> {
  /** Names its folder and its progress lines. */
  name: string;
  /** The files that it reads. Their content counts, their names and dates do not. */
  inputs: (string | undefined)[];
  /** Whatever else changes its output, as JSON data. */
  options?: unknown;
  /** Writes files into `context.folder`. The result is JSON data, kept with them. */
  run(context: StageContext): Promise<Result>;
  summarize(result: Result): string;
  /** Whether a kept result stands, where options outside the key only sometimes change it. */
  stillHolds?(result: Result): boolean;
}

export interface StageContext {
  folder: string;
  /** The path of a file in the stage's folder. */
  file(name: string): string;
  /** Throws once the run is aborted. */
  progress(message: string): void;
  signal?: AbortSignal;
  /** Says something that the user should see again whenever the stage is reused. */
  notice: Warn;
  resources: Resources;
}

/** What a run may use. */
export interface Machine {
  threads: number;
  /** In bytes. */
  memory: number;
  /** Gives the runner for the shards of a stage that has this temporary folder. */
  cluster?(folder: string, context: Pick<StageContext, "progress" | "signal">): Runner;
}

interface StageRecord<Result> {
  key: string;
  /** The name and digest of each file. */
  files: [string, string][];
  notices: string[];
  result: Result;
}

/**
 * The kept stages of one output folder. A stage's record is written last, so a stage that was cut
 * short has none and runs again.
 */
export class Workspace implements Disposable {
  /** Called with the name of each stage that has run. */
  afterStage?: (name: string) => void;
  readonly #digests = new Map<string, Promise<string>>();

  private constructor(
    readonly folder: string,
    readonly machine: Machine,
    readonly report: Report,
    private readonly lock: Deno.FsFile,
    readonly signal?: AbortSignal,
  ) {}

  /** Opens the folder for this process alone. */
  static async open(
    folder: string,
    machine: Machine,
    report: Report,
    signal?: AbortSignal,
  ): Promise<Workspace> {
    await makeFolder(folder);
    const lock = await lockFile(
      join(folder, "lock"),
      () =>
        report(`${folder}: the file system has no locks, so start no second run here meanwhile`),
    );
    if (lock) return new Workspace(folder, machine, report, lock, signal);
    throw new InputError("is in use by another run of train", { file: folder });
  }

  [Symbol.dispose](): void {
    this.lock.close();
  }

  hasFinished(stage: string): boolean {
    return existsSync(join(this.folder, stage, RECORD));
  }

  /** Runs a stage, unless its files from the same inputs and options are there and unchanged. */
  async run<Result>(stage: Stage<Result>): Promise<{ file: StageContext["file"]; result: Result }> {
    const folder = join(this.folder, stage.name);
    const file = (name: string) => join(folder, name);
    const { signal } = this;
    const progress = (message: string): void => {
      signal?.throwIfAborted();
      this.report(message, stage.name);
    };
    signal?.throwIfAborted();
    const inputs = await Promise.all(stage.inputs.map((path) => path && this.#digest(path)));
    const key = digestJson([VERSION, inputs, stage.options]);

    const kept = await this.#keptRecord<Result>(folder, key);
    if (kept && stage.stillHolds?.(kept.result) !== false) {
      kept.notices.forEach(progress);
      progress(`${stage.summarize(kept.result)} (kept)`);
      return { file, result: kept.result };
    }

    const started = performance.now();
    const notices: string[] = [];
    const notice = (message: string) => {
      notices.push(message);
      progress(message);
    };
    await this.#clear(folder);
    // A name of its own, so that no task of a run that was killed can write into it.
    const scratch = resolve(ownName(file("scratch")));
    await makeFolder(scratch);
    const resources = this.#resources(scratch, progress);
    const context = { folder, file, progress, notice, signal, resources };
    const result = await stage.run(context).catch(async (error) => {
      // It frees a full disk. A cluster's logs may tell what went wrong, so they stay.
      if (!this.machine.cluster) await remove(folder).catch(() => {});
      throw error;
    });
    await remove(scratch);
    const record = { key, files: await this.#digestFolder(folder), notices, result };
    await writeAtomically(file(RECORD), `${JSON.stringify(record, null, 2)}\n`);
    const seconds = (performance.now() - started) / 1000;
    progress(`${stage.summarize(result)} (${seconds.toFixed(1)} s)`);
    this.afterStage?.(stage.name);
    if (seconds > 1) collectGarbage();
    return { file, result };
  }

  #resources(folder: string, progress: StageContext["progress"]): Resources {
    const { machine: { memory, cluster }, signal } = this;
    const threads = affordableThreads(this.machine.threads, memory),
      local = onThreads(threads, signal);
    const shards = cluster?.(folder, { progress, signal }) ?? local;
    return { folder, memory, threads, local, shards, meter: meterTo(progress, signal) };
  }

  #digest(path: string): Promise<string> {
    return cached(this.#digests, path, () => digestFile(path));
  }

  async #digestFolder(folder: string): Promise<[string, string][]> {
    const entries = await Array.fromAsync(Deno.readDir(folder));
    const names = entries.filter(({ isFile }) => isFile).map(({ name }) => name).sort();
    return Promise.all(names.map(async (name) => [name, await this.#digest(join(folder, name))]));
  }

  async #keptRecord<Result>(folder: string, key: string): Promise<StageRecord<Result> | undefined> {
    try {
      const record: StageRecord<Result> = JSON.parse(await Deno.readTextFile(join(folder, RECORD)));
      if (record.key !== key) return undefined;
      for (const [name, digest] of record.files) {
        if (await this.#digest(join(folder, name)) !== digest) return undefined;
      }
      return record;
    } catch {
      // A record or a file that is missing or damaged only means that the stage runs again.
      return undefined;
    }
  }

  async #clear(folder: string): Promise<void> {
    this.#digests.keys().filter((path) => join(path, "..") === folder)
      .forEach((path) => this.#digests.delete(path));
    await remove(folder);
  }
}

/** A count with its noun, as in `1,024 pairs`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}
