import type { Command } from "commander";
import type { Lexicon } from "../constraints/lexicon.ts";
import { openConstraintModels } from "../constraints/model.ts";
import { loadModel } from "../decode/load_model.ts";
import { AGREEMENT_MODEL } from "../languages/german/agreement/relations.ts";
import { CHECKERS } from "../languages/german/check.ts";
import { ANALYSES, CONSTRAINT_MODELS } from "../languages/german/options.ts";
import {
  scanTrees,
  type TreeOptions,
  TreeReader,
  type TreeVisitor,
} from "../languages/treebanks.ts";
import { ENCODING, FILE, oneOf, someOf, type Taken } from "../options.ts";
import { scanStandardInput, STANDARD_INPUT } from "../text/lines.ts";
import { CONFIG } from "./decoding_options.ts";
import { defineCommand } from "./define.ts";
import { warn } from "./report.ts";

const OPTIONS = {
  input: { kind: FILE, help: "the trees", usually: "the standard input" },
  encoding: ENCODING,
  config: { kind: CONFIG.kind, help: "a model whose agreement lexicon comes first" },
  analyses: ANALYSES,
  constraints: {
    kind: someOf(CONSTRAINT_MODELS),
    help: "what to check",
    default: CONSTRAINT_MODELS,
  },
  format: { kind: oneOf(["text", "jsonl"]), help: "the report's format", default: "text" },
} as const;

async function scanStandardTrees(visit: TreeVisitor, options: TreeOptions): Promise<void> {
  const reader = new TreeReader(STANDARD_INPUT, visit, options);
  await scanStandardInput((text, line) => reader.push(text, line), options);
  reader.end();
}

async function agreementLexicon(config: string): Promise<Lexicon | undefined> {
  const { resources } = await loadModel(config, { warn });
  const model = openConstraintModels(resources).find(({ table }) => table === AGREEMENT_MODEL);
  if (!model) warn(`${config} has no agreement lexicon, so it plays no part in the check`);
  return model?.lexicon;
}

async function run(flags: Taken<typeof OPTIONS>): Promise<void> {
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
  await (flags.input ? scanTrees(flags.input, visit, options) : scanStandardTrees(visit, options));
  for (const { name, checked, failed } of models) {
    const share = checked > 0 ? ` (${(100 * failed / checked).toFixed(1)}%)` : "";
    warn(`${failed} of ${checked} ${CHECKERS[name].units} fail${share}`);
  }
  if (sentence > 0 && models.every(({ checked }) => checked === 0)) {
    warn("found nothing to check; the trees need STTS tags and Tiger labels, such as NP-SB");
  }
}

export const command: Command = defineCommand(
  "check",
  "report failures of agreement, government and verbal complexes in German trees",
  OPTIONS,
  run,
);
