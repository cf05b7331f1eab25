import { Command, InvalidArgumentError, Option } from "commander";
import type { Lexicon } from "../constraints/lexicon.ts";
import { openConstraintModels } from "../constraints/model.ts";
import { loadModel } from "../decode/load_model.ts";
import { AGREEMENT_MODEL } from "../languages/german/agreement/relations.ts";
import { CHECKERS, type ModelName } from "../languages/german/check.ts";
import {
  scanTrees,
  type TreeOptions,
  TreeReader,
  type TreeVisitor,
} from "../languages/treebanks.ts";
import { InputError } from "../text/input_error.ts";
import { streamLines } from "../text/lines.ts";
import { warn } from "./report.ts";

interface Flags {
  config?: string;
  analyses?: string;
  constraints: ModelName[];
  input?: string;
  encoding?: string;
  format: "text" | "jsonl";
}

const STDIN = "standard input";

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

async function agreementLexicon(config: string): Promise<Lexicon | undefined> {
  const { resources } = await loadModel(config, { warn });
  const model = openConstraintModels(resources).find(({ table }) => table === AGREEMENT_MODEL);
  if (!model) warn(`${config} has no agreement lexicon, so it plays no part in the check`);
  return model?.lexicon;
}

async function run(flags: Flags): Promise<void> {
  const usesModel = flags.config && flags.constraints.includes("agreement");
  const lexicon = usesModel ? await agreementLexicon(flags.config!) : undefined;
  const models = await Promise.all(flags.constraints.map(async (name) => (
    { name, check: await CHECKERS[name].open({ ...flags, lexicon }), checked: 0, failed: 0 }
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
    warn(`${failed} of ${checked} ${CHECKERS[name].units} fail${share}`);
  }
  if (sentence > 0 && models.every(({ checked }) => checked === 0)) {
    warn("found nothing to check; the trees need STTS tags and Tiger labels, such as NP-SB");
  }
}

function modelNames(text: string): ModelName[] {
  const names = [...new Set(text.split(","))];
  if (names.every((name): name is ModelName => Object.hasOwn(CHECKERS, name))) return names;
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
      .default(Object.keys(CHECKERS), "agreement,verbs"),
  )
  .option("--input <file>", "the trees (default: standard input)")
  .option("--encoding <label>", "encoding of the trees and analyses, if not UTF-8 or marked UTF-16")
  .addOption(
    new Option("--format <name>", "of the report").choices(["text", "jsonl"]).default("text"),
  )
  .action(run);
