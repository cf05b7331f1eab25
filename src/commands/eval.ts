import { Command, Option } from "commander";
import { describeEvaluation, evaluate, type EvaluationOptions } from "../eval/evaluate.ts";
import { readParallelLines } from "../eval/parallel_lines.ts";
import { TOKENIZERS } from "../eval/tokenize.ts";
import { InputError } from "../text/input_error.ts";
import { readLines, type ReadOptions, streamLines } from "../text/lines.ts";
import { wholeNumber } from "./report.ts";

interface Flags extends EvaluationOptions, ReadOptions {
  reference: string[];
  input?: string;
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

async function run(flags: Flags): Promise<void> {
  const { input } = flags;
  const reading = { encoding: flags.encoding };
  const hypotheses = await (input ? readLines(input, reading) : readStandardInput(reading));
  const partner = { name: input ?? STDIN, lines: hypotheses.length };
  const read = (paths: string[]) => readParallelLines(paths, partner, reading);
  const references = await read(flags.reference);
  const [baseline] = await read(flags.baseline ? [flags.baseline] : []);
  if (hypotheses.length === 0) throw new InputError("has no lines", { file: partner.name });
  const result = evaluate({ hypotheses, references, baseline }, flags);
  console.log("%s", flags.format === "json" ? JSON.stringify(result) : describeEvaluation(result));
}

export const command: Command = new Command("eval")
  .description("Score a translation with BLEU and chrF, as sacreBLEU does.")
  .requiredOption("--reference <files...>", "one or more reference translations")
  .option("--input <file>", "the translation (default: standard input)")
  .addOption(
    new Option("--tokenize <name>", "how BLEU splits words")
      .choices(Object.keys(TOKENIZERS)).default("13a"),
  )
  .option("--lowercase", "ignore case in both metrics")
  .option("--baseline <file>", "another translation, to compare with by paired bootstrap")
  .option("--samples <n>", "bootstrap samples", wholeNumber(100, 1e6), 1000)
  .option("--seed <n>", "seed of the bootstrap", wholeNumber(0), 1)
  .option("--encoding <label>", "encoding of all the text, if not UTF-8 or marked UTF-16")
  .addOption(
    new Option("--format <name>", "of the result").choices(["text", "json"]).default("text"),
  )
  .action(run);
