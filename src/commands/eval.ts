import type { Command } from "commander";
import { describeVerbs, parseEntries } from "../languages/train.ts";
import { describeEvaluation, evaluateTexts, EVALUATION_OPTIONS } from "../measure/eval/run.ts";
import { FILE, oneOf, several, type Taken } from "../options.ts";
import { readLines, readStandardInput, STANDARD_INPUT } from "../text/lines.ts";
import { defineCommand } from "./define.ts";
import { warn } from "./report.ts";

const OPTIONS = {
  reference: { kind: several(FILE), help: "one or more reference translations", isRequired: true },
  input: { kind: FILE, help: "the translation", usually: "the standard input" },
  inputFormat: {
    kind: oneOf(["text", "jsonl"]),
    help: "jsonl is that of translate",
    default: "text",
  },
  baseline: { kind: FILE, help: "another translation, to compare with by paired bootstrap" },
  format: { kind: oneOf(["text", "json"]), help: "the report's format", default: "text" },
  ...EVALUATION_OPTIONS,
} as const;

async function run(flags: Taken<typeof OPTIONS>): Promise<void> {
  const { input, reference: references, baseline, encoding } = flags,
    name = input ?? STANDARD_INPUT;
  const reading = { encoding, keepsAccents: true };
  const lines = await (input ? readLines(input, reading) : readStandardInput(reading));
  const translation = flags.inputFormat === "jsonl"
    ? { name, entries: parseEntries(lines, name) }
    : { name, lines };
  const result = await evaluateTexts({ translation, references, baseline }, flags, warn);
  if (flags.format === "json") return console.log("%s", JSON.stringify(result));
  console.log("%s", describeEvaluation(result));
  if (result.verbs) console.log("%s", describeVerbs(result.verbs));
}

export const command: Command = defineCommand(
  "eval",
  "score a translation with BLEU and chrF, as sacreBLEU does",
  OPTIONS,
  run,
);
