import type { Model } from "../../model/model.ts";
import type { Warn } from "../../text/input_error.ts";
import type { Job } from "./job.ts";

export interface Observer {
  /** `done` counts lines, those of earlier runs included. */
  progress(done: number, status?: string): void;
  warn: Warn;
}

/** Translates the shards that a job lacks. It throws unless all are done when it ends. */
export type Executor = (job: Job, model: Model, observer: Observer) => Promise<void>;

/** The user pressed Ctrl-C, and the executor has cleaned up. */
export class Interrupted extends Error {}
