/** Inline HTML and XML. The model never sees a tag: each is put back by the word alignment. */
import type { Link } from "./casing.ts";
import { isSpace } from "./words.ts";

const raw = String.raw;

const NAME = raw`[\w:.\-]+`, VALUE = raw`\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>=]+)`;
/** Of several words in angle brackets one must have a value, or `a <b and c> d` would hold a tag. */
export const TAG =
  raw`</?\w[\w:.\-]{0,40}(?:(?:\s+${NAME}){0,3}\s+${NAME}${VALUE}(?:\s+${NAME}(?:${VALUE})?){0,40})?\s*/?>` +
  raw`|<!--[^<>]{0,500}-->|<\?[^<>]{1,500}\?>`;

const MAX_DEPTH = 100;

export interface Tag {
  text: string;
  /** The word that it stands before. */
  at: number;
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
interface Element {
  open: Tag;
  close?: Tag;
  from: number;
  to: number;
  children: Element[];
}

/** A tag without its partner stands alone, so crossing or unbalanced input loses nothing. */
function nest(tags: Tag[]): Element[] {
  const top: Element[] = [], open: { name: string; index: number }[] = [];
  for (const tag of tags) {
    const [, slash, name] = /^<(\/?)([\w:.-]*)/.exec(tag.text.toLowerCase())!;
    const depth = slash ? open.findLastIndex((other) => other.name === name) : -1;
    if (depth >= 0) {
      const [{ index }] = open.splice(depth);
      Object.assign(top[index], { close: tag, to: tag.at, children: top.splice(index + 1) });
      continue;
    }
    const opens = !slash && name !== "" && !tag.text.endsWith("/>") && open.length < MAX_DEPTH;
    if (opens) open.push({ name, index: top.length });
    top.push({ open: tag, from: tag.at, to: tag.at, children: [] });
  }
  return top;
}

type Range = [start: number, end: number];

class Placement {
  /** By target word, the tags before it. */
  readonly tags: Tag[][];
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
      if (element.close) this.tags[range[1]].push(element.close);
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

export interface TaggedSource {
  tags: Tag[];
  length: number;
  /** The words that only tags part from the one before, as in `one<br>two`. */
  tight: Set<number>;
}

/** What stands before each target word and after the last: its gap, with any tags. */
export function gapsWithTags(
  gaps: string[],
  source: TaggedSource,
  links: readonly Link[],
): string[] {
  const placement = new Placement(links, gaps.length),
    runs = Map.groupBy(source.tags, ({ at }) => at);
  placement.place(nest(source.tags), [0, source.length], [0, gaps.length]);
  return placement.tags.map((tags, at) => {
    const gap = gaps[at] ?? "";
    if (tags.length === 0) return gap;
    const run = runs.get(tags[0].at)!;
    if (run.length === tags.length && run.every((tag, i) => tag === tags[i])) {
      // The same tags stand together as in the source, so they may keep their own spacing.
      const isSpaced = run.some(({ before, after }) => isSpace(before) || isSpace(after));
      const isAtEdge = at === 0 || at === gaps.length;
      if (isAtEdge || isSpaced === isSpace(gap) || source.tight.has(run[0].at)) {
        return run[0].before + run.map(({ text, after }) => text + after).join("");
      }
    }
    const texts = tags.map(({ text }) => text);
    return texts.toSpliced(texts.findLastIndex((text) => text.startsWith("</")) + 1, 0, gap).join(
      "",
    );
  });
}
