/** What the formats of subtitles share: cues, whose sentences may go on in the next. */
import { hasStop, startsSmall } from "../sentences.ts";
import { append, type Mark, markAt, type Piece, type Segment, withMarks } from "./segment.ts";

export interface Cue {
  /** The offsets of its text. */
  start: number;
  end: number;
  /** In seconds. */
  from: number;
  to: number;
}

export interface Escapes {
  decode(raw: string): string;
  encode(text: string): string;
}

/** A sentence goes on over no longer a pause, in seconds, and over no more cues. */
const LONGEST_PAUSE = 2, MOST_CUES = 5;

const CODE =
  /<\/?[A-Za-z\d][^<>\n]{0,200}>|\{[^{}\n]{0,500}\}|\\[Nn]|\\h|(?<![ \t])[ \t]*(?:\r\n?|\n)/g;
/** A dash or a name for a new speaker, a song, or a description of a sound. */
const NEW_VOICE = /^\s*(?:[-–—♪♫#\[(]|>>|\p{Lu}[\p{Lu} ]+:)/u;
const SPEAKER_DASH = /^[ \t]*[-–—][ \t]*(?=[^\s\d-])/;

const OUTER_CODES = /^(?:<[A-Za-z][^<>\n]*>|\{[^{}\n]*\})+/;

export function seconds(time: string): number {
  return time.replace(",", ".").split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
}

function markOf(raw: string): Mark {
  if (/[\r\n]$/.test(raw)) return { kind: "wrap", raw };
  if (raw[0] === "\\") return { kind: "break", raw };
  const [, style, isOn] = /^\{\\([ibus])([01])\}$/.exec(raw) ?? [];
  if (style) return { kind: isOn === "1" ? "open" : "close", raw, name: `\\${style}` };
  const [, slash, name] = /^<(\/?)([A-Za-z]+)/.exec(raw.toLowerCase()) ?? [];
  if (!name) return { kind: "point", raw, isOrdered: true };
  return { kind: name === "v" ? "border" : slash ? "close" : "open", raw, name };
}

function closing({ name }: Mark): string {
  return name!.startsWith("\\") ? `{${name}0}` : `</${name}>`;
}

/** The part of a cue inside the codes that hold for all of it. Those stay with their cue. */
function innerPart(text: string, cue: Cue): Cue {
  const whole = text.slice(cue.start, cue.end);
  let rest = whole, start = cue.start;
  for (const [raw] of OUTER_CODES.exec(whole)?.[0].matchAll(CODE) ?? []) {
    const mark = markOf(raw), end = mark.name ? closing(mark) : undefined;
    const at = end ? rest.toLowerCase().indexOf(end) : -1;
    if (at >= 0 && at + end!.length < rest.length) break;
    rest = rest.slice(raw.length, at >= 0 ? at : undefined);
    start += raw.length;
  }
  return { ...cue, start, end: start + rest.length };
}

function piecesOf(text: string, { decode }: Escapes): Piece[] {
  const pieces = withMarks(text, CODE, ([raw]) => markOf(raw))
    .map((piece) => typeof piece === "string" ? decode(piece) : piece);
  let next = "";
  for (const piece of pieces.toReversed()) {
    if (typeof piece === "string") next = piece;
    else if (/wrap|break/.test(piece.kind) && NEW_VOICE.test(next)) piece.kind = "border";
  }
  return pieces;
}

/** A speaker's dash must stay at the start of its line, where a translation need not put it. */
function withDashesFixed(pieces: Piece[]): Piece[] {
  let opensLine = true;
  return pieces.flatMap((piece): Piece[] => {
    const raw = opensLine && typeof piece === "string" && SPEAKER_DASH.exec(piece)?.[0];
    opensLine = typeof piece !== "string" && (opensLine || piece.kind === "border");
    return raw ? [{ kind: "border", raw }, (piece as string).slice(raw.length)] : [piece];
  });
}

const spoken = (pieces: Piece[]): string =>
  pieces.filter((piece) => typeof piece === "string").join("");

function goesOn(before: string, after: string): boolean {
  if (!/\p{L}/u.test(before) || NEW_VOICE.test(after) || /[♪♫\])]\s*$/.test(before)) return false;
  // A sign on the screen is in capitals, and has no stop.
  const isSign = (text: string): boolean => /\p{Lu}{2}/u.test(text) && !/\p{Ll}/u.test(text);
  return isSign(before) === isSign(after) && (!hasStop(before) || startsSmall(after));
}

