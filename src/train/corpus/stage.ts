import { intList, type List } from "../../arrays.ts";
import { guessLanguage, hasCompounds } from "../../languages/mod.ts";
import { SCHEMES } from "../../languages/train.ts";
import { readCorpusFile, readTwoFiles, warningsAbout } from "../../text/corpora/corpora.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { storeTextProcessing, type TextSettings } from "../../text/processing.ts";
import type { TrainingPlan } from "../options.ts";
import { type Block, linesOf, LineWriter } from "../scratch/line_file.ts";
import { shareOf } from "../shards/work.ts";
import { counted, type StageContext, type Workspace } from "../workspace/workspace.ts";
import { encoderOf, work as encoding } from "./encode_text.ts";
import { isRespelling, learnSubwords } from "./learn_subwords.ts";
import { learnRaw, learnTokenized, type LearntSide, type SideText } from "./learn_text.ts";
import { prepareTrees, type TreeLabels } from "./trees.ts";

type Fault = "empty" | "overlong" | "mismatched";

/** How many pairs had each fault, and how many none. */
type FilterCounts = Record<Fault | "kept", number>;

function findFault(
  sourceLength: number,
  targetLength: number,
  { maxLength, maxRatio }: TrainingPlan,
): Fault | undefined {
  const shorter = Math.min(sourceLength, targetLength);
  const longer = Math.max(sourceLength, targetLength);
  if (shorter === 0) return "empty";
  if (longer > maxLength) return "overlong";
  if (longer > shorter * maxRatio) return "mismatched";
}

function describeFiltering(counts: FilterCounts, options: TrainingPlan): string {
  const { kept, empty, overlong, mismatched } = counts;
  const total = kept + empty + overlong + mismatched;
  if (kept === total) return counted(total, "pair");
  return `${kept.toLocaleString("en-US")} of ${counted(total, "pair")}; dropped ${empty} with an ` +
    `empty side, ${overlong} over --max-length ${options.maxLength} and ${mismatched} over ` +
    `--max-ratio ${options.maxRatio}`;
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
  /** Of the target trees, with the user's file. */
  targetLabels?: TreeLabels & { file: string };
  /** Present if the target trees were CoNLL-U: a line of `formatWords` for each. */
  dependencies?: string;
  /** The model's resource `text`. */
  textProcessing: string;
  /** The model's resource `subwords`, if it has them. */
  subwords?: string;
  /** Whether it has subwords, and its sides are nearly the same text. */
  respells: boolean;
  /** False if that resource would leave all text as it is. */
  changesText: boolean;
  /** The tokens of both sides. */
  words: number;
}

const SUBWORDS_FILE = "subwords.txt", DEPENDENCIES_FILE = "target.dependencies";
const SIDES = ["source", "target"] as const;
type Side = typeof SIDES[number];

