/** The options of every command that decodes in shards, and how it runs a job. */
import type { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { type Executor, Interrupted } from "../bulk/executor.ts";
import { modelDigest, type Recipe, separateHardware } from "../bulk/identity.ts";
import { type Job, linesIn, missingShards } from "../bulk/job.ts";
import { localExecutor } from "../bulk/local.ts";
import { discardUnsoundResults } from "../bulk/results.ts";
import { refuseOtherClusters } from "../bulk/slurm/client.ts";
import { slurmExecutor } from "../bulk/slurm/executor.ts";
import { reservedOption } from "../bulk/slurm/submission.ts";
import type { DecoderOptions } from "../decode/translation.ts";
import type { Model } from "../model/model.ts";
import { inGroup, oneOf, type Taken, UsageError, wholeNumber } from "../options.ts";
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
      executor: { kind: oneOf(["local", "slurm"]), help: "where to decode", default: "local" },
      shardLines: {
        kind: wholeNumber(1, MAX_SHARD_LINES),
        help: "lines of a shard",
        default: shardLines,
      },
      maxTasks: { kind: wholeNumber(1), help: "the most tasks of a Slurm job array", default: 100 },
      retries: {
        kind: wholeNumber(0),
        help: "how often to submit missing shards again",
        default: 3,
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
  if (sbatch.length > 0 && (flags.executor !== "slurm" || !sbatch[0].startsWith("-"))) {
    throw new UsageError(`unexpected '${sbatch[0]}'; sbatch options need --executor slurm and --`);
  }
  const reserved = reservedOption(sbatch);
  if (reserved) throw new UsageError(`with '${reserved}', Chartloom could not follow its tasks`);
  if (flags.executor === "local") return localExecutor(hardware);
  refuseOtherClusters();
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
