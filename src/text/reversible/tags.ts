/**
 * Inline markup: of HTML and XML, of Markdown and of subtitles. The model never sees a tag: each is
 * put back by the word alignment.
 */
import { KEPT_ELEMENT } from "./placeholders.ts";
import { isSpace, type Link } from "./words.ts";

const raw = String.raw;

const NAME = raw`[\w:.\-]+`, VALUE = raw`\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>=]+)`;
/** Of several words in angle brackets one must have a value, or `a <b and c> d` would hold a tag. */
const XML_TAG =
  raw`(?!${KEPT_ELEMENT})</?\w[\w:.\-]{0,40}(?:(?:\s+${NAME}){0,3}\s+${NAME}${VALUE}(?:\s+${NAME}(?:${VALUE})?){0,40})?\s*/?>` +
  raw`|<!--[^<>]{0,500}-->|<\?[^<>]{1,500}\?>`;
/** As a file of XML holds the tags of its messages. */
const ESCAPED_TAG = raw`&lt;/?\w[\w:.\-]{0,40}(?:\s+${NAME}=(?:(?!&[lg]t;).){1,300})? ?/?&gt;`;
const LINK_END = raw`\]\((?:[^\s\(\)]|\([^\s\(\)]{0,80}\)){1,500}(?: "[^"]{0,200}")?\)`;
const STRONG = raw`(?![\s*])[^*]{1,300}(?<!\s)\*\*`;
const MARKDOWN_TAG =
  raw`(?:(?<![\p{L}\p{N}])!)?\[(?=(?:[^\[\]]|\[[^\[\]]{0,200}\]){0,300}${LINK_END})|${LINK_END}|` +
  raw`\*\*(?:(?<![\w*]\*\*)(?=${STRONG})|(?<=(?<![\w*])\*\*${STRONG}))`;
/** A line end that is spelt out, but not the last step of `HKLM\Software\Name`. */
export const ESCAPED_BREAK = raw`\\[nNr](?<!\\[^nNrt\W]\w{0,60}\\N)`;

/** Subtitles set their styles in braces. */
export const TAG =
  raw`${XML_TAG}|${ESCAPED_TAG}|${MARKDOWN_TAG}|\{\\[^\{\}]{1,200}\}|${ESCAPED_BREAK}|\\[t"]`;

const MAX_DEPTH = 100;

export interface Tag {
  text: string;
  /** The word that it stands before. */
  at: number;
  /** If it stands inside that word, after how many letters. */
  offset?: number;
  /** Whether only tags part two words that usually have a space, as in `one<br>two`. */
  isTight?: boolean;
  /** The white space on its two sides. */
  before: string;
  after: string;
}

/** HTML's tags after which text starts afresh. */
export function startsBlock({ text }: Tag): boolean {
  return /^<(?:p|div|br|li|d[td]|t[dh]|h[1-6]|title|option|label|button|blockquote|(?:fig)?caption)[\s/>]/i
    .test(text);
}

/** A pair of tags, or a lone one, over the source words `from` up to `to`. */
export interface Element {
  open: Tag;
  close?: Tag;
  from: number;
  to: number;
  children: Element[];
}

/** What a tag shares with its partner, and which of the two it can be. */
function roleOf(text: string): { name: string; opens: boolean; closes: boolean } {
  if (text === "**" || text === '\\"') return { name: text, opens: true, closes: true };
  if (/^!?[[\]]/.test(text)) return { name: "[", opens: text[0] !== "]", closes: text[0] === "]" };
  const [, style, level] = /^\{(\\[bisu])(\d+)\}$/.exec(text) ?? [];
  if (style) return { name: style, opens: level !== "0", closes: level === "0" };
  const [, slash, name = ""] = /^(?:<|&lt;)(\/?)([\w:.-]+)/.exec(text.toLowerCase()) ?? [];
  return { name, opens: slash === "" && !/\/(?:>|&gt;)$/.test(text), closes: slash === "/" };
}

/** A tag without its partner stands alone, so crossing or unbalanced input loses nothing. */
export function nest(tags: Tag[]): Element[] {
  const top: Element[] = [], open: { name: string; index: number }[] = [];
  for (const tag of tags) {
    const { name, opens, closes } = roleOf(tag.text);
    const depth = closes ? open.findLastIndex((other) => other.name === name) : -1;
    if (depth >= 0) {
      const [{ index }] = open.splice(depth);
      Object.assign(top[index], { close: tag, to: tag.at, children: top.splice(index + 1) });
      continue;
    }
    if (opens && open.length < MAX_DEPTH) open.push({ name, index: top.length });
    top.push({ open: tag, from: tag.at, to: tag.at, children: [] });
  }
  return top;
}

