/** Text whose only markup is its layout: which of its line ends are wraps, and where its columns are. */
import { hasStop, startsSmall } from "../sentences.ts";
import { CONTROL } from "./kept.ts";
import { append, type Piece, withMarks } from "./segment.ts";

const raw = String.raw;

const BULLET = raw`(?:[\-*+•–#>]+|\(?(?:\d{1,3}(?:\.\d{1,3})*|[a-z])[.)])[ \t]+`;
/** Two spaces after a stop or a colon are a typist's, and no column. */
const COLUMN_GAP = raw`(?<![ \t])(?: *\t[ \t]*| {3,}|(?<![.!?:;)"])  )`;
const LAYOUT = new RegExp(raw`^${BULLET}|${COLUMN_GAP}|${CONTROL}`, "gu");
const SET_APART = new RegExp(raw`^(?:${BULLET}|--?\p{L})|${COLUMN_GAP}`, "u");
const COLUMNS = new RegExp(COLUMN_GAP), OPTION = /^[-+]{1,2}\w/;
const WORDS = /[\p{L}\ufffc]/u;

/** A line that is this near to the widest, with the next one's first word, was wrapped. */
const FULL_SHARE = 0.75, NARROWEST_WRAP = 50;

function paragraphPieces(paragraph: string): Piece[] {
  const parts = paragraph.split(/((?<![ \t])[ \t]*(?:\r\n?|\n)[ \t]*)/), pieces: Piece[] = [];
  const widest = parts.reduce((most, { length }) => Math.max(most, length), 0);
  const isProse = hasStop(paragraph);
  const goesOn = (line: string, gap: string, next: string): boolean => {
    if (!WORDS.test(line) || !WORDS.test(next) || SET_APART.test(next)) return false;
    // The last column of a table goes on far to the right.
    const hasColumns = COLUMNS.test(line);
    if (/[ \t]{8}$/.test(gap) && (hasColumns || OPTION.test(line))) return hasColumns;
    const isFull = line.length + next.split(" ", 1)[0].length >= widest * FULL_SHARE;
    if (!startsSmall(next)) {
      return isFull && !line.endsWith(":") && (isProse || widest >= NARROWEST_WRAP);
    }
    return isProse || (isFull && widest >= NARROWEST_WRAP) || /[ \t]{8}$/.test(gap);
  };
  parts.forEach((part, i) => {
    if (i % 2 === 0) append(pieces, withMarks(part, LAYOUT, ([raw]) => ({ kind: "border", raw })));
    else {pieces.push({
        kind: goesOn(parts[i - 1], part, parts[i + 1]) ? "wrap" : "border",
        raw: part,
      });}
  });
  return pieces;
}

export function plainPieces(text: string): Piece[] {
  return text.split(/(^\s+|(?<!\s)[ \t]*(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]\s*)/).flatMap((part, i) =>
    i % 2 ? [{ kind: "border", raw: part }] : paragraphPieces(part)
  );
}
