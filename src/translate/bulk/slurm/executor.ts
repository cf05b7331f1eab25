/** Translates shards on Slurm. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { saveModel, WEIGHTS_FILE } from "../../../model/folder.ts";
import type { Model } from "../../../model/model.ts";
import type { Executor } from "../executor.ts";
import type { Hardware } from "../identity.ts";
import { type Job, linesIn, missingShards } from "../job.ts";
import { remove } from "../work_folder.ts";
import { runOnSlurm, type SlurmOptions } from "./run.ts";
import type { ArrayJob, ArrayTasks } from "./submission.ts";

/** A compiled copy loads fast and cannot change under the tasks. Neighbouring jobs share it. */
async function shareModel(job: Job, model: Model): Promise<string> {
  const folder = resolve(dirname(job.folder), `model-${job.identity.model}`);
  if (existsSync(join(folder, WEIGHTS_FILE))) return folder;
  await remove(folder);
  await saveModel(model, folder);
  return folder;
}

export function slurmExecutor(hardware: Hardware, options: SlurmOptions): Executor {
  return (job, model, observer) => {
    const array: ArrayJob = {
      id: job.id,
      folder: job.folder,
      program: new URL("./task.ts", import.meta.url),
      threads: hardware.threads,
      plan: async (tasks): Promise<ArrayTasks> => ({
        job: resolve(job.folder),
        model: await shareModel(job, model),
        features: (model.modules ?? []).map(({ url }) => fileURLToPath(url)),
        hardware,
        tasks,
      }),
      missing: () => missingShards(job),
      done: (missing) => job.lines - linesIn(job, missing),
    };
    return runOnSlurm(array, options, observer);
  };
}
