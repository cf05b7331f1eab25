/** A segment as words, gaps and marks, and the sentences among those. */
import type { Conventions } from "../../text/conventions.ts";
import { isOrdered } from "../../text/reversible/placeholders.ts";
import { KEPT } from "../../text/documents/kept.ts";
import { append, type Mark, type Piece, withMarks } from "../../text/documents/segment.ts";
import {
  AFTER_UNSPACED_STOP,
  endsSentence,
  LONGEST_ENDING,
  startsSmall,
} from "../../text/sentences.ts";
import { UNSPACED_LETTER } from "../../text/reversible/words.ts";

const raw = String.raw;

export interface Item {
  /** A `word` stands in the sentence as a word does, and must come out as it is. */
  kind: "text" | "space" | Mark["kind"];
  /** What the model sees of text and of a gap. */
  text: string;
  pieces: Piece[];
  /** The other end of a pair. */
  partner?: Item;
  isOrdered?: boolean;
}

export type Range = [start: number, end: number];

const KEPT_TEXT = new RegExp(KEPT, "gv");
const UNSPACED = new RegExp(raw`[${UNSPACED_LETTER}\u3000-\u303f\uff00-\uffef]`, "v");
const FOOTNOTE_SIGN = /^[\d\[\]*†‡,]{1,8}$/;
/** A longer stretch without a stop is cut, since marks cost more the more a sentence has. */
const MOST_ITEMS = 1000;

export const isGap = ({ kind }: Item): boolean =>
  kind === "space" || kind === "wrap" || kind === "break" || kind === "newline";

export const isWord = ({ kind }: Item): boolean => kind === "text" || kind === "word";

/** Words and the spaces between them. */
export function plainItems(text: string): Item[] {
  const items: Item[] = [];
  text.split(/([ \t\r\n]+)/).forEach((part, i) => {
    if (i % 2) items.push({ kind: "space", text: " ", pieces: [part] });
    else if (part) {
      for (const text of /[。！？｡]/.test(part) ? part.split(AFTER_UNSPACED_STOP) : [part]) {
        items.push({ kind: "text", text, pieces: [text] });
      }
    }
  });
  return items;
}

export function joinStrings(pieces: Iterable<Piece>): Piece[] {
  const joined: Piece[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (typeof piece === "string" && typeof last === "string") joined[joined.length - 1] += piece;
    else if (piece !== "") joined.push(piece);
  }
  return joined;
}

function flatItems(pieces: Piece[]): Item[] {
  return joinStrings(pieces).flatMap((piece): Item[] => {
    if (typeof piece !== "string") {
      const item: Item = {
        kind: piece.kind,
        text: "",
        pieces: [piece],
        isOrdered: piece.isOrdered,
      };
      return [isGap(item) ? { ...item, text: " " } : item];
    }
    return withMarks(piece, KEPT_TEXT, ([raw]) => ({ kind: "word", raw })).flatMap((part): Item[] =>
      typeof part === "string"
        ? plainItems(part)
        : [{ kind: "word", text: "", pieces: [part.raw], isOrdered: isOrdered(part.raw) }]
    );
  });
}

/** A pair around nothing to translate, such as a link around code, is a single item. */
function folded(items: Item[]): Item | undefined {
  const texts = items.filter(({ kind }) => kind === "text").map(({ text }) => text).join("");
  const has = (kind: Item["kind"]): boolean => items.some((item) => item.kind === kind);
  if (has("border") || (texts && !FOOTNOTE_SIGN.test(texts)) || texts === ",") return undefined;
  const kind = texts || has("word") ? "word" : items.some(isGap) ? "break" : "point";
  return {
    kind,
    text: kind === "break" ? " " : "",
    pieces: items.flatMap(({ pieces }) => pieces),
    isOrdered: items.some((item) => item.isOrdered),
  };
}

const MOST_FOLDED = 20;

