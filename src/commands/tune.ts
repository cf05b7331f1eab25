import { Command, Option } from "commander";
import { saveModel } from "../model/folder.ts";
import { loadModel } from "../model/load.ts";
import { formatWeights } from "../model/weights.ts";
import { MAX_THREADS } from "../pipeline/pool.ts";
import { MAX_N_BEST, MAX_POP_LIMIT } from "../pipeline/translation.ts";
import { fileError } from "../text/files.ts";
import type { ReadOptions } from "../text/lines.ts";
import { readDevelopmentSet } from "../train/tune/development_set.ts";
import {
  METHODS,
  tuneModel,
  TUNING_DEFAULTS,
  type TuningOptions,
} from "../train/tune/tune_model.ts";
import { warn, wholeNumber } from "./report.ts";

interface Flags extends TuningOptions, ReadOptions {
  config: string;
  weights?: string;
  devSource: string;
  devTarget: string[];
  out: string;
  fix?: string[];
}

async function run(flags: Flags): Promise<void> {
  const { devSource, devTarget, encoding, out } = flags;
  const development = await readDevelopmentSet(devSource, devTarget, { encoding });
  const model = await loadModel(flags.config, { weightsFile: flags.weights, warn });
  // Better to learn now than after tuning that the result has nowhere to go.
  await Deno.mkdir(out, { recursive: true }).catch((e) => Promise.reject(fileError(e, out)));
  const { weights, score, history } = await tuneModel(model, development, {
    ...flags,
    fixed: flags.fix,
    report: warn,
  });
  const tuned = { ...model, weights };
  await saveModel(tuned, out);
  warn(`BLEU went from ${history[0].score.toFixed(2)} to ${score.toFixed(2)}; wrote ${out}`);
  console.log("%s", formatWeights(tuned).trimEnd());
}

const defaults = TUNING_DEFAULTS;

export const command: Command = new Command("tune")
  .description("Choose a model's weights for BLEU on a development set.")
  .requiredOption("-f, --config <path>", "a configuration file or a model folder")
  .requiredOption("--dev-source <file>", "sentences to translate")
  .requiredOption("--dev-target <files...>", "one or more reference translations")
  .requiredOption("--out <dir>", "the model folder to write")
  .option("--weights <file>", "weights to start from, instead of the model's")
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
  .option(
    "--pop-limit <n>",
    "width of the search (default: the model's)",
    wholeNumber(1, MAX_POP_LIMIT),
  )
  .option("--threads <n>", "decoding threads (default: all cores)", wholeNumber(1, MAX_THREADS))
  .option("--encoding <label>", "encoding of the development set, if not UTF-8 or marked UTF-16")
  .action(run);
