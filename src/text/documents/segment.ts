/** What every format of document gives, and takes back. */

import type { Warn } from "../input_error.ts";

/** Offsets in a document's text. */
export type Span = readonly [start: number, end: number];

export interface Mark {
  /**
   * - `open` and `close` go around the words that translate their content.
   * - `word` stands for a word, as code and variables do, and `point` for nothing, as anchors do.
   * - `wrap` is a line end that counts as a space, and goes if the translation is too short for it.
   * - `break` counts as a space too, but always stays.
   * - `newline` is a break where the sentence plainly goes on, and otherwise a border.
   * - `border` is never crossed by a sentence.
   */
  kind: "open" | "close" | "word" | "point" | "wrap" | "break" | "newline" | "border";
  /** As the document spells it. */
  raw: string;
  /** If it has one, `raw` is set to this part of the document, with the segments in it translated. */
  span?: Span;
  /** What an `open` shares with its `close`. */
  name?: string;
  /** Such marks keep their order among themselves. */
  isOrdered?: boolean;
}

/** A string is text as a reader sees it, without the format's escapes. */
export type Piece = string | Mark;

/** A paragraph, a message or the like. One may lie inside the span of another's mark. */
export interface Segment {
  /** What `write` replaces. */
  span: Span;
  pieces: Piece[];
  /** A program's string as a translation memory would hold it, and how to spell one as a mark. */
  message?: { text: string; escape?: (text: string) => string };
  /** Whether it is written even if the translation is the same text, as a new target must be. */
  isAddition?: boolean;
  /** If the format can show them: filled with the reasons to check it, before any segment is written. */
  doubts?: string[];
  /** Gets other text around the same marks. No two strings are neighbours. */
  write(translation: Piece[]): string;
}

export interface ReadingOptions {
  /** The document's name, for errors. */
  file: string;
  targetLanguage?: string;
  warn: Warn;
}

/** A format that is one text. */
export interface TextFormat {
  segments(text: string, options: ReadingOptions): Segment[];
  /** Its first group is the encoding that a document names. */
  declaration?: RegExp;
  /** Whether a character that the encoding lacks can be written as `&#228;`. */
  hasReferences?: boolean;
}

/** A zip archive, some of whose parts are texts. */
export interface ArchiveFormat extends TextFormat {
  translatedParts: RegExp;
}

export function markAt(kind: Mark["kind"], start: number, end: number, name?: string): Mark {
  return { kind, raw: "", span: [start, end], name };
}

/** A change that needs no translation, such as a flag for the reviewer. */
export function addition(span: Span, text: string): Segment {
  return { span, pieces: [], isAddition: true, write: () => text };
}

/** A note on these segments' doubts, which is empty if they have none. */
export function noteOfDoubts(
  span: Span,
  segments: Segment[],
  spellNote: (text: string) => string,
): Segment {
  const write = (): string => {
    const doubts = new Set(segments.flatMap(({ doubts }) => doubts!));
    return doubts.size > 0 ? spellNote([...doubts].join("; ").replace(/[\s\p{Cc}]+/gu, " ")) : "";
  };
  return { ...addition(span, ""), write };
}

export function spell(pieces: Piece[], escape = (text: string): string => text): string {
  return pieces.map((piece) => typeof piece === "string" ? escape(piece) : piece.raw).join("");
}

/** The text with a piece for each match of a global pattern. */
export function withMarks(
  text: string,
  pattern: RegExp,
  pieceOf: (match: RegExpExecArray) => Piece,
): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (const match of text.matchAll(pattern)) {
    if (match.index > at) pieces.push(text.slice(at, match.index));
    pieces.push(pieceOf(match));
    at = match.index + match[0].length;
  }
  if (at < text.length) pieces.push(text.slice(at));
  return pieces;
}

/** Text in which a line end is only a space. With `start`, its wraps are spelt as the document has them. */
export function flowing(text: string, start?: number): Piece[] {
  return withMarks(text, /(?<![ \t])[ \t]*[\r\n][ \t\r\n]*/g, ({ 0: raw, index }) => (
    start === undefined
      ? { kind: "wrap", raw }
      : markAt("wrap", start + index, start + index + raw.length)
  ));
}

/** For lists that may be too long to spread into arguments. */
export function append<Item>(list: Item[], more: Iterable<Item>): void {
  for (const item of more) list.push(item);
}

export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Gives the line of an offset, from 1. It is quick for offsets in rising order. */
export function lineFinder(text: string): (offset: number) => number {
  let at = 0, line = 1;
  return (offset) => {
    for (; at < offset; at++) if (text[at] === "\n") line++;
    while (at > offset) if (text[--at] === "\n") line--;
    return line;
  };
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** For the text of HTML and XML. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>]/g, (char) => ENTITIES[char]);
}

export function escapeAttribute(text: string, quote: string): string {
  return escapeMarkup(text).replaceAll(quote, ENTITIES[quote] ?? "&#39;");
}
