import { Command, InvalidArgumentError, Option } from "commander";
import { valueAt } from "../constraints/feature_structure.ts";
import { openConstraintModels } from "../constraints/model.ts";
import { openAnalyser } from "../languages/german/agreement/analyser.ts";
import { checkAgreement } from "../languages/german/agreement/check.ts";
import {
  AGREEMENT_MODEL,
  type WordReadings,
  wordReadings,
} from "../languages/german/agreement/relations.ts";
import { readAnalyses } from "../languages/german/analyses.ts";
import { checkVerbs, describeProblem } from "../languages/german/verbs/check.ts";
import { InputError } from "../text/input_error.ts";
import { streamLines } from "../text/lines.ts";
import { openVerbLexicon } from "../train/verbs/open_lexicon.ts";
import { scanTrees, type TreeOptions, TreeReader, type TreeVisitor } from "../trees/read.ts";
import type { Tree } from "../trees/tree.ts";
import { warn } from "./report.ts";

interface Flags {
  config?: string;
  analyses?: string;
  constraints: ModelName[];
  input?: string;
  encoding?: string;
  format: "text" | "jsonl";
}

interface Finding {
  model: ModelName;
  words: string[];
  /** Counted from 1. */
  positions: number[];
  features: string[];
  message: string;
}

type Checker = (tree: Tree) => { checked: number; failures: Finding[] };
type ModelName = "agreement" | "verbs";

const STDIN = "standard input";

/** A model's lexicon holds only the words it was trained on, so `others` covers the rest. */
async function modelReadings(config: string, others: WordReadings): Promise<WordReadings> {
  const { loadModel } = await import("../model/load.ts");
  const { resources } = await loadModel(config, { warn });
  const lexicon = openConstraintModels(resources).find(({ table }) => table === AGREEMENT_MODEL)
    ?.lexicon;
  if (!lexicon) warn(`${config} has no agreement lexicon, so it plays no part in the check`);
  return (form, tag) => {
    const found = [form, form.toLowerCase()]
      .map((spelling) =>
        (lexicon?.readings(spelling) ?? []).filter((r) => valueAt(r, ["CAT"]) === tag)
      )
      .find((readings) => readings.length > 0);
    return found ?? others(form, tag);
  };
}

async function agreementChecker({ config, analyses, encoding }: Flags): Promise<Checker> {
  const analysed = wordReadings(await openAnalyser(analyses, { encoding }));
  const lookUp = config ? await modelReadings(config, analysed) : analysed;
  return (tree) => {
    const { checked, failures } = checkAgreement(tree, lookUp);
    const findings = failures.map((failure): Finding => {
      const message = `${failure.features.join(", ")} clash in "${failure.words.join(" ")}"`;
      return { model: "agreement", ...failure, message };
    });
    return { checked, failures: findings };
  };
}

async function verbChecker({ analyses, encoding }: Flags): Promise<Checker> {
  const lexicon = await openVerbLexicon(analyses ? await readAnalyses(analyses, { encoding }) : []);
  return (tree) => {
    const clauses = checkVerbs(tree, lexicon);
    const failures = clauses.flatMap((clause): Finding[] => {
      const message = describeProblem(clause), positions = clause.positions.map((p) => p + 1);
      return message
        ? [{ model: "verbs", words: clause.words, positions, features: ["VC"], message }]
        : [];
    });
    return { checked: clauses.length, failures };
  };
}

const MODELS = {
  agreement: { open: agreementChecker, units: "selector-target sets" },
  verbs: { open: verbChecker, units: "verbal complexes" },
};

async function scanStandardInput(visit: TreeVisitor, options: TreeOptions): Promise<void> {
  const reader = new TreeReader(STDIN, visit, options);
  let line = 0;
  for await (const batch of streamLines(Deno.stdin.readable, STDIN, options)) {
    for (const { text, problem } of batch) {
      if (problem) throw new InputError(problem);
      reader.push(text, ++line);
    }
  }
  reader.end();
}

async function run(flags: Flags): Promise<void> {
  const models = await Promise.all(flags.constraints.map(async (name) => (
    { name, check: await MODELS[name].open(flags), checked: 0, failed: 0 }
  )));
  let sentence = 0;
  const visit: TreeVisitor = (tree, line) => {
    sentence++;
    const failures = models.flatMap((model) => {
      if (!tree) return [];
      const report = model.check(tree);
      model.checked += report.checked;
      model.failed += report.failures.length;
      return report.failures;
    });
    if (flags.format === "jsonl") console.log("%s", JSON.stringify({ sentence, line, failures }));
    else for (const { message } of failures) console.log("%s", `sentence ${sentence}: ${message}`);
  };
  const options: TreeOptions = { style: "tiger", encoding: flags.encoding };
  await (flags.input ? scanTrees(flags.input, visit, options) : scanStandardInput(visit, options));
  for (const { name, checked, failed } of models) {
    const share = checked > 0 ? ` (${(100 * failed / checked).toFixed(1)}%)` : "";
    warn(`${failed} of ${checked} ${MODELS[name].units} fail${share}`);
  }
  if (sentence > 0 && models.every(({ checked }) => checked === 0)) {
    warn("found nothing to check; the trees need STTS tags and Tiger labels, such as NP-SB");
  }
}

function modelNames(text: string): ModelName[] {
  const names = [...new Set(text.split(","))];
  if (names.every((name): name is ModelName => Object.hasOwn(MODELS, name))) return names;
  throw new InvalidArgumentError("It must be agreement, verbs or agreement,verbs.");
}

export const command: Command = new Command("check")
  .description("Report failures of agreement, government and verbal complexes in German trees.")
  .option("-f, --config <path>", "a model whose agreement lexicon comes first")
  .option(
    "--analyses <file>",
    "SMOR output, full forms or CoNLL-U (default: the built-in dictionary)",
  )
  .addOption(
    new Option("--constraints <models>", "what to check").argParser(modelNames)
      .default(Object.keys(MODELS), "agreement,verbs"),
  )
  .option("--input <file>", "the trees (default: standard input)")
  .option("--encoding <label>", "encoding of the trees and analyses, if not UTF-8 or marked UTF-16")
  .addOption(
    new Option("--format <name>", "of the report").choices(["text", "jsonl"]).default("text"),
  )
  .action(run);
