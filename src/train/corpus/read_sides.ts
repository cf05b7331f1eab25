/** From the user's corpora to one plain file for each side, and back to the user's lines. */
import { intList, type List } from "../../arrays.ts";
import { hasCompounds } from "../../languages/mod.ts";
import { type CorpusOptions, openCorpus, scanTwoFiles } from "../../text/corpora/corpora.ts";
import type { Languages } from "../../text/corpora/direction.ts";
import { baseLanguage } from "../../text/corpora/language_tags.ts";
import { warningsAbout } from "../../text/corpora/warnings.ts";
import type { Location, Warn } from "../../text/input_error.ts";
import type { TrainingPlan } from "../options.ts";
import { LineWriter } from "../scratch/line_file.ts";
import { bytesOf, INT, ScratchFile } from "../scratch/scratch_file.ts";
import { counted, type StageContext } from "../workspace/workspace.ts";
import {
  corporaOf,
  type CorpusTop,
  type GivenCorpus,
  reversal,
  TELLING_PAIRS,
  topOf,
} from "./given_corpora.ts";
import type { SideText } from "./learn_text.ts";
import { revisePairs } from "./revise_pairs.ts";

export const SIDES = ["source", "target"] as const;
export type Side = typeof SIDES[number];

/** One of the user's corpora, as a range of the prepared corpus's pairs. */
export interface CorpusPart extends GivenCorpus {
  start: number;
  pairs: number;
  weight: number;
}

export interface Origins {
  parts: CorpusPart[];
  /** The user's file and line for a pair, counted from 0. It reads a file, so it is for messages. */
  locate(pair: number, side?: Side): Location;
}

/** For each pair, its line in the user's file. */
const LINES_FILE = "lines.bin";

/** Whether other files have a line for each line or unit of the corpus, even one without a pair. */
function keepsPlaces({ alignment, sourceTrees, targetTrees }: TrainingPlan): boolean {
  return Boolean(alignment || sourceTrees || targetTrees);
}

/** What `readSides` depends on, for the key of a stage. */
export function readingOf(options: TrainingPlan) {
  const { encoding, tokenized, splitCompounds, sourceLanguage, targetLanguage, columns } = options;
  const corpora = corporaOf(options), forms = corpora.map(({ isOneFile }) => isOneFile);
  return {
    inputs: [...corpora.flatMap(({ source, target }) => [source, target]), options.heldOut],
    options: [
      [forms, encoding, columns, keepsPlaces(options)],
      [tokenized, sourceLanguage, targetLanguage, splitCompounds],
    ],
  };
}

/** How a message names a side as a whole. */
export function nameOfSide(options: TrainingPlan, side: Side): string {
  const [first, ...others] = corporaOf(options);
  return first[side] + (others.length > 0 ? ` with ${counted(others.length, "more file")}` : "");
}

/** From the `sizes` that `readSides` gave, and the files of its stage. */
export function originsOf(
  options: TrainingPlan,
  sizes: number[],
  file: StageContext["file"],
): Origins {
  let end = 0;
  const parts = corporaOf(options).map((corpus, at): CorpusPart => {
    const start = end, pairs = sizes[at];
    end += pairs;
    return { ...corpus, start, pairs, weight: options.corpusWeights?.[at] ?? 1 };
  });
  function locate(pair: number, side: Side = "source"): Location {
    using lines = new ScratchFile(file(LINES_FILE), "read");
    const line = new Int32Array(1);
    lines.read(pair * INT, bytesOf(line));
    return { file: parts.findLast(({ start }) => start <= pair)![side], line: line[0] };
  }
  return { parts, locate };
}

/** Adds a corpus to the files of the sides, and its pairs' line numbers to `lines`. */
async function append(
  corpus: GivenCorpus,
  into: Record<Side, LineWriter> & { lines: List<Int32Array> },
  options: CorpusOptions & { keepsPlaces: boolean },
  warn: Warn,
): Promise<CorpusTop> {
  const tops: Record<Side, string[]> = { source: [], target: [] };
  const add = (side: Side, text: string): void => {
    into[side].push(text);
    if (tops[side].length < TELLING_PAIRS) tops[side].push(text);
  };
  let named: Languages = [];
  if (corpus.isOneFile) {
    const opened = await openCorpus(corpus.source, options, warn);
    named = opened.languages;
    for await (const pairs of opened.pairs()) {
      for (const { source, target, line } of pairs) {
        if (source === "" && !options.keepsPlaces) continue;
        add("source", source);
        add("target", target);
        into.lines.push(line);
      }
    }
  } else {
    const length = await scanTwoFiles(corpus, add, options, warn);
    for (let line = 1; line <= length; line++) into.lines.push(line);
  }
  return topOf([tops.source, tops.target], named, options);
}

function warningsAboutTop(
  corpus: GivenCorpus,
  top: CorpusTop,
  first: CorpusTop | undefined,
  isTokenized: boolean,
): Set<string> {
  const [source, target] = top.sides;
  const copies = source.some(Boolean) && source.every((line, at) => line === target[at]) &&
    "both sides are one file, or have the same text, so the model will only copy";
  return new Set([
    ...SIDES.flatMap((side, at) =>
      warningsAbout(top.sides[at], isTokenized).map((warning) => `${corpus[side]}: ${warning}`)
    ),
    ...[copies, reversal(top, first)].filter(Boolean).map((text) => `${corpus.source}: ${text}`),
  ]);
}

/** Copies both sides of all corpora, whatever their form, to plain files of lines. */
export async function readSides(options: TrainingPlan, context: StageContext) {
  const { resources: { folder, meter }, file, notice, progress } = context;
  const { tokenized = false, sourceTrees, subwords, splitCompounds } = options;
  using source = new LineWriter(`${folder}/source`);
  using target = new LineWriter(`${folder}/target`);
  const lines = intList(), sizes: number[] = [], expected: Languages = [];
  const reading = { ...options, meter, expected, keepsPlaces: keepsPlaces(options) };
  let first: CorpusTop | undefined;
  for (const corpus of corporaOf(options)) {
    const start = lines.length;
    const top = await append(corpus, { source, target, lines }, reading, notice);
    sizes.push(lines.length - start);
    warningsAboutTop(corpus, top, first, tokenized).forEach((warning) => notice(warning));
    top.languages.forEach((language, at) => expected[at] ??= language);
    first ??= top;
  }
  using lineFile = new ScratchFile(file(LINES_FILE), "write");
  lineFile.append(bytesOf(lines.view()));

  const given = [source.finish(), target.finish()];
  const blocks = await revisePairs(given, options, originsOf(options, sizes, file).locate, context);
  const texts = SIDES.map((side, at): SideText => {
    const language = baseLanguage(expected[at] ?? "und");
    const splitsCompounds = side === "source" &&
      (splitCompounds ?? (!tokenized && !sourceTrees && !subwords && hasCompounds(language)));
    if (language !== "und" && (!tokenized || splitsCompounds)) {
      progress(`the ${side} language is ${expected[at]}`);
    }
    return { blocks: blocks[at], language, splitsCompounds };
  });
  return { texts, given, pairs: source.length, sizes };
}
