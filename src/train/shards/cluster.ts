/**
 * Runs shards through the Slurm executor of `bulk`. A job's folder has `input`, with the work's
 * input and its tasks, and for each finished task `done/N`. All are archives, and appear by rename.
 */
import { join } from "node:path";
import { runOnSlurm, type SlurmOptions } from "../../translate/bulk/slurm/run.ts";
import { makeFolder, namesIn, remove } from "../../translate/bulk/work_folder.ts";
import type { Machine } from "../workspace/workspace.ts";
import { readShardFile, writeShardFile } from "./shard_files.ts";
import type { Runner } from "./work.ts";

export function onSlurm(options: SlurmOptions): NonNullable<Machine["cluster"]> {
  return (parent, { progress, signal }): Runner =>
    async function* (work, input, tasks, tick) {
      if (tasks.length === 0) return;
      const id = crypto.randomUUID().slice(0, 13),
        folder = join(parent, id),
        done = join(folder, "done");
      await makeFolder(done);
      await writeShardFile(join(folder, "input"), { module: work.module, input, tasks });
      const job = {
        id,
        folder,
        program: new URL("./task.ts", import.meta.url),
        plan: (tasks: number[][]) => Promise.resolve({ folder, tasks }),
        async missing() {
          const finished = new Set((await namesIn(done)).map(Number));
          return [...tasks.keys()].filter((task) => !finished.has(task));
        },
        done: (missing: number[]) => 1 - missing.length / tasks.length,
      };
      await runOnSlurm(job, options, { progress: tick, warn: progress }, signal);
      for (const task of tasks.keys()) yield await readShardFile(join(done, String(task)));
      await remove(folder);
    };
}