/** An end without its partner, as of crossing tags, becomes a border. */
function paired(flat: Item[]): Item[] {
  const items: Item[] = [], open: number[] = [], counts = new Map<unknown, number>();
  const nameOf = ({ pieces: [mark] }: Item): unknown => (mark as Mark).name;
  const pop = (): number => {
    const name = nameOf(items[open.at(-1)!]);
    counts.set(name, counts.get(name)! - 1);
    return open.pop()!;
  };
  for (const item of flat) {
    items.push(item);
    if (item.kind === "open") {
      open.push(items.length - 1);
      counts.set(nameOf(item), (counts.get(nameOf(item)) ?? 0) + 1);
    } else if (item.kind === "close" && !counts.get(nameOf(item))) item.kind = "border";
    else if (item.kind === "close") {
      let at;
      while (nameOf(items[at = pop()]) !== nameOf(item)) items[at].kind = "border";
      [item.partner, items[at].partner] = [items[at], item];
      const single = items.length - at <= MOST_FOLDED && folded(items.slice(at));
      if (single) items.splice(at, Infinity, single);
    }
  }
  for (const at of open) items[at].kind = "border";
  return items;
}

const GAPS_BY_STRENGTH = ["space", "wrap", "break", "newline"];

export function itemsOf(pieces: Piece[]): Item[] {
  const items: Item[] = [];
  for (const item of paired(flatItems(pieces))) {
    const last = items.at(-1);
    if (!last || !isGap(last) || !isGap(item)) items.push(item);
    else {
      // Two line ends part paragraphs.
      const [old, added] = [last, item].map(({ kind }) => GAPS_BY_STRENGTH.indexOf(kind));
      last.kind = old + added === 6 ? "border" : added > old ? item.kind : last.kind;
      append(last.pieces, item.pieces);
    }
  }
  items.forEach((item, at) => {
    const before = items[at - 1]?.text.at(-1) ?? "", after = items[at + 1]?.text[0] ?? "";
    if (item.kind === "space") return;
    if (isGap(item) && UNSPACED.test(before) && UNSPACED.test(after)) item.text = "";
    // What hangs on the end of a word, as the sign of a footnote does, is no word of its own.
    const hangs = item.kind === "word" && item.pieces.length > 1 && /[\p{L}\p{Term}]/u.test(before);
    if (hangs && !UNSPACED.test(before) && !/\p{L}/u.test(after)) item.kind = "point";
  });
  return items;
}

/** To the rules for sentences, any word that is kept is a name. */
const seen = ({ kind, text }: Item): string => kind === "word" ? "Name" : text;

/** For each item, the word after it, and whether the rest of its line has a stop or a comma. */
function outlooks(items: Item[]): { next: string; isProse: boolean }[] {
  let next = "", isProse = false;
  return items.toReversed().map((item) => {
    const outlook = { next, isProse }, { kind, text } = item;
    next = isGap(item) || kind === "border" ? "" : (seen(item) + next).slice(0, LONGEST_ENDING);
    isProse = kind !== "border" && kind !== "newline" && (isProse || /\p{Term}$/u.test(text));
    return outlook;
  }).reverse();
}

/** The stretches between borders and the ends of sentences. */
export function sentenceRanges(items: Item[], conventions: Conventions): Range[] {
  const ahead = outlooks(items), ranges: Range[] = [];
  let start = 0, before = "";
  items.forEach((item, at) => {
    const { next, isProse } = ahead[at], isBetween = isGap(item);
    if (!isBetween) before += seen(item);
    if (before.length > 2 * LONGEST_ENDING) before = before.slice(-LONGEST_ENDING);
    const mayEnd = isBetween || /[。！？｡]/.test(item.text);
    const ends = item.kind === "border" || (isBetween && at - start > MOST_ITEMS) ||
      (item.kind === "newline" && !(isProse && startsSmall(next))) ||
      (mayEnd && endsSentence(before, next, conventions));
    if (ends) {
      ranges.push([start, item.kind === "text" ? at + 1 : at]);
      [start, before] = [at + 1, ""];
    } else if (isBetween && before) before += " ";
  });
  return [...ranges, [start, items.length]];
}

/** A stretch without the marks that the model need not see. It is empty if it has no letter. */
export function trimmed(items: Item[], [start, end]: Range): Range {
  const inside = new Set(items.slice(start, end).filter(({ partner }) => partner));
  const isOuter = (item: Item): boolean => item.partner ? !inside.has(item.partner) : !isWord(item);
  while (start < end) {
    if (isOuter(items[start])) start++;
    else if (isOuter(items[end - 1])) end--;
    else if (items[start].partner === items[end - 1]) [start, end] = [start + 1, end - 1];
    else break;
  }
  const hasLetter = items.slice(start, end).some(({ text }) => /\p{L}/u.test(text));
  return hasLetter ? [start, end] : [start, start];
}
