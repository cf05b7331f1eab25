/** What changes in the pairs before anything is learnt from them. Each keeps its place. */
import { describeLocation, type Location } from "../../text/input_error.ts";
import { readLines } from "../../text/lines.ts";
import { type Block, linesOf, LineWriter } from "../scratch/line_file.ts";
import { counted, type StageContext } from "../workspace/workspace.ts";

/** A source line and a target line. */
export type Pair = string[];

export function* pairsOf([source, target]: Block[][]): Generator<Pair> {
  const targets = linesOf(target);
  for (const line of linesOf(source)) yield [line, targets.next().value];
}

/** In a Bible with a verse a line, it says that this verse is part of the line above. */
export const isRangeMark = (line: string): boolean => line.trim() === "<range>";

/**
 * Moves each range of verses into its first pair, on both sides, and empties the others. A range
 * is left out if a side lacks one of its verses, or unless `joins`.
 */
export function* joinVerseRanges(pairs: Iterable<Pair>, joins: boolean): Generator<Pair> {
  function* merged(range: Pair[]): Generator<Pair> {
    if (range.length < 2) return yield* range;
    const sides = [0, 1].map((side) => range.map((pair) => pair[side].trim()));
    const isWhole = sides.every((verses) => !verses.includes("") && !isRangeMark(verses[0]));
    yield sides.map((verses) =>
      joins && isWhole ? verses.filter((verse) => !isRangeMark(verse)).join(" ") : ""
    );
    yield* range.slice(1).map(() => ["", ""]);
  }
  const range: Pair[] = [];
  for (const pair of pairs) {
    if (!pair.some(isRangeMark)) yield* merged(range.splice(0));
    range.push(pair);
  }
  yield* merged(range);
}

interface Revision {
  /** A file with the numbers of the pairs to empty, from 0. */
  heldOut?: string;
  sourceTrees?: string;
  targetTrees?: string;
  alignment?: string;
}

/** Gives both sides with their verse ranges joined, and without the pairs that are held out. */
export async function revisePairs(
  sides: Block[][],
  { heldOut, sourceTrees, targetTrees, alignment }: Revision,
  locate: (pair: number, side: "source" | "target") => Location,
  { resources: { folder }, notice }: StageContext,
): Promise<Block[][]> {
  let at = 0, marks = 0, first: Location | undefined;
  for (const pair of pairsOf(sides)) {
    if (pair.some(isRangeMark) && marks++ === 0) {
      first = locate(at, isRangeMark(pair[0]) ? "source" : "target");
    }
    at++;
  }
  if (!first && !heldOut) return sides;
  // The user's trees and links are those of single lines.
  const joins = !sourceTrees && !targetTrees && !alignment;
  if (first) {
    notice(
      `${describeLocation(first)}: <range> says that this verse is in the line above, so the ` +
        `lines are ${joins ? "joined on both sides" : "left out"} (${counted(marks, "such mark")})`,
    );
  }
  const held = new Set(heldOut ? (await readLines(heldOut)).map(Number) : []);
  using source = new LineWriter(`${folder}/source.revised`);
  using target = new LineWriter(`${folder}/target.revised`);
  for (const pair of joinVerseRanges(pairsOf(sides), joins)) {
    const isHeld = held.has(source.length);
    source.push(isHeld ? "" : pair[0]);
    target.push(isHeld ? "" : pair[1]);
  }
  return [source.finish(), target.finish()];
}
