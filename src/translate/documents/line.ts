/** A sentence as a line for the decoder, and the way back from that line's translation. */
import { cached } from "../../maps.ts";
import { spell } from "../../text/documents/segment.ts";
import { isGap, isWord, type Item, plainItems } from "./items.ts";
import { rewrap } from "./rewrap.ts";

/** Text that looks like these is an item of the kind `word`, unless it is a percentage. */
const TOKEN = /(<\/?x\d+\/?>|\{\d+\}|%[sd])/;

/** The decoder keeps `%s` and `%d` in their order, and a model knows what goes with them. */
function directiveFor({ pieces, isOrdered }: Item): string | undefined {
  if (!isOrdered) return undefined;
  return /^%.*[diu>]$/.test(spell(pieces)) ? "%d" : "%s";
}

const comparable = (text: string): string => text.replace(/[\s\xad\u200b\u2060]/g, "").normalize();

export class Line {
  readonly text: string;
  /** Whether it has tags that the translation must bring back. */
  readonly hasTags: boolean;
  /** The items that each token stands for, in order. */
  readonly #meanings = new Map<string, Item[]>();

  /** With `tagsBreaks`, a tag shows where each break belongs in the translation. */
  constructor(readonly items: Item[], tagsBreaks: boolean) {
    const numbers = new Map<Item | undefined, number>(), all = new Set(items);
    let words = 0, tags = 0;
    const tokenOf = (item: Item): string | undefined => {
      const { kind, partner } = item;
      if (kind === "word") return directiveFor(item) ?? `{${words++}}`;
      if (kind === "text" || kind === "space" || kind === "wrap") return undefined;
      if (isGap(item) && !tagsBreaks) return undefined;
      if (numbers.has(partner)) return `</x${numbers.get(partner)}>`;
      numbers.set(item, ++tags);
      return all.has(partner!) ? `<x${tags}>` : `<x${tags}/>`;
    };
    this.text = items.map((item) => {
      const token = tokenOf(item);
      if (!token) return item.text;
      cached(this.#meanings, token, () => []).push(item);

      return item.text + token;
    }).join("");
    this.hasTags = items.some(({ kind }) =>
      kind === "open" || kind === "close" || kind === "point"
    );
  }

  /** The items of a translation, or nothing if its marks would break the document. */
  read(translation: string): Item[] | undefined {
    if (comparable(translation) === comparable(this.text)) return this.items;
    const left = new Map([...this.#meanings].map(([token, items]) => [token, items.toReversed()]));
    const found = translation.replace(/\p{Cc}+/gu, " ").split(TOKEN).flatMap((part, i) =>
      // A token that comes too often, or that a rule brought along, is left out.
      i % 2 && (left.has(part) || !this.text.includes(part))
        ? left.get(part)?.pop() ?? []
        : plainItems(part)
    );
    const items = rewrap(this.items, found);
    return items && isSound(this.items, items) ? items : undefined;
  }
}

const isMark = (item: Item): boolean => item.kind !== "text" && !isGap(item);

/**
 * Where each pair stands: in which other, and after how many ends of pairs that reach beyond the
 * sentence. Nothing if pairs cross, or one is empty.
 */
function placesOf(items: Item[]): Map<Item, [Item | undefined, number]> | undefined {
  const all = new Set(items),
    open: Item[] = [],
    places = new Map<Item, [Item | undefined, number]>();
  let loose = 0, isEmpty = false;
  for (const item of items) {
    const { kind, partner } = item;
    if (!partner) {
      isEmpty &&= !isWord(item);
      // A folded pair may be a link, which no other may hold.
      if (kind === "word" && item.pieces.length > 1) places.set(item, [open.at(-1), loose]);
    } else if (kind === "close" && all.has(partner)) {
      if (open.pop() !== partner || isEmpty) return undefined;
    } else {
      places.set(item, [open.at(-1), loose]);
      if (all.has(partner)) isEmpty = open.push(item) > 0;
      else loose++;
    }
  }
  return places;
}

function isSound(source: Item[], translation: Item[]): boolean {
  const [marks, found] = [source, translation].map((items) => items.filter(isMark));
  const [wanted, ordered] = [marks, found].map((items) => items.filter((item) => item.isOrdered));
  if (found.length !== marks.length || wanted.some((item, i) => item !== ordered[i])) return false;
  if (!translation.some(({ kind }) => kind === "text")) return false;
  if (!marks.some(({ partner }) => partner)) return true;
  const before = placesOf(source), after = placesOf(translation);
  return before !== undefined && after !== undefined &&
    before.entries().every(([item, place]) =>
      place.every((part, i) => after.get(item)![i] === part)
    );
}
