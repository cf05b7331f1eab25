import { guessLanguage } from "../../languages/writing.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { readParallelLines } from "../../text/parallel_lines.ts";
import { type SideSettings, storeTextProcessing } from "../../text/processing.ts";
import { describeFiltering, type FilterCounts, type FilterOptions, findFault } from "./filter.ts";
import { SideText } from "./learn_text.ts";
import { prepareTrees } from "./trees.ts";
import type { StageContext, Workspace } from "./workspace.ts";

export interface CorpusOptions extends FilterOptions {
  source: string;
  target: string;
  sourceTrees?: string;
  targetTrees?: string;
  encoding?: string;
  tokenized?: boolean;
  sourceLanguage?: string;
  targetLanguage?: string;
  splitCompounds?: boolean;
}

/** The prepared corpus. Every file has one line for each line of the user's. */
export interface Corpus {
  /** The pairs to learn from. One that the filter dropped is an empty line on both sides. */
  source: string;
  target: string;
  /** The same, with the dropped pairs still in place. */
  wholeSource: string;
  wholeTarget: string;
  /** Penn brackets whose leaves are the tokens. A failed parse is an empty line. */
  sourceTrees?: string;
  targetTrees?: string;
  /** The model's resource `text`. */
  textProcessing: string;
  /** False if that resource would leave all text as it is. */
  changesText: boolean;
}

const SIDES = ["source", "target"] as const;
type Side = typeof SIDES[number];

interface PreparedSide {
  lines: string[];
  settings: SideSettings;
}

/** Tokenises, truecases and filters the parallel text, and checks its trees against it. */
export async function prepareCorpus(workspace: Workspace, options: CorpusOptions): Promise<Corpus> {
  const { source, target, sourceTrees, targetTrees, encoding, maxLength, maxRatio } = options;
  const { tokenized, sourceLanguage, targetLanguage, splitCompounds } = options;
  const { file, result } = await workspace.run({
    name: "corpus",
    inputs: [source, target, sourceTrees, targetTrees],
    options: [
      encoding,
      tokenized,
      sourceLanguage,
      targetLanguage,
      splitCompounds,
      maxLength,
      maxRatio,
    ],
    run: (context) => writeCorpus(options, context),
    summarize: ({ counts }) => describeFiltering(counts, options),
  });
  return {
    source: file("source.txt"),
    target: file("target.txt"),
    wholeSource: file("source.whole.txt"),
    wholeTarget: file("target.whole.txt"),
    sourceTrees: sourceTrees && file("source.trees"),
    targetTrees: targetTrees && file("target.trees"),
    textProcessing: file("text.json"),
    changesText: result.changesText,
  };
}

async function writeCorpus(options: CorpusOptions, context: StageContext) {
  const reading = { encoding: options.encoding };
  const sourceLines = await readLines(options.source, reading);
  const partner = { name: options.source, lines: sourceLines.length };
  const [targetLines] = await readParallelLines([options.target], partner, reading);
  const sides = {
    source: await prepareSide("source", sourceLines, options, context),
    target: await prepareSide("target", targetLines, options, context),
  };

  const counts: FilterCounts = { kept: 0, empty: 0, overlong: 0, mismatched: 0 };
  const faults = sourceLines.map((_, at) => {
    const [source, target] = SIDES.map((side) => splitTokens(sides[side].lines[at]).length);
    return findFault(source, target, options);
  });
  for (const fault of faults) counts[fault ?? "kept"]++;
  if (counts.kept === 0) {
    const cause = `nothing to train on (${describeFiltering(counts, options)})`;
    throw new InputError(cause, { file: options.source });
  }

  for (const side of SIDES) {
    const { lines } = sides[side];
    await writeLines(context.file(`${side}.whole.txt`), lines);
    await writeLines(context.file(`${side}.txt`), lines.map((line, at) => faults[at] ? "" : line));
  }
  const resource = storeTextProcessing(sides.source.settings, sides.target.settings);
  await writeAtomically(context.file("text.json"), resource);
  return { counts, changesText: SIDES.some((side) => changesText(sides[side].settings)) };
}

function changesText({ casing, compoundParts, reserved }: SideSettings): boolean {
  return Boolean(casing || compoundParts || reserved?.length);
}

async function prepareSide(
  side: Side,
  lines: string[],
  options: CorpusOptions,
  context: StageContext,
): Promise<PreparedSide> {
  const tokenized = options.tokenized ?? false;
  const splitCompounds = side === "source" && Boolean(options.splitCompounds);
  const language = options[`${side}Language`] ?? guessLanguage(lines);
  if (!tokenized || splitCompounds) context.progress(describeLanguage(side, language));

  const text = new SideText(lines, { language, tokenized, splitCompounds });
  const trees = options[`${side}Trees`];
  const writeTrees = trees &&
    await prepareTrees(
      trees,
      text,
      { textFile: options[side], encoding: options.encoding },
      context.notice,
    );
  const settings = text.learn();
  if (settings.reserved?.length) {
    const examples = settings.reserved.slice(0, 3).join(" ");
    context.notice(`the model's files hold ${side} tokens such as ${examples} in escaped form`);
  }
  const encoded = text.encode(settings);
  if (writeTrees) await writeTrees(context.file(`${side}.trees`), encoded);
  return { lines: encoded, settings };
}

function describeLanguage(side: Side, language: string): string {
  if (language !== "und") return `the ${side} language is ${language}`;
  return `the ${side} text gets generic tokenising; if it is de or en, set --${side}-language`;
}
