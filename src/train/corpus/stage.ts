import { intList, type List } from "../../arrays.ts";
import { SCHEMES } from "../../languages/train.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { storeTextProcessing, type TextSettings } from "../../text/processing.ts";
import type { TrainingPlan } from "../options.ts";
import { type Block, linesOf, LineWriter } from "../scratch/line_file.ts";
import { shareOf } from "../shards/work.ts";
import { counted, type StageContext, type Workspace } from "../workspace/workspace.ts";
import { encoderOf, work as encoding } from "./encode_text.ts";
import { isRespelling, learnSubwords } from "./learn_subwords.ts";
import { learnRaw, learnTokenized, type LearntSide } from "./learn_text.ts";
import {
  nameOfSide,
  type Origins,
  originsOf,
  readingOf,
  readSides,
  type Side,
  SIDES,
} from "./read_sides.ts";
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

/** The prepared corpus. Every file has one line for each pair of the user's. */
export interface Corpus extends Origins {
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
  /** Whether most of its tokens are words, of which stems and guesses make sense. */
  isOfWords: boolean;
  /** Whether it has subwords, and its sides are nearly the same text. */
  respells: boolean;
  /** False if that resource would leave all text as it is. */
  changesText: boolean;
  /** The tokens of both sides. */
  words: number;
  pairs: number;
  languages: string[];
}

const SUBWORDS_FILE = "subwords.txt", DEPENDENCIES_FILE = "target.dependencies";

/** Tokenises, truecases and filters the parallel text, and checks its trees against it. */
export function prepareCorpus(workspace: Workspace, options: TrainingPlan): Promise<Corpus> {
  return runStage("corpus", workspace, options, (context) => writeCorpus(options, context));
}

/**
 * The same again, for subwords that were chosen afterwards. Both stages are kept, and this one does
 * not repeat what the first said of the files.
 */
export function divideCorpus(workspace: Workspace, options: TrainingPlan): Promise<Corpus> {
  return runStage(
    "subwords",
    workspace,
    options,
    (context) => writeCorpus(options, context, { ...context, notice() {} }),
  );
}

async function runStage(
  name: string,
  workspace: Workspace,
  options: TrainingPlan,
  run: (context: StageContext) => ReturnType<typeof writeCorpus>,
): Promise<Corpus> {
  const { sourceTrees, targetTrees, maxLength, maxRatio, subwords, rareWords } = options;
  const reading = readingOf(options);
  const { file, result } = await workspace.run({
    name,
    inputs: [...reading.inputs, sourceTrees, targetTrees],
    options: [
      ...reading.options,
      maxLength,
      maxRatio,
      ...subwords ? [subwords, rareWords] : [],
      ...options.extraction.isTreeToString ? ["penn"] : [],
    ],
    run,
    summarize: ({ counts }) => describeFiltering(counts, options),
  });
  return {
    ...originsOf(options, result.sizes, file),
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
    isOfWords: !subwords || Boolean(rareWords),
    respells: result.respells,
    changesText: result.changesText,
    words: result.words,
    pairs: result.counts.kept,
    languages: result.languages,
  };
}

async function writeCorpus(
  options: TrainingPlan,
  context: StageContext,
  reading: StageContext = context,
) {
  const { texts, given, pairs, sizes } = await readSides(options, reading);
  const { tokenized, subwords, rareWords } = options, { meter } = context.resources;
  const learnt = texts.map((text) => tokenized ? learnTokenized(text) : learnRaw(text, meter));
  const respells = Boolean(subwords) && !rareWords &&
    isRespelling(texts.map(({ blocks }) => linesOf(blocks)), pairs);
  if (respells) context.notice("the sides are spelt alike, so the model learns to respell");
  if (subwords) {
    // One side's list would keep a word whole that the other's splits.
    for (const side of learnt) if (side.version !== 1) side.settings.hyphenated = [];
    const merges = learnSubwords(texts, learnt, { most: subwords, respells, rareWords }, meter);
    await writeAtomically(context.file(SUBWORDS_FILE), merges);
    for (const side of learnt) side.merges = merges;
  }
  const sides: EncodedSide[] = [];
  for (const [at, side] of SIDES.entries()) {
    sides.push(
      await encodeSide(side, texts[at].blocks, given[at], pairs, learnt[at], options, context),
    );
  }
  const counts = filterPairs(sides, options, context);
  if (counts.kept === 0) {
    const cause = `nothing to train on (${describeFiltering(counts, options)})`;
    throw new InputError(cause, { file: nameOfSide(options, "source") });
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
  return {
    languages: texts.map(({ language }) => language),
    counts,
    sizes,
    respells,
    changesText,
    words,
    targetLabels: sides[1].labels,
  };
}

interface EncodedSide {
  blocks: Block[];
  /** The tokens of each line. */
  lengths: List<Int32Array>;
  /** Present if it has trees. */
  labels?: TreeLabels;
}

/** Writes a side's tokens, and its trees if it has any. Those are of the lines as they were `given`. */
async function encodeSide(
  side: Side,
  blocks: Block[],
  given: Block[],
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
    const name = nameOfSide(options, side), { encoding, extraction } = options;
    // The rules must have the labels that the decoder gives to CoNLL-U, whatever its language.
    const reading = {
      encoding,
      meter,
      style: extraction.isTreeToString ? "penn" as const : undefined,
    };
    const text = { file: name, lines: linesOf(given), length, encode: encoderOf(learnt) };
    labels = await prepareTrees(trees, text, { trees: brackets, dependencies }, reading, notice);
    progress(`the ${side} trees have ${SCHEMES[labels.scheme]}`);
  }
  using whole = new LineWriter(file(`${side}.whole.txt`));
  const lengths = intList(), tick = shareOf(meter, `tokenising the ${side}`, length, "lines");
  const own = { ...learnt, side };
  for await (const block of local(encoding, own, blocks, tick)) {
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
