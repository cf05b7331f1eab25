import type { Command } from "commander";
import { describeVerbs, parseEntries } from "../languages/train.ts";
import {
  describeEvaluation,
  describeSentences,
  describeSignatures,
  describeSystems,
  shownMetrics,
} from "../measure/eval/report.ts";
import { evaluateTexts, EVALUATION_OPTIONS, type Scores } from "../measure/eval/run.ts";
import { FILE, oneOf, several, SWITCH, type Taken, UsageError } from "../options.ts";
import { readText } from "../text/corpora/test_sets.ts";
import { readStandardInput, STANDARD_INPUT } from "../text/lines.ts";
import { defineCommand } from "./define.ts";
import { warn } from "./report.ts";

const OPTIONS = {
  reference: { kind: several(FILE), help: "one or more reference translations", isRequired: true },
  input: {
    kind: several(FILE),
    help: "the translation, or those of several systems",
    usually: "the standard input",
  },
  inputFormat: {
    kind: oneOf(["text", "jsonl"]),
    help: "jsonl is that of translate",
    default: "text",
  },
  baseline: {
    kind: several(FILE),
    help: "other translations, to compare with by paired bootstrap",
    excludes: ["sentenceLevel"],
  },
  format: { kind: oneOf(["text", "json"]), help: "the report's format", default: "text" },
  signature: {
    kind: SWITCH,
    help: "add each metric's settings, for a paper",
    excludes: ["sentenceLevel"],
  },
  ...EVALUATION_OPTIONS,
} as const;

type Flags = Taken<typeof OPTIONS>;
type System = { name: string } & Scores;

async function scoreSystems(flags: Flags): Promise<System[]> {
  // Each file is read once, since it may be a pipe.
  const reading = { encoding: flags.encoding, keepsAccents: true };
  const read = (files: string[]) => Array.fromAsync(files, (file) => readText(file, reading));
  const inputs = flags.input
    ? await read(flags.input)
    : [{ name: STANDARD_INPUT, lines: await readStandardInput(reading) }];
  const references = await read(flags.reference);
  const baseline = flags.baseline && await read(flags.baseline);
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
  return await Array.fromAsync(inputs, async ({ name, lines }) => {
    const translation = flags.inputFormat === "jsonl"
      ? { name, entries: parseEntries([...lines], name) }
      : { name, lines };
    return { name, ...await evaluateTexts({ translation, references, baseline }, flags, warnOnce) };
  });
}

function describe(systems: System[], flags: Flags): string[] {
  const [first] = systems, shown = shownMetrics(flags);
  if (flags.sentenceLevel) return describeSentences(first, shown);
  const signatures = describeSignatures(first, shown);
  const verbs = first.verbs ? [describeVerbs(first.verbs)] : [];
  return systems.length > 1 || (first.baselines ?? []).length > 1
    ? [...describeSystems(systems, shown), ...verbs, "", ...signatures]
    : [...describeEvaluation(first, shown), ...verbs, ...flags.signature ? signatures : []];
}

async function run(flags: Flags): Promise<void> {
  const isOneSystem = (flags.input?.length ?? 1) === 1;
  if (!isOneSystem && (flags.sentenceLevel || flags.sourceTrees)) {
    const flag = flags.sentenceLevel ? "--sentence-level" : "--source-trees";
    throw new UsageError(`${flag} takes only one --input`);
  }
  const systems = await scoreSystems(flags);
  const report = flags.format === "json"
    ? JSON.stringify(isOneSystem ? { ...systems[0], name: undefined } : systems)
    : describe(systems, flags).join("\n");
  console.log("%s", report);
}

export const command: Command = defineCommand(
  "eval",
  "score translations with BLEU, chrF and TER, as sacreBLEU does",
  OPTIONS,
  run,
);
