import { guessLanguage } from "../../languages/writing.ts";
import {
  doubtsAbout,
  type ParallelText,
  readCorpusFile,
  readTwoFiles,
} from "../../text/corpora.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { writeLines } from "../../text/line_files.ts";
import { splitTokens } from "../../text/lines.ts";
import { storeTextProcessing, type TextSettings } from "../../text/processing.ts";
import { describeFiltering, type FilterCounts, type FilterOptions, findFault } from "./filter.ts";
import { learnRaw, learnTokenized, type LearntSide } from "./learn_text.ts";
import { prepareTrees } from "./trees.ts";
import type { StageContext, Workspace } from "./workspace.ts";

export interface CorpusOptions extends FilterOptions {
  /** Either one file of both sides, or a file for each. */
  corpus?: string;
  source?: string;
  target?: string;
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

/** Tokenises, truecases and filters the parallel text, and checks its trees against it. */
export async function prepareCorpus(workspace: Workspace, options: CorpusOptions): Promise<Corpus> {
  const { corpus, source, target, sourceTrees, targetTrees, encoding, maxLength, maxRatio } =
    options;
  const { tokenized, sourceLanguage, targetLanguage, splitCompounds } = options;
  const { file, result } = await workspace.run({
    name: "corpus",
    inputs: [corpus, source, target, sourceTrees, targetTrees],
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

async function readParallelText(options: CorpusOptions, warn: Warn): Promise<ParallelText> {
  const { corpus, source, target, tokenized = false } = options;
  const text = corpus
    ? await readCorpusFile(corpus, options, warn)
    : await readTwoFiles(source!, target!, options, warn);
  const doubts = SIDES.flatMap((side) =>
    doubtsAbout(text[side], tokenized).map((doubt) => `${corpus ?? options[side]}: ${doubt}`)
  );
  for (const doubt of new Set(doubts)) warn(doubt);
  if (!corpus && text.source.every((line, at) => line === text.target[at])) {
    warn(`${source}: both sides are one file, or have the same text, so the model will only copy`);
  }
  return text;
}

async function writeCorpus(options: CorpusOptions, context: StageContext) {
  const text = await readParallelText(options, context.notice);
  const prepare = async <Settings>(learn: Learn<Settings>) => ({
    source: await prepareSide("source", text, learn, options, context),
    target: await prepareSide("target", text, learn, options, context),
  });
  const sides = await (options.tokenized ? prepare(learnTokenized) : prepare(learnRaw));
  const settings = {
    version: options.tokenized ? 1 : 2,
    source: sides.source.settings,
    target: sides.target.settings,
  } as TextSettings;

  const counts: FilterCounts = { kept: 0, empty: 0, overlong: 0, mismatched: 0 };
  const faults = text.source.map((_, at) => {
    const [source, target] = SIDES.map((side) => splitTokens(sides[side].lines[at]).length);
    return findFault(source, target, options);
  });
  for (const fault of faults) counts[fault ?? "kept"]++;
  if (counts.kept === 0) {
    const cause = `nothing to train on (${describeFiltering(counts, options)})`;
    throw new InputError(cause, { file: options.corpus ?? options.source! });
  }

  for (const side of SIDES) {
    const { lines } = sides[side];
    await writeLines(context.file(`${side}.whole.txt`), lines);
    await writeLines(context.file(`${side}.txt`), lines.map((line, at) => faults[at] ? "" : line));
  }
  await writeAtomically(context.file("text.json"), storeTextProcessing(settings));
  const reserved = settings.version === 1 ? SIDES.flatMap((side) => settings[side].reserved!) : [];
  if (reserved.length > 0) {
    context.notice(
      `the model's files hold tokens such as ${reserved.slice(0, 3).join(" ")} in escaped form`,
    );
  }
  const changesText = !options.tokenized || Boolean(options.splitCompounds) || reserved.length > 0;
  return { counts, changesText };
}

type Learn<Settings> = (
  lines: string[],
  language: string,
  splitsCompounds: boolean,
) => LearntSide<Settings>;

/** Writes the side's trees, if it has any, and returns its lines as tokens. */
async function prepareSide<Settings>(
  side: Side,
  text: ParallelText,
  learn: Learn<Settings>,
  options: CorpusOptions,
  context: StageContext,
): Promise<{ lines: string[]; settings: Settings }> {
  const lines = text[side], splitsCompounds = side === "source" && Boolean(options.splitCompounds);
  const named = /^[a-z]{2,3}(?![a-z])/.exec(text.languages?.[SIDES.indexOf(side)] ?? "")?.[0];
  const language = options[`${side}Language`] ?? named ?? guessLanguage(lines);
  if (language !== "und" && (!options.tokenized || splitsCompounds)) {
    context.progress(`the ${side} language is ${language}`);
  }
  const { settings, encode } = learn(lines, language, splitsCompounds),
    trees = options[`${side}Trees`];
  if (trees) {
    const file = options.corpus ?? options[side]!;
    await writeLines(
      context.file(`${side}.trees`),
      await prepareTrees(trees, { file, lines, encode }, options.encoding, context.notice),
    );
  }
  return { lines: lines.map((line) => encode(line).tokens.join(" ")), settings };
}
