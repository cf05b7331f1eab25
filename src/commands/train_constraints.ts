/** The options of `train` for the German constraint models. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { CONSTRAINT_MODES, PROJECTION_MODES } from "../constraints/modes.ts";
import { RELATIONS } from "../languages/german/agreement/relations.ts";
import { CONSTRAINT_MODELS } from "../languages/german/training.ts";
import type { InductionSettings } from "../train/stages/constraints.ts";
import { warn } from "./report.ts";
import { SYNTACTIC } from "./train_grammar.ts";

/** The options that belong to one of the models. */
const OPTIONS_OF = {
  agreement: ["--relations", "--case-threshold"],
  verbs: ["--clause-projection", "--dev-source-trees", "--dev-target-trees"],
};

/** Parses a list with commas. The result has the order of `names`. */
export function someOf<Name extends string>(names: readonly Name[]): (text: string) => Name[] {
  return (text) => {
    const given = text.split(",").map((name) => name.trim());
    if (given.every((name) => names.includes(name as Name))) {
      return names.filter((name) => given.includes(name));
    }
    throw new InvalidArgumentError(`It must be one or more of ${names.join(",")}.`);
  };
}

function share(text: string): number {
  if (Number(text) > 0.5 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError("It must be a number above 0.5 and up to 1.");
}

export function addConstraintOptions(command: Command): void {
  command
    .addOption(
      new Option("--constraints <list>", "German constraint models: agreement, verbs or both")
        .argParser(someOf(CONSTRAINT_MODELS)).conflicts("ruleTable"),
    )
    .addOption(
      new Option("--constraint-mode <mode>", "how to apply them, kept in the model (hard)")
        .choices(CONSTRAINT_MODES),
    )
    .option("--analyses <file>", "SMOR output, full forms or CoNLL-U (default: a dictionary)")
    .option("--relations <list>", `kinds of agreement (${RELATIONS.join(",")})`, someOf(RELATIONS))
    .option(
      "--case-threshold <x>",
      'share from which a function demands a case (0.95), or "probabilities"',
      (text) => text === "probabilities" ? text : share(text),
    )
    .option("--min-constraint-share <x>", "share of a target side's occurrences (0.7)", share)
    .addOption(
      new Option("--clause-projection <mode>", "when source clauses bind the search (repair)")
        .choices(PROJECTION_MODES),
    )
    .option("--dev-source-trees <file>", "a parse of each sentence to tune on")
    .option("--dev-target-trees <file>", "a parse of each of their first references");
}

/** The settings that the user gave, if any model is asked for. */
export function inductionSettings(command: Command): InductionSettings | undefined {
  const { constraints: models = [], grammar, ...flags } = command.opts();
  for (const [model, names] of Object.entries(OPTIONS_OF)) {
    const stray = command.options.find((option) =>
      names.includes(option.long!) && flags[option.attributeName()] !== undefined
    );
    if (stray && !models.includes(model)) {
      command.error(`error: ${stray.long} needs --constraints ${model}`);
    }
  }
  if (models.length === 0) return undefined;
  if (!SYNTACTIC.includes(grammar)) {
    command.error(`error: --constraints needs one of --grammar ${SYNTACTIC.join(", ")}`);
  }
  if (models.includes("verbs") && !flags.sourceTrees) {
    warn("without --source-trees, the verb model cannot learn which complex suits a source clause");
  }
  const { relations, caseThreshold, minConstraintShare: minShare, encoding } = flags;
  return { models, relations, caseThreshold, minShare, encoding };
}
