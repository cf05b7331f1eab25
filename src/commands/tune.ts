import { join } from "node:path";
import { Command, Option } from "commander";
import { at, WorkFolder } from "../bulk/work_folder.ts";
import { withConstraintModes } from "../constraints/settings.ts";
import { modeNotices } from "../decode/constraint_modes.ts";
import { inputRecords } from "../decode/input_records.ts";
import { MAX_N_BEST } from "../decode/translation.ts";
import { saveModel } from "../model/folder.ts";
import { formatWeights } from "../model/weights.ts";
import { InputError } from "../text/input_error.ts";
import { streamLines } from "../text/lines.ts";
import { readParallelLines } from "../text/parallel_lines.ts";
import { type DevelopmentSet, readDevelopmentSet } from "../train/tune/development_set.ts";
import { decodeWithJobs } from "../train/tune/job_decoder.ts";
import {
  METHODS,
  tuneModel,
  TUNING_DEFAULTS,
  type TuningOptions,
} from "../train/tune/tune_model.ts";
import { loadFlaggedModel } from "./decoding_options.ts";
import {
  chooseExecutor,
  type ExecutorFlags,
  recipeFor,
  runJob,
  withExecutorOptions,
} from "./executor_options.ts";
import { warn, wholeNumber } from "./report.ts";

const SHARD_LINES = 100;

interface Flags extends TuningOptions, ExecutorFlags {
  devSource: string;
  devTarget: string[];
  out: string;
  fix?: string[];
}

async function readDevelopment(flags: Flags): Promise<DevelopmentSet> {
  const { devSource, devTarget, inputFormat = "text" } = flags;
  if (inputFormat === "text") return readDevelopmentSet(devSource, devTarget, flags);
  const lines = streamLines((await at(devSource, Deno.open)).readable, devSource, flags);
  const sources = await Array.fromAsync(inputRecords(lines, inputFormat), ({ text, problem }) => {
    if (problem) throw new InputError(problem);
    return text;
  });
  if (sources.length === 0) throw new InputError("has no trees to tune on", { file: devSource });
  const partner = { name: `${devSource} (a line for each tree)`, lines: sources.length };
  return { sources, references: await readParallelLines(devTarget, partner, flags) };
}

async function run(_sbatch: string[], flags: Flags): Promise<void> {
  const execute = chooseExecutor(command), { nBest, out } = flags;
  const development = await readDevelopment(flags);
  const model = withConstraintModes(
    await loadFlaggedModel(flags),
    flags.constraints,
    flags.clauseProjection,
  );
  for (const notice of modeNotices(model, flags)) warn(notice);
  using work = await WorkFolder.claim(join(out, "tuning.bulk"));
  const decode = decodeWithJobs(model, development.sources, {
    folder: work.path,
    recipe: recipeFor(model, flags, "jsonl-n-best", { nBest, distinct: true, shortLists: true }),
    run: (job, reweighed) => runJob(execute, job, reweighed),
    report: warn,
  });
  const { weights, score, history } = await tuneModel(model, development, {
    ...flags,
    fixed: flags.fix,
    report: warn,
    decode,
  });
  const tuned = { ...model, weights };
  await saveModel(tuned, out);
  await work.delete(warn);
  warn(`BLEU went from ${history[0].score.toFixed(2)} to ${score.toFixed(2)}; wrote ${out}`);
  console.log("%s", formatWeights(tuned).trimEnd());
}

const defaults = TUNING_DEFAULTS;

export const command: Command = new Command("tune")
  .description("Choose a model's weights for BLEU on a development set.")
  .requiredOption("--dev-source <file>", "sentences to translate")
  .requiredOption("--dev-target <files...>", "one or more reference translations")
  .requiredOption("--out <dir>", "the model folder to write")
  .addOption(new Option("--method <name>", "optimiser").choices(METHODS).default(defaults.method))
  .option("--fix <names...>", "weights to hold fixed, as LM0 or TranslationModel0:2")
  .option("--iterations <n>", "the most iterations", wholeNumber(1), defaults.iterations)
  .option(
    "--n-best <n>",
    "translations of a sentence an iteration",
    wholeNumber(2, MAX_N_BEST),
    defaults.nBest,
  )
  .option("--restarts <n>", "MERT's random starts an iteration", wholeNumber(0), defaults.restarts)
  .option("--seed <n>", "seed of all random choices", wholeNumber(0), defaults.seed)
  .option("--encoding <label>", "encoding of the development set, if not UTF-8 or marked UTF-16")
  .action(run);

withExecutorOptions(command, SHARD_LINES);
// Nobody means to tune the example model.
command.options.find(({ long }) => long === "--config")!.makeOptionMandatory().description =
  "a configuration file or a model folder";
