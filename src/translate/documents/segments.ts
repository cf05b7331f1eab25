/** Translates segments sentence by sentence, and never gives one back with broken marks. */
import type { Conventions } from "../../text/conventions.ts";
import { append, type Piece, type Segment } from "../../text/documents/segment.ts";
import { flagTexts } from "../confidence/flags.ts";
import type { Translation } from "../translation.ts";
import { type Approved, approvedPieces } from "./approved.ts";
import { type Item, itemsOf, joinStrings, type Range, sentenceRanges, trimmed } from "./items.ts";
import { Line } from "./line.ts";

/** What documents need of a model and its workers. */
export interface LineTranslator {
  translate(line: string): Promise<Pick<Translation, "text" | "error" | "confidence" | "flags">>;
  /** Absent if the model has no translation memory. */
  approved?: Approved;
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
  translatorFor(isMessages: boolean, withConfidence: boolean): LineTranslator;
}

export interface Counts {
  sentences: number;
  /** Those whose marks came back wrong, so that the text between the marks was translated instead. */
  inPieces: number;
  /** Those that the decoder refused, which stay as they were. */
  refused: number;
  /** Those that were noted as doubtful. */
  doubtful: number;
}

export interface SegmentContext {
  translator: LineTranslator;
  conventions: Conventions;
  /** Without it, no doubts are noted. */
  minConfidence?: number;
  counts: Counts;
  warn(segment: Segment, message: string): void;
}

/** A segment some of whose sentences are under way. */
interface Draft {
  segment: Segment;
  /** Its sentences, and what stands between them. */
  parts: Item[][];
  /** By part. */
  doubts: string[][];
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

/** Adds the reasons to check the sentence to `doubts`. */
async function translateSentence(
  items: Item[],
  segment: Segment,
  doubts: string[],
  context: SegmentContext,
): Promise<Item[]> {
  const { translator, counts, minConfidence = 0 } = context;
  let refusal: string | undefined;
  const attempt = async (line: Line, own: string[]): Promise<Item[] | undefined> => {
    const { text, error, confidence = 1, flags = [] } = await translator.translate(line.text);
    refusal ??= error;
    const found = error === undefined ? line.read(text) : undefined;
    if (found && confidence < minConfidence) own.push(`confidence ${confidence.toFixed(2)}`);
    if (found) append(own, flagTexts(flags));
    return found;
  };
  counts.sentences++;
  const line = new Line(items, translator.carriesTags);
  const whole = translator.carriesTags || !line.hasTags ? await attempt(line, doubts) : undefined;
  if (whole) return whole;
  const parts = cut(items, rangesBetweenMarks(items));
  if (parts[1].length < items.length && !refusal) {
    counts.inPieces++;
    const ofParts = parts.map((): string[] => []);
    await Promise.all(parts.map(async (part, i) => {
      if (i % 2) parts[i] = await attempt(new Line(part, false), ofParts[i]) ?? part;
    }));
    append(doubts, ["translated in pieces", ...ofParts.flat()]);
  }
  if (refusal) {
    counts.refused++;
    doubts.push("not translated");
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
  const finish = ({ segment, parts, doubts, hasChanged }: Draft): void => {
    if (segment.doubts && context.minConfidence !== undefined) {
      append(segment.doubts, doubts.flat());
      context.counts.doubtful += doubts.filter(({ length }) => length > 0).length;
    }
    if (!hasChanged && !segment.isAddition) return;
    const pieces: Piece[] = [];
    for (const part of parts) for (const item of part) append(pieces, item.pieces);
    translations.set(segment, joinStrings(pieces));
  };
  // Segments are cut as their turn comes, while the workers are busy with those before.
  const sentences = (function* (): Generator<[Draft, number]> {
    for (const segment of segments) {
      const items = itemsOf(segment.pieces), { approved } = context.translator;
      const whole = approved && approvedPieces(segment, items, approved);
      if (whole) {
        context.counts.sentences++;
        translations.set(segment, whole);
        continue;
      }
      const parts = cut(items, sentenceRanges(items, context.conventions));
      const doubts = parts.map((): string[] => []);
      const draft = { segment, parts, doubts, pending: parts.length >> 1, hasChanged: false };
      if (draft.pending === 0) finish(draft);
      for (let at = 1; at < parts.length; at += 2) yield [draft, at];
    }
  })();
  await Promise.all(Array.from({ length: context.translator.appetite }, async () => {
    for (const [draft, at] of sentences) {
      const source = draft.parts[at];
      draft.parts[at] = await translateSentence(source, draft.segment, draft.doubts[at], context);
      draft.hasChanged ||= draft.parts[at] !== source;
      if (--draft.pending === 0) finish(draft);
    }
  }));
  // Of two insertions at one place, the earlier is written first.
  const written = segments.filter((segment) => translations.has(segment));
  return new Map(written.map((segment) => [segment, translations.get(segment)!]));
}
