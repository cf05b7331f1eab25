/** Puts a sentence's line ends and breaks into its translation. */
import { segment } from "../../text/reversible/scanner.ts";
import { UNSPACED_LETTER } from "../../text/reversible/words.ts";
import { isGap, isWord, type Item } from "./items.ts";

const UNSPACED = new RegExp(UNSPACED_LETTER, "v");

/** A break follows the word alignment if that is this near to its share of the sentence. */
const FARTHEST_SHARE = 0.25;
/** A place after a comma counts as this many characters nearer. */
const COMMA_BONUS = 4;
const WIDEST_MARK = 80;

const isLineEnd = (item: Item): boolean => isGap(item) && item.kind !== "space";

/** In the file, where a link's address takes room too. */
function widthOf(item: Item): number {
  const { text, pieces } = item;
  if (item.kind === "text" || isGap(item)) return text.length;
  return pieces.reduce((sum, piece) => {
    if (typeof piece === "string") return sum + piece.length;
    return sum +
      Math.min(piece.span ? piece.span[1] - piece.span[0] : piece.raw.length, WIDEST_MARK);
  }, 0);
}

/** The characters before each item, and last those of all. */
function offsetsOf(items: Item[]): number[] {
  let sum = 0;
  return [0, ...items.map((item) => sum += widthOf(item))];
}

/** Without the spaces that a dropped token leaves. */
function withSingleSpaces(items: Item[]): Item[] {
  const single = items.filter((item, at) => !isGap(item) || (at > 0 && !isGap(items[at - 1])));
  return single.at(-1)?.kind === "space" ? single.slice(0, -1) : single;
}

/** In a script without spaces, a line may end between any two words. */
function withPlacesBetweenWords(item: Item): Item[] {
  if (item.kind !== "text" || !UNSPACED.test(item.text)) return [item];
  return segment(item.text).flatMap((text, i): Item[] => {
    const word: Item = { kind: "text", text, pieces: [text] };
    return i > 0 && /^\p{L}/u.test(text) ? [{ kind: "space", text: "", pieces: [] }, word] : [word];
  });
}

/** Any breaks in `found` show where the alignment has them. Nothing if there is no room for all. */
export function rewrap(source: Item[], found: Item[]): Item[] | undefined {
  if (!source.some(isLineEnd)) return withSingleSpaces(found);
  const aligned = new Map<Item, number>();
  let width = 0;
  for (const item of found) {
    if (isLineEnd(item)) aligned.set(item, width);
    else width += widthOf(item);
  }
  let items = withSingleSpaces(found.filter((item) => !isLineEnd(item)));
  const sourceOffsets = offsetsOf(source), scale = width / sourceOffsets.at(-1)!;
  let gaps = source.flatMap((gap, at) => {
    if (!isLineEnd(gap)) return [];
    const share = sourceOffsets[at] * scale,
      near = (aligned.get(gap) ?? Infinity) - gap.text.length;
    const isAligned = Math.abs(near - share) <= FARTHEST_SHARE * width;
    return { gap, wanted: isAligned ? near : share, bonus: isAligned ? 0 : COMMA_BONUS };
  });
  // Markdown and HTML would show a wrap as a space, so only breaks go between unspaced words.
  const breaks = gaps.filter(({ gap }) => gap.kind !== "wrap");
  if (breaks.length > 0) items = items.flatMap(withPlacesBetweenWords);
  const offsets = offsetsOf(items),
    first = items.findIndex(isWord),
    last = items.findLastIndex(isWord);
  // In Markdown, a comment that begins a line ends the paragraph.
  const places = [...items.keys()].filter((at) =>
    isGap(items[at]) && first < at && at < last &&
    (breaks.length > 0 || items[at + 1].kind !== "point")
  );
  if (places.length < gaps.length) gaps = breaks;
  if (places.length < gaps.length) return undefined;
  let next = 0;
  gaps.forEach(({ gap, wanted, bonus }, i) => {
    const cost = (place: number): number =>
      Math.abs(offsets[place] - wanted) -
      (/\p{Term}$/u.test(items[place - 1].text) ? bonus : 0);
    let best = next;
    for (let at = next + 1; at <= places.length - (gaps.length - i); at++) {
      if (offsets[places[at - 1]] > wanted + bonus) break;
      if (cost(places[at]) < cost(places[best])) best = at;
    }
    items[places[best]] = gap;
    next = best + 1;
  });
  return items;
}
