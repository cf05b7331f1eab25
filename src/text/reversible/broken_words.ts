/** A word with tags inside, as in `<b>D</b>er`, is translated whole, and its translation gets them. */
import type { Truecaser } from "./casing.ts";
import { SPACED_LETTER } from "./letters.ts";
import type { ScannedLine } from "./scanner.ts";
import { startsBlock, type Tag, type Untagged } from "./tags.ts";
import type { Link, SourceWord } from "./words.ts";

const INSIDE_WORD = /^<wbr\b|\sbreak=["']no/i;
const BETWEEN_WORDS = /^\\|^<\/?(?:su[bp]|img|input|hr|r[pt])\b/i;
const SEAM = new RegExp(`^${SPACED_LETTER}{2}$`, "v");

const lettersOf = (word: string): string[] => word.match(/\P{M}\p{M}*|\p{M}+/gu) ?? [];

/** Joins the parts unless they seem to be words of their own. Changes the line. */
export function joinBrokenWords(line: ScannedLine, known: Pick<Truecaser, "knows">): void {
  const { words } = line, tagsAt = Map.groupBy(line.tags, ({ at }) => at);
  const goesOn = (at: number): boolean =>
    at < words.length && words[at].gap === "" &&
    words[at - 1].kind === "word" && words[at].kind === "word" &&
    SEAM.test(words[at - 1].text.at(-1) + words[at].text[0]) &&
    tagsAt.get(at)?.some((tag) => startsBlock(tag) || BETWEEN_WORDS.test(tag.text)) === false;
  line.words = [];
  for (let start = 0, end = 1; start < words.length; start = end++) {
    while (goesOn(end)) end++;
    const parts = words.slice(start, end), text = parts.map(({ text }) => text).join("");
    const isOneWord = parts.length > 1 &&
      (tagsAt.get(start + 1)!.some(({ text }) => INSIDE_WORD.test(text)) || known.knows(text) ||
        (!/^\p{Lu}/u.test(parts[1].text) && !parts.every(({ text }) => known.knows(text))));
    let offset = 0;
    parts.forEach((part, i) => {
      for (const tag of tagsAt.get(start + i) ?? []) {
        Object.assign(tag, { at: line.words.length, offset });
      }
      if (isOneWord) offset += lettersOf(part.text).length;
      else line.words.push(part);
    });
    if (!isOneWord) continue;
    line.words.push({ ...parts[0], text, written: parts.map(({ written }) => written).join("") });
  }
  for (const tag of tagsAt.get(words.length) ?? []) tag.at = line.words.length;
}

/** The parts of a translation. Each cut is as far from the nearer end as it was in the source. */
function cutAlike(translation: string, source: string, offsets: number[]): string[] {
  const letters = lettersOf(translation), { length } = lettersOf(source), cuts = [0];
  for (const offset of offsets) {
    const cut = 2 * offset <= length ? offset : letters.length - (length - offset);
    cuts.push(Math.max(1, cuts.at(-1)!, Math.min(cut, letters.length - 1)));
  }
  return cuts.map((cut, i) => letters.slice(cut, cuts[i + 1]).join(""));
}

/** The same with each part of a broken word, and of its translation, as a word of its own. */
export function breakWords(line: Untagged, source: readonly SourceWord[]): Untagged {
  const inner = Map.groupBy(line.tags.filter(({ offset }) => offset), ({ at }) => at);
  if (inner.size === 0) return line;
  const offsets = source.map((_, at) => [...new Set(inner.get(at)?.map(({ offset }) => offset!))]);
  const parts = line.texts.map((text) => [text]), hosts = new Map<number, number>();
  const byLength = line.links.toSorted(([, a], [, b]) => parts[b][0].length - parts[a][0].length);
  for (const [from, to] of byLength) {
    if (!inner.has(from) || hosts.has(from) || parts[to].length > 1) continue;
    if (!/^[\p{L}\p{M}'’-]+$/u.test(parts[to][0]) && parts[to][0] !== source[from].written) {
      continue;
    }
    parts[to] = cutAlike(parts[to][0], source[from].written, offsets[from]);
    hosts.set(from, to);
  }
  const startsOf = (lengths: number[]): number[] =>
    lengths.reduce((starts, length) => (starts.push(starts.at(-1)! + length), starts), [0]);
  const sourceAt = startsOf(offsets.map(({ length }) => length + 1));
  const targetAt = startsOf(parts.map(({ length }) => length));
  return {
    texts: parts.flat(),
    gaps: parts.flatMap((own, at) => own.map((_, i) => i === 0 ? line.gaps[at] : "")),
    links: line.links.flatMap(([from, to]): Link[] => {
      const host = hosts.get(from) ?? Infinity;
      if (to === host) return parts[to].map((_, i) => [sourceAt[from] + i, targetAt[to] + i]);
      return [[to < host ? sourceAt[from] : sourceAt[from + 1] - 1, targetAt[to]]];
    }),
    tags: line.tags.map((tag): Tag => ({
      ...tag,
      at: sourceAt[tag.at] + (tag.offset ? offsets[tag.at].indexOf(tag.offset) + 1 : 0),
    })),
    sourceLength: sourceAt.at(-1)!,
  };
}
