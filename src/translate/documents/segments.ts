/** Translates segments sentence by sentence, and never gives one back with broken marks. */
import type { Conventions } from "../../text/conventions.ts";
import { append, type Piece, type Segment } from "../../text/documents/segment.ts";
import type { Translation } from "../translation.ts";
import { type Item, itemsOf, joinStrings, type Range, sentenceRanges, trimmed } from "./items.ts";
import { Line } from "./line.ts";

/** What documents need of a model and its workers. */
export interface LineTranslator {
  translate(line: string): Promise<Pick<Translation, "text" | "error">>;
  /** How many lines to ask for at once. */
  appetite: number;
  /** Whether the model's text processing takes tags out of a line, and puts them back. */
  carriesTags: boolean;
  /** Of the source language. Without them, they are guessed from the text. */
  conventions?: Conventions;
  targetLanguage?: string;
}

export interface LineTranslators {
  /** For the messages of programs, or for prose. */
  translatorFor(isMessages: boolean): LineTranslator;
}

export interface Counts {
  sentences: number;
  /** Those whose marks came back wrong, so that the text between the marks was translated instead. */
  inPieces: number;
  /** Those that the decoder refused, which stay as they were. */
  refused: number;
}

export interface SegmentContext {
  translator: LineTranslator;
  conventions: Conventions;
  counts: Counts;
  warn(segment: Segment, message: string): void;
}

/** A segment some of whose sentences are under way. */
interface Draft {
  segment: Segment;
  /** Its sentences, and what stands between them. */
  parts: Item[][];
  pending: number;
  hasChanged: boolean;
}

/** The longest stretches that hold no mark which must stay. */
function rangesBetweenMarks(items: Item[]): Range[] {
  const marks = [...items.keys()].filter((at) =>
    !["text", "space", "wrap"].includes(items[at].kind)
  );
  return [-1, ...marks].map((before, i) => [before + 1, marks[i] ?? items.length]);
}

/** The parts to translate have the odd numbers. */
function cut(items: Item[], ranges: Range[]): Item[][] {
  const cuts = ranges.map((range) => trimmed(items, range)).filter(([a, b]) => a < b).flat();
  return [0, ...cuts].map((start, i) => items.slice(start, cuts[i]));
}

async function translateSentence(
  items: Item[],
  segment: Segment,
  context: SegmentContext,
): Promise<Item[]> {
  const { translator, counts } = context;
  let refusal: string | undefined;
  const attempt = async (line: Line): Promise<Item[] | undefined> => {
    const { text, error } = await translator.translate(line.text);
    refusal ??= error;
    return error === undefined ? line.read(text) : undefined;
  };
  counts.sentences++;
  const line = new Line(items, translator.carriesTags);
  const whole = translator.carriesTags || !line.hasTags ? await attempt(line) : undefined;
  if (whole) return whole;
  const parts = cut(items, rangesBetweenMarks(items));
  if (parts[1].length < items.length && !refusal) {
    counts.inPieces++;
    await Promise.all(parts.map(async (part, i) => {
      if (i % 2) parts[i] = await attempt(new Line(part, false)) ?? part;
    }));
  }
  if (refusal) {
    counts.refused++;
    context.warn(segment, `${refusal}; the sentence stays as it was`);
  }
  const pieced = parts.flat();
  return pieced.length === items.length && pieced.every((item, i) => item === items[i])
    ? items
    : pieced;
}

/** Gives the segments that are to be written, with their translations. */
export async function translateSegments(
  segments: Segment[],
  context: SegmentContext,
): Promise<Map<Segment, Piece[]>> {
  const translations = new Map<Segment, Piece[]>();
  const finish = ({ segment, parts, hasChanged }: Draft): void => {
    if (!hasChanged && !segment.isAddition) return;
    const pieces: Piece[] = [];
    for (const part of parts) for (const item of part) append(pieces, item.pieces);
    translations.set(segment, joinStrings(pieces));
  };
  // Segments are cut as their turn comes, while the workers are busy with those before.
  const sentences = (function* (): Generator<[Draft, number]> {
    for (const segment of segments) {
      const items = itemsOf(segment.pieces),
        parts = cut(items, sentenceRanges(items, context.conventions));
      const draft = { segment, parts, pending: parts.length >> 1, hasChanged: false };
      if (draft.pending === 0) finish(draft);
      for (let at = 1; at < parts.length; at += 2) yield [draft, at];
    }
  })();
  await Promise.all(Array.from({ length: context.translator.appetite }, async () => {
    for (const [draft, at] of sentences) {
      const source = draft.parts[at];
      draft.parts[at] = await translateSentence(source, draft.segment, context);
      draft.hasChanged ||= draft.parts[at] !== source;
      if (--draft.pending === 0) finish(draft);
    }
  }));
  return translations;
}
