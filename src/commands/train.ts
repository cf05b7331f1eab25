import { Command, InvalidArgumentError, Option } from "commander";
import { MAX_POP_LIMIT } from "../decode/translation.ts";
import { MAX_THREADS } from "../pipeline/pool.ts";
import { train, type TrainOptions } from "../train/stages/train.ts";
import { METHODS, TUNING_DEFAULTS, type TuningOptions } from "../train/tune/tune_model.ts";
import { warn, wholeNumber } from "./report.ts";
import { addConstraintOptions, inductionSettings } from "./train_constraints.ts";
import { addGrammarOptions, extractionSettings, SYNTACTIC } from "./train_grammar.ts";

type Flags = Omit<TrainOptions, "extraction" | "tuning"> & TuningOptions & { fix?: string[] };

const MIB = 2 ** 20;
const LEAST_MEMORY = 256 * MIB;

/** Options that mean nothing without another. */
const NEEDS = [
  ["--dev-source", "--dev-target"],
  ["--dev-target", "--dev-source"],
  ["--flip-alignment", "--alignment"],
  ["--rule-table", "--glue-grammar"],
  ["--glue-grammar", "--rule-table"],
  ["--unknown-lhs", "--rule-table"],
  ["--constraint-mode", "--constraints"],
  ["--analyses", "--constraints"],
  ["--min-constraint-share", "--constraints"],
  ["--dev-source-trees", "--dev-source"],
  ["--dev-target-trees", "--dev-source-trees"],
];

function memorySize(text: string): number {
  const [, number, unit = "m"] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?)?$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(number) * 1024 ** ("kmgt".indexOf(unit.toLowerCase()) + 1));
  if (bytes >= LEAST_MEMORY) return bytes;
  throw new InvalidArgumentError("It must be a size of 256M or more, such as 800M or 4G.");
}

function thresholds(text: string): number[] {
  const counts = text.split(/[, ]+/).map(wholeNumber(0));
  if (counts.every((count, at) => at === 0 || count >= counts[at - 1])) return counts;
  throw new InvalidArgumentError("The counts may not fall from one order to the next.");
}

function numberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    if (parseFloat(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

function languageCode(text: string): string {
  const [, language] = /^([a-z]{2,3})(?:[-_]\w+)*$/i.exec(text) ?? [];
  if (language) return language.toLowerCase();
  throw new InvalidArgumentError("It must be a language code, such as de or en.");
}

function checkUsage(command: Command): void {
  const has = (flag: string) => {
    const option = command.options.find(({ long }) => long === flag)!;
    return command.getOptionValue(option.attributeName()) !== undefined;
  };
  for (const [flag, needed] of NEEDS) {
    if (has(flag) && !has(needed)) command.error(`error: ${flag} needs ${needed}`);
  }
  const { grammar } = command.opts();
  if (SYNTACTIC.includes(grammar) && !has("--target-trees")) {
    command.error(`error: --grammar ${grammar} needs --target-trees`);
  }
  if (!SYNTACTIC.includes(grammar) && has("--target-trees")) {
    warn(
      `the rules take no labels from --target-trees unless --grammar is ${SYNTACTIC.join(", ")}`,
    );
  }
}

function run(flags: Flags, command: Command): Promise<void> {
  checkUsage(command);
  const { method, iterations, nBest, restarts, seed, fix: fixed } = flags;
  const tuning = { method, iterations, nBest, restarts, seed, fixed };
  const extraction = extractionSettings(command), induction = inductionSettings(command);
  return train({ ...flags, tuning, extraction, induction }, warn);
}

export const command: Command = new Command("train")
  .description("Train a model from parallel text. A rerun continues where the last one stopped.")
  .requiredOption("--source <file>", "source sentences, one a line")
  .requiredOption("--target <file>", "their translations")
  .requiredOption("--out <dir>", "the model folder to write")
  .option(
    "--threads <n>",
    "threads to use",
    wholeNumber(1, MAX_THREADS),
    navigator.hardwareConcurrency,
  )
  .addOption(
    new Option("--memory <size>", "as 800M or 4G; rare rules are dropped to keep within it")
      .argParser(memorySize).default(2048 * MIB, "2G"),
  )
  .action(run);

command.optionsGroup("Text:")
  .option("--encoding <label>", "encoding of the text and trees, if not UTF-8 or marked UTF-16")
  .option("--tokenized", "the text is tokenised already; leave it as it is")
  .option("--source-language <code>", "as de or en (default: guessed from the text)", languageCode)
  .option("--target-language <code>", "the same for the target", languageCode)
  .addOption(new Option("--split-compounds", "split source compounds").conflicts("sourceTrees"))
  .option("--max-length <n>", "drop pairs with a longer sentence", wholeNumber(1, 1000), 80)
  .option(
    "--max-ratio <x>",
    "drop pairs whose lengths differ by a higher factor",
    numberBetween(1, 1000),
    9,
  )
  .option("--source-trees <file>", "a parse of each source sentence")
  .option("--target-trees <file>", "a parse of each target sentence");

command.optionsGroup("Alignment and language models:")
  .addOption(
    new Option("--alignment <file>", "your own links, source-target").conflicts("ruleTable"),
  )
  .option("--flip-alignment", "your links are target-source")
  .addOption(
    new Option("--align-tension <x>", 'the aligner\'s pull to the diagonal, or "learn"')
      .argParser((text) => text === "learn" ? text : numberBetween(0, 20)(text)).default(4)
      .conflicts(["alignment", "ruleTable"]),
  )
  .option("--monolingual <files...>", "target-language text; each file gives a language model")
  .option("--lm <files...>", "your own language models, ARPA or KenLM binary")
  .option("--lm-order <n>", "the longest n-gram", wholeNumber(1, 10), 5)
  .addOption(
    new Option("--lm-prune <counts>", "for each order, the highest count to drop")
      .argParser(thresholds).default([0, 0, 1], "0,0,1"),
  );

addGrammarOptions(command.optionsGroup("Grammar:"));
command
  .addOption(
    new Option("--min-count <x>", "drop rarer rules (default: only to fit in --memory)")
      .argParser(numberBetween(0, 1e6)).conflicts("ruleTable"),
  )
  .option("--rule-table <file>", "your own rules, in Moses's format")
  .option("--glue-grammar <file>", "the glue rules that go with them")
  .option("--unknown-lhs <file>", "their labels for unknown words");

addConstraintOptions(command.optionsGroup("Constraints:"));

const { method, iterations, nBest, restarts, seed } = TUNING_DEFAULTS;
command.optionsGroup("Tuning:")
  .option("--dev-source <file>", "sentences to tune on")
  .option("--dev-target <files...>", "one or more reference translations of them")
  .option("--weights <file>", "weights to start from, or to keep if there is no tuning")
  .addOption(new Option("--method <name>", "the optimiser").choices(METHODS).default(method))
  .option("--fix <names...>", "weights to hold fixed")
  .option("--iterations <n>", "the most iterations", wholeNumber(1), iterations)
  .option("--n-best <n>", "length of the n-best lists", wholeNumber(2), nBest)
  .option("--restarts <n>", "MERT's random starts", wholeNumber(0), restarts)
  .option(
    "--pop-limit <n>",
    "width of the search, kept in the model",
    wholeNumber(1, MAX_POP_LIMIT),
    100,
  )
  .option("--seed <n>", "seed of all random choices", wholeNumber(0), seed);
