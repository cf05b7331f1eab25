/** The options of every command that decodes in shards, and how it runs a job. */
import type { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import type { Model } from "../model/model.ts";
import { inGroup, type Taken, wholeNumber } from "../options.ts";
import type { Warn } from "../text/input_error.ts";
import { type Executor, EXECUTOR_OPTIONS, Interrupted } from "../translate/bulk/executor.ts";
import { modelDigest, type Recipe, separateHardware } from "../translate/bulk/identity.ts";
import { type Job, linesIn, missingShards } from "../translate/bulk/job.ts";
import { localExecutor } from "../translate/bulk/local.ts";
import { discardUnsoundResults } from "../translate/bulk/results.ts";
import { slurmExecutor } from "../translate/bulk/slurm/executor.ts";
import { checkSubmission } from "../translate/bulk/slurm/submission.ts";
import type { DecoderOptions } from "../translate/options.ts";
import { DECODING_OPTIONS, poolOptions } from "./decoding_options.ts";
import { Progress } from "./progress.ts";
import { warn } from "./report.ts";

const MAX_SHARD_LINES = 1_000_000;
const EXIT_INTERRUPTED = 130;

/** The decoding options too. */
export function executorOptions(shardLines: number) {
  return {
    ...DECODING_OPTIONS,
    ...inGroup("Shards", {
      ...EXECUTOR_OPTIONS,
      shardLines: {
        kind: wholeNumber(1, MAX_SHARD_LINES),
        help: "lines of a shard",
        default: shardLines,
      },
    }),
  };
}

export type ExecutorFlags = Taken<ReturnType<typeof executorOptions>>;

export function withSbatchOperands(command: Command): Command {
  return command.usage("[options] [-- sbatch options]")
    .argument("[sbatch-options...]", "for --executor slurm, as in: -- --partition=cpu --time=30");
}

export function chooseExecutor(flags: ExecutorFlags, sbatch: string[]): Executor {
  const { hardware } = separateHardware(poolOptions(flags));
  checkSubmission(flags.executor, sbatch);
  if (flags.executor === "local") return localExecutor(hardware);
  return slurmExecutor(hardware, { sbatch, maxTasks: flags.maxTasks, retries: flags.retries });
}

export function recipeFor(
  model: Model,
  flags: ExecutorFlags,
  format: Recipe["format"],
  lists: DecoderOptions,
): Recipe {
  const { options } = separateHardware(poolOptions(flags));
  return {
    release: manifest.version,
    model: modelDigest(model),
    weights: [...model.weights],
    options: { ...options, popLimit: options.popLimit ?? model.settings.popLimit, ...lists },
    format,
    shardLines: flags.shardLines,
  };
}

export function exitIfInterrupted(say: Warn): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Interrupted)) throw error;
    say(error.message);
    Deno.exit(EXIT_INTERRUPTED);
  };
}

/** Finishes a job, showing its progress. Returns a summary. */
export async function runJob(execute: Executor, job: Job, model: Model): Promise<string> {
  await discardUnsoundResults(job, warn);
  const left = linesIn(job, await missingShards(job)), done = job.lines - left;
  if (done > 0) warn(`resuming: ${done} of ${job.lines} lines are done`);
  using progress = new Progress(job.lines, done);
  if (left > 0) await execute(job, model, progress).catch(exitIfInterrupted(progress.warn));
  return progress.describe(job.lines);
}
