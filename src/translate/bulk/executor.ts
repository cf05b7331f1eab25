import type { Model } from "../../model/model.ts";
import { oneOf, wholeNumber } from "../../options.ts";
import type { Warn } from "../../text/input_error.ts";
import type { Job } from "./job.ts";

/** Of every command that can send its shards to a cluster. */
export const EXECUTOR_OPTIONS = {
  executor: { kind: oneOf(["local", "slurm"]), help: "where the shards run", default: "local" },
  maxTasks: { kind: wholeNumber(1), help: "the most tasks of a Slurm job array", default: 100 },
  retries: { kind: wholeNumber(0), help: "how often to submit missing shards again", default: 3 },
} as const;

export interface Observer {
  /** `done` counts lines, those of earlier runs included. */
  progress(done: number, status?: string): void;
  warn: Warn;
}

/** Translates the shards that a job lacks. It throws unless all are done when it ends. */
export type Executor = (job: Job, model: Model, observer: Observer) => Promise<void>;

/** The user pressed Ctrl-C, and the executor has cleaned up. */
export class Interrupted extends Error {}