type Range = [start: number, end: number];

class Placement {
  /** By target word, the tags before it. */
  readonly tags: Tag[][];
  readonly closing = new Set<Tag>();
  readonly #sources: number[][];

  constructor(links: readonly Link[], length: number) {
    this.tags = Array.from({ length: length + 1 }, () => []);
    this.#sources = Array.from({ length }, () => []);
    for (const [source, target] of links) this.#sources[target].push(source);
  }

  /** Puts sibling elements side by side within the range of their parent, which covers `span`. */
  place(elements: Element[], span: Range, within: Range): void {
    const owners = new Map<number, Element>(), ranges = new Map<Element, Range>();
    for (const element of elements.filter(({ from, to }) => from < to)) {
      const isAll = element.from === span[0] && element.to === span[1];
      const range = isAll ? within : this.#bestRange(element, within, owners);
      if (!range) continue;
      ranges.set(element, range);
      for (let at = range[0]; at < range[1]; at++) owners.set(at, element);
    }
    for (const element of elements.filter((element) => !ranges.has(element))) {
      const edge = span.indexOf(element.from);
      const at = edge >= 0 ? within[edge] : this.#bestBoundary(element.from, within, owners);
      ranges.set(element, [at, at]);
    }
    const order = (a: Element, b: Element): number =>
      ranges.get(a)![0] - ranges.get(b)![0] || ranges.get(a)![1] - ranges.get(b)![1];
    for (const element of elements.toSorted(order)) {
      const range = ranges.get(element)!;
      this.tags[range[0]].push(element.open);
      this.place(element.children, [element.from, element.to], range);
      if (!element.close) continue;
      this.tags[range[1]].push(element.close);
      this.closing.add(element.close);
    }
  }

  /** The free run with the most words that translate the element's, less those that translate others. */
  #bestRange(
    { from, to }: Element,
    [start, end]: Range,
    owners: Map<number, Element>,
  ): Range | undefined {
    let best: Range | undefined, most = 0;
    for (let at = start, first = start, sum = 0; at < end; at++) {
      const sources = this.#sources[at], inside = sources.filter((s) => s >= from && s < to).length;
      sum += owners.has(at)
        ? -Infinity
        : inside > 0
        ? inside / sources.length
        : sources.length > 0
        ? -0.9
        : 0;
      if (sum > most) [best, most] = [[first, at + 1], sum];
      if (sum <= 0) [first, sum] = [at + 1, 0];
    }
    return best;
  }

  /** The place outside all siblings that the fewest links cross. */
  #bestBoundary(position: number, [start, end]: Range, owners: Map<number, Element>): number {
    let best = start, least = 0;
    for (let at = start, crossings = 0; at < end; at++) {
      for (const source of this.#sources[at]) crossings += source < position ? -1 : 1;
      const isInside = owners.has(at) && owners.get(at) === owners.get(at + 1);
      if (crossings < least && !isInside) [best, least] = [at + 1, crossings];
    }
    return best;
  }
}

/** A translation before it has its tags. */
export interface Untagged {
  /** Its words, and the gap before each. */
  texts: string[];
  gaps: string[];
  links: readonly Link[];
  /** Of the source. */
  tags: Tag[];
  sourceLength: number;
}

export function withTags({ texts, gaps, links, tags, sourceLength }: Untagged): string {
  const placement = new Placement(links, gaps.length), runs = Map.groupBy(tags, ({ at }) => at);
  placement.place(nest(tags), [0, sourceLength], [0, gaps.length]);
  const tagged = placement.tags.map((tags, at) => {
    const gap = gaps[at] ?? "";
    if (tags.length === 0) return gap;
    const run = runs.get(tags[0].at)!;
    if (run.length === tags.length && run.every((tag, i) => tag === tags[i])) {
      // The same tags stand together as in the source, so they may keep their own spacing.
      const isSpaced = run.some(({ before, after }) => isSpace(before) || isSpace(after));
      const isAtEdge = at === 0 || at === gaps.length;
      if (isAtEdge || isSpaced === isSpace(gap) || run[0].isTight) {
        return run[0].before + run.map(({ text, after }) => text + after).join("");
      }
    }
    const closes = (tag: Tag): boolean => placement.closing.has(tag) || tag.text.startsWith("</");
    return tags.map(({ text }) => text).toSpliced(tags.findLastIndex(closes) + 1, 0, gap).join("");
  });
  return tagged.map((gap, at) => gap + (texts[at] ?? "")).join("");
}