/** Tokenises, truecases and filters the parallel text, and checks its trees against it. */
export async function prepareCorpus(workspace: Workspace, options: TrainingPlan): Promise<Corpus> {
  const { corpus, source, target, sourceTrees, targetTrees, encoding, maxLength, maxRatio } =
    options;
  const { tokenized, sourceLanguage, targetLanguage, splitCompounds, subwords } = options;
  const reading = [encoding, tokenized, sourceLanguage, targetLanguage, splitCompounds];
  const { file, result } = await workspace.run({
    name: "corpus",
    inputs: [corpus, source, target, sourceTrees, targetTrees],
    options: [...reading, maxLength, maxRatio, ...subwords ? [subwords] : []],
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
    targetLabels: result.targetLabels && { ...result.targetLabels, file: targetTrees! },
    dependencies: result.targetLabels?.style && file(DEPENDENCIES_FILE),
    textProcessing: file("text.json"),
    subwords: subwords ? file(SUBWORDS_FILE) : undefined,
    respells: result.respells,
    changesText: result.changesText,
    words: result.words,
  };
}

/** So many lines tell a side's language. */
const TELLING_LINES = 2000;

/** Copies both sides, whatever their form, to plain files of lines. */
async function readSides(options: TrainingPlan, { resources, notice, progress }: StageContext) {
  const { corpus, tokenized = false } = options, reading = { ...options, meter: resources.meter };
  using source = new LineWriter(`${resources.folder}/source`);
  using target = new LineWriter(`${resources.folder}/target`);
  const into = { source, target };
  const languages = corpus
    ? await readCorpusFile(corpus, reading, into, notice)
    : void await readTwoFiles(options.source!, options.target!, reading, into, notice);
  const blocks = [source.finish(), target.finish()];
  const tops = blocks.map((blocks) => [...linesOf(blocks).take(TELLING_LINES)]);
  const warnings = SIDES.flatMap((side, at) =>
    warningsAbout(tops[at], tokenized).map((warning) => `${corpus ?? options[side]}: ${warning}`)
  );
  for (const warning of new Set(warnings)) notice(warning);
  const others = linesOf(blocks[1]);
  if (!corpus && linesOf(blocks[0]).every((line) => line === others.next().value)) {
    notice(
      `${options.source}: both sides are one file, or have the same text, so the model will only copy`,
    );
  }
  const texts = SIDES.map((side, at): SideText => {
    const named = /^[a-z]{2,3}(?![a-z])/.exec(languages?.[at] ?? "")?.[0];
    const language = options[`${side}Language`] ?? named ?? guessLanguage(tops[at]);
    const { sourceTrees, subwords, splitCompounds } = options;
    const splitsCompounds = side === "source" &&
      (splitCompounds ?? (!tokenized && !sourceTrees && !subwords && hasCompounds(language)));
    if (language !== "und" && (!tokenized || splitsCompounds)) {
      progress(`the ${side} language is ${language}`);
    }
    return { blocks: blocks[at], language, splitsCompounds };
  });
  return { texts, pairs: source.length };
}

async function writeCorpus(options: TrainingPlan, context: StageContext) {
  const { texts, pairs } = await readSides(options, context);
  const { tokenized, subwords } = options, { meter } = context.resources;
  const learnt = texts.map((text) => tokenized ? learnTokenized(text) : learnRaw(text, meter));
  const respells = Boolean(subwords) && isRespelling(texts, pairs);
  if (respells) context.notice("the sides are spelt alike, so the model learns to respell");
  if (subwords) {
    // One side's list would keep a word whole that the other's splits.
    for (const side of learnt) if (side.version === 2) side.settings.hyphenated = [];
    const merges = learnSubwords(texts, learnt, { most: subwords, respells }, meter);
    await writeAtomically(context.file(SUBWORDS_FILE), merges);
    for (const side of learnt) side.merges = merges;
  }
  const sides: EncodedSide[] = [];
  for (const [at, side] of SIDES.entries()) {
    sides.push(await encodeSide(side, texts[at].blocks, pairs, learnt[at], options, context));
  }
  const counts = filterPairs(sides, options, context);
  if (counts.kept === 0) {
    const cause = `nothing to train on (${describeFiltering(counts, options)})`;
    throw new InputError(cause, { file: options.corpus ?? options.source! });
  }

  const [source, target] = learnt.map(({ settings }) => settings);
  const settings = { version: learnt[0].version, source, target } as TextSettings;
  await writeAtomically(context.file("text.json"), storeTextProcessing(settings));
  const reserved = settings.version === 1 ? SIDES.flatMap((side) => settings[side].reserved!) : [];
  if (reserved.length > 0) {
    context.notice(
      `the model's files hold tokens such as ${reserved.slice(0, 3).join(" ")} in escaped form`,
    );
  }
  const changesText = !tokenized || Boolean(options.splitCompounds) || reserved.length > 0;
  const words = sides.reduce((sum, { lengths }) => lengths.items.reduce((a, b) => a + b, sum), 0);
  return { counts, respells, changesText, words, targetLabels: sides[1].labels };
}

interface EncodedSide {
  blocks: Block[];
  /** The tokens of each line. */
  lengths: List<Int32Array>;
  /** Present if it has trees. */
  labels?: TreeLabels;
}

/** Writes a side's tokens, and its trees if it has any. */
async function encodeSide(
  side: Side,
  blocks: Block[],
  length: number,
  learnt: LearntSide,
  options: TrainingPlan,
  { file, notice, progress, resources: { local, meter } }: StageContext,
): Promise<EncodedSide> {
  const trees = options[`${side}Trees`];
  let labels: TreeLabels | undefined;
  if (trees) {
    using brackets = new LineWriter(file(`${side}.trees`));
    using dependencies = side === "target" ? new LineWriter(file(DEPENDENCIES_FILE)) : undefined;
    const name = options.corpus ?? options[side]!, reading = { encoding: options.encoding, meter };
    const text = { file: name, lines: linesOf(blocks), length, encode: encoderOf(learnt) };
    labels = await prepareTrees(trees, text, { trees: brackets, dependencies }, reading, notice);
    progress(`the ${side} trees have ${SCHEMES[labels.scheme]}`);
  }
  using whole = new LineWriter(file(`${side}.whole.txt`));
  const lengths = intList(), tick = shareOf(meter, `tokenising the ${side}`, length, "lines");
  for await (const block of local(encoding, learnt, blocks, tick)) {
    for (const line of block.lines) whole.push(line);
    for (const length of block.lengths) lengths.push(length);
  }
  return { blocks: whole.finish(), lengths, labels };
}

/** Writes both sides again, without the pairs that have a fault. */
function filterPairs(
  sides: EncodedSide[],
  options: TrainingPlan,
  { file, resources }: StageContext,
): FilterCounts {
  const [source, target] = sides.map(({ lengths }) => lengths), { length } = source;
  const faultAt = (at: number) => findFault(source.items[at], target.items[at], options);
  const counts: FilterCounts = { kept: 0, empty: 0, overlong: 0, mismatched: 0 };
  for (let at = 0; at < length; at++) counts[faultAt(at) ?? "kept"]++;
  SIDES.forEach((side, i) => {
    using kept = new LineWriter(file(`${side}.txt`));
    const tick = resources.meter(`filtering the ${side}`, length, "lines");
    for (const line of linesOf(sides[i].blocks)) {
      kept.push(faultAt(kept.length) ? "" : line);
      tick(kept.length);
    }
    kept.finish();
  });
  return counts;
}
