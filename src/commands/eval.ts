import { Command, Option } from "commander";
import { describeEvaluation, evaluate, type EvaluationOptions } from "../eval/evaluate.ts";
import { TOKENIZERS } from "../eval/tokenize.ts";
import {
  describeVerbs,
  type Entry,
  evaluateVerbs,
  parseEntries,
  type VerbFiles,
} from "../languages/german/verbs/evaluation.ts";
import { InputError } from "../text/input_error.ts";
import { readLines, type ReadOptions, streamLines } from "../text/lines.ts";
import { readParallelLines } from "../text/parallel_lines.ts";
import { wholeNumber } from "./report.ts";

interface Flags extends EvaluationOptions, ReadOptions, Partial<VerbFiles> {
  reference: string[];
  input?: string;
  inputFormat: "text" | "jsonl";
  baseline?: string;
  format: "text" | "json";
}

const STDIN = "standard input";

async function readStandardInput(options: ReadOptions): Promise<string[]> {
  const lines: string[] = [];
  for await (const batch of streamLines(Deno.stdin.readable, STDIN, options)) {
    for (const { text, problem } of batch) {
      if (problem) throw new InputError(problem, { file: STDIN, line: lines.length + 1 });
      lines.push(text);
    }
  }
  return lines;
}

async function run(flags: Flags, command: Command): Promise<void> {
  const { input, sourceTrees, referenceTrees } = flags, name = input ?? STDIN;
  if (
    !(sourceTrees && referenceTrees) &&
    (sourceTrees || referenceTrees || flags.inputTrees || flags.analyses)
  ) {
    command.error("error: the measure of verbs needs both --source-trees and --reference-trees");
  }
  const reading = { encoding: flags.encoding };
  const lines = await (input ? readLines(input, reading) : readStandardInput(reading));
  const entries: Entry[] = flags.inputFormat === "jsonl"
    ? parseEntries(lines, name)
    : lines.map((text) => ({ text }));
  const hypotheses = entries.map(({ text }) => text);
  const partner = { name, lines: hypotheses.length };
  const read = (paths: string[]) => readParallelLines(paths, partner, reading);
  const references = await read(flags.reference);
  const [baseline] = await read(flags.baseline ? [flags.baseline] : []);
  if (hypotheses.length === 0) throw new InputError("has no lines", { file: partner.name });
  const result = evaluate({ hypotheses, references, baseline }, flags);
  const verbs = sourceTrees && referenceTrees
    ? await evaluateVerbs(entries, name, { ...flags, sourceTrees, referenceTrees })
    : undefined;
  if (flags.format === "json") return console.log("%s", JSON.stringify({ ...result, verbs }));
  console.log("%s", describeEvaluation(result));
  if (verbs) console.log("%s", describeVerbs(verbs));
}

export const command: Command = new Command("eval")
  .description("Score a translation with BLEU and chrF, as sacreBLEU does.")
  .requiredOption("--reference <files...>", "one or more reference translations")
  .option("--input <file>", "the translation (default: standard input)")
  .addOption(
    new Option("--input-format <name>", "jsonl is that of translate").choices(["text", "jsonl"])
      .default("text"),
  )
  .addOption(
    new Option("--tokenize <name>", "how BLEU splits words")
      .choices(Object.keys(TOKENIZERS)).default("13a"),
  )
  .option("--lowercase", "ignore case in both metrics")
  .option("--baseline <file>", "another translation, to compare with by paired bootstrap")
  .option("--samples <n>", "bootstrap samples", wholeNumber(100, 1e6), 1000)
  .option("--seed <n>", "seed of the bootstrap", wholeNumber(0), 1)
  .option("--source-trees <file>", "English parses, to measure German verbal complexes")
  .option("--reference-trees <file>", "parses of the reference, for the same")
  .option("--input-trees <file>", "parses of the translation, in place of its derivations")
  .option("--analyses <file>", "the verbs' analyses (default: the built-in dictionary)")
  .option("--encoding <label>", "encoding of all the text, if not UTF-8 or marked UTF-16")
  .addOption(
    new Option("--format <name>", "of the result").choices(["text", "json"]).default("text"),
  )
  .action(run);