/** No style reaches from one cue into the next, so one that a translation carries over begins anew. */
function write(pieces: Piece[], { encode }: Escapes, own: Set<Piece>): string {
  const open: Mark[] = [];
  return pieces.map((piece) => {
    if (typeof piece === "string") return encode(piece);
    if (piece.kind === "open" && own.has(piece)) open.push(piece);
    if (piece.kind === "close" && open.at(-1)?.name === piece.name) open.pop();
    if (!piece.span) return piece.raw;
    return open.map(closing).reverse().join("") + piece.raw + open.map(({ raw }) => raw).join("");
  }).join("");
}

/** The opening marks that their own cue closes. */
function closedIn(pieces: Piece[]): Piece[] {
  const marks = pieces.filter((piece) => typeof piece !== "string"),
    closes = new Map<unknown, number>();
  marks.forEach(({ kind, name }, at) => kind === "close" && closes.set(name, at));
  return marks.filter(({ kind, name }, at) => kind === "open" && at < closes.get(name)!);
}

export function cueSegments(text: string, cues: Cue[], escapes: Escapes): Segment[] {
  const segments: Segment[] = [], closed = new Set<Piece>();
  let last: Cue | undefined, lastWords = "", count = 0;
  for (const whole of cues) {
    const cue = innerPart(text, whole), pieces = piecesOf(text.slice(cue.start, cue.end), escapes);
    const words = spoken(pieces), segment = segments.at(-1)!;
    for (const mark of closedIn(pieces)) closed.add(mark);
    const isSoon = last && cue.from > last.from && cue.from - last.to <= LONGEST_PAUSE;
    const namesSpeaker = /<v[\s.]/.test(text.slice(whole.start, cue.start));
    if (isSoon && !namesSpeaker && count++ < MOST_CUES && goesOn(lastWords, words)) {
      append(segment.pieces, [markAt("break", last!.end, cue.start), ...withDashesFixed(pieces)]);
      segment.span = [segment.span[0], cue.end];
    } else {
      segments.push({
        span: [cue.start, cue.end],
        pieces: withDashesFixed(pieces),
        write: (all) => write(all, escapes, closed),
      });
      count = 1;
    }
    [last, lastWords] = [cue, words];
  }
  return segments;
}

const TIME = String.raw`(\d+:[\d:]{2,5}(?:[.,]\d+)?)`;
/** A cue's text ends at a blank line, or at the next cue if that line is missing. */
const TIMED = new RegExp(
  String
    .raw`^[ \t]*${TIME} *--> *${TIME}.*(?:\r\n?|\n)((?:(?!.*-->|\d+\s*\n.*-->).*\S.*(?:\r\n?|\n|$))*)`,
  "dgm",
);

/** The cues of SRT and WebVTT. */
export function timedCues(text: string): Cue[] {
  return Array.from(text.matchAll(TIMED), ({ 1: from, 2: to, 3: lines, indices }) => {
    const [start] = indices![3]!;
    return { start, end: start + lines.trimEnd().length, from: seconds(from), to: seconds(to) };
  });
}

/** SRT and ASS have no escapes, so what would be a code becomes its look-alike. */
export const LOOK_ALIKES: Escapes = {
  decode: (raw) => raw,
  encode: (text) =>
    text.replaceAll("-->", "→").replace(/<(?=[A-Za-z\/])/g, "‹").replace(
      /\{(?=\\|[^{}]{0,500}\})/g,
      "｛",
    )
      .replace(/\\(?=[Nnh])/g, "＼"),
};
