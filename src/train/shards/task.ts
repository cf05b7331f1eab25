/** The program of one array task of training. It takes one thread. */
import { join } from "node:path";
import { causeOf } from "../../text/input_error.ts";
import { readJson } from "../../translate/bulk/work_folder.ts";
import { readShardFile, writeShardFile } from "./shard_files.ts";
import { openWork } from "./work.ts";

try {
  const { folder, tasks: dealt } = await readJson<{ folder: string; tasks: number[][] }>(
    Deno.args[0],
  );
  const { module, input, tasks } = await readShardFile<
    { module: string; input: unknown; tasks: unknown[] }
  >(join(folder, "input"));
  const doTask = await openWork(module, input);
  for (const task of dealt[Number(Deno.env.get("SLURM_ARRAY_TASK_ID"))]) {
    await writeShardFile(join(folder, "done", String(task)), doTask(tasks[task]));
  }
} catch (error) {
  console.error("%s", causeOf(error));
  Deno.exit(1);
}
