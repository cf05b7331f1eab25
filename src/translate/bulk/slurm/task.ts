/** The program of one array task. It imports no package, so a node needs no network. */
import { withWeights } from "../../../features/ranking.ts";
import { causeOf, InputError } from "../../../text/input_error.ts";
import { readModel } from "../../load_model.ts";
import { modelDigest } from "../identity.ts";
import { missingShards, readJob } from "../job.ts";
import { translateShards } from "../local.ts";
import { readJson } from "../work_folder.ts";
import type { ArrayTasks } from "./submission.ts";

function slurmNumber(name: string): number | undefined {
  const text = Deno.env.get(`SLURM_${name}`);
  return text ? Number(text) : undefined;
}

function warn(message: string): void {
  console.error("%s", message);
}

async function runTask(planFile: string): Promise<void> {
  const plan = await readJson<ArrayTasks>(planFile), job = await readJob(plan.job);
  const model = await readModel(plan.model, { features: plan.features });
  if (modelDigest(model) !== job.identity.model) {
    throw new InputError("is not the model of this job", { file: plan.model });
  }
  const missing = new Set(await missingShards(job));
  await translateShards(
    job,
    plan.tasks[slurmNumber("ARRAY_TASK_ID")!].filter((shard) => missing.has(shard)),
    withWeights(model, Float64Array.from(job.identity.weights)),
    { ...plan.hardware, threads: plan.hardware.threads ?? slurmNumber("CPUS_ON_NODE") },
    { progress() {}, warn },
  );
}

try {
  await runTask(Deno.args[0]);
} catch (error) {
  warn(causeOf(error));
  Deno.exit(1);
}
