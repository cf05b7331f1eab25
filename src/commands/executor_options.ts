/** The options of every command that decodes in shards, and how it runs a job. */
import { type Command, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { type Executor, Interrupted } from "../bulk/executor.ts";
import { modelDigest, type Recipe, separateHardware } from "../bulk/identity.ts";
import { type Job, linesIn, missingShards } from "../bulk/job.ts";
import { localExecutor } from "../bulk/local.ts";
import { discardUnsoundResults } from "../bulk/results.ts";
import { slurmExecutor } from "../bulk/slurm/executor.ts";
import { reservedOption } from "../bulk/slurm/submission.ts";
import type { DecoderOptions } from "../decode/translation.ts";
import type { Model } from "../model/model.ts";
import {
  type DecodingFlags,
  poolOptions,
  withDecodingOptions,
  withParsedInputOptions,
} from "./decoding_options.ts";
import { Progress } from "./progress.ts";
import { warn, wholeNumber } from "./report.ts";

const MAX_SHARD_LINES = 1_000_000;
const EXIT_INTERRUPTED = 130;

export interface ExecutorFlags extends DecodingFlags {
  executor: "local" | "slurm";
  shardLines: number;
  maxTasks: number;
  retries: number;
}

/** Adds the decoding options too. */
export function withExecutorOptions(command: Command, shardLines: number): Command {
  return withParsedInputOptions(withDecodingOptions(command))
    .usage("[options] [-- sbatch options]")
    .argument("[sbatch-options...]", "for --executor slurm, as in: -- --partition=cpu --time=30")
    .addOption(
      new Option("--executor <name>", "where to decode").choices(["local", "slurm"]).default(
        "local",
      ),
    )
    .option("--shard-lines <n>", "lines of a shard", wholeNumber(1, MAX_SHARD_LINES), shardLines)
    .option("--max-tasks <n>", "the most tasks of a Slurm job array", wholeNumber(1), 100)
    .option("--retries <n>", "how often to submit missing shards again", wholeNumber(0), 3);
}

export function chooseExecutor(command: Command): Executor {
  const flags = command.opts<ExecutorFlags>(), sbatch = command.args;
  const { hardware } = separateHardware(poolOptions(flags));
  if (sbatch.length > 0 && (flags.executor !== "slurm" || !sbatch[0].startsWith("-"))) {
    command.error(`error: unexpected '${sbatch[0]}'; sbatch options need --executor slurm and --`);
  }
  const reserved = reservedOption(sbatch);
  if (reserved) command.error(`error: with '${reserved}', Chartloom could not follow its tasks`);
  if (flags.executor === "local") return localExecutor(hardware);
  return slurmExecutor({ hardware, sbatch, maxTasks: flags.maxTasks, retries: flags.retries });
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

/** Finishes a job, showing its progress. Returns a summary. */
export async function runJob(execute: Executor, job: Job, model: Model): Promise<string> {
  await discardUnsoundResults(job, warn);
  const left = linesIn(job, await missingShards(job)), done = job.lines - left;
  if (done > 0) warn(`resuming: ${done} of ${job.lines} lines are done`);
  using progress = new Progress(job.lines, done);
  try {
    if (left > 0) await execute(job, model, progress);
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    progress.warn(error.message);
    Deno.exit(EXIT_INTERRUPTED);
  }
  return progress.describe(job.lines);
}
