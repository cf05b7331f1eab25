/** Initial phrase pairs with up to two blocks a side (Kaeshammer 2015, section 3). */
import { type Alignment, project, type Span } from "./alignment.ts";

/** Every block begins and ends with an aligned word, and every gap holds one. */
export interface BlockPhrase {
  source: Span[];
  target: Span[];
}

export interface PhraseLimits {
  /** The most blocks on the source and on the target side, each 1 or 2. */
  fanOut: [source: number, target: number];
  /** The most words on one side of a phrase, not counting its gap. */
  maxSpan: number;
  /** The most words in a gap. */
  maxGap: number;
}

/** All consistent phrase pairs. One with a gap must lie within a source range of `gapsWithin`. */
export function findPhrases(
  alignment: Alignment,
  gapsWithin: readonly Span[],
  limits: PhraseLimits,
): BlockPhrase[] {
  const blocks = sourceBlocks(alignment, limits.maxSpan);
  const [sourceFanOut, targetFanOut] = limits.fanOut;
  const phrases: BlockPhrase[] = [];
  const consider = (source: Span[], most: number): void => {
    const target = targetBlocks(alignment, source, most);
    if (target && withinLimits(target, limits)) phrases.push({ source, target });
  };
  for (const first of blocks) {
    const reach = gapsWithin.reduce(
      (end, span) => span.start <= first.start ? Math.max(end, span.end) : end,
      0,
    );
    consider([first], first.end <= reach ? targetFanOut : 1);
    if (sourceFanOut < 2 || first.end >= reach) continue;
    const nextAligned = alignment.targetsOf.findIndex((to, i) => i >= first.end && to.length > 0);
    for (const second of blocks) {
      if (second.start <= Math.max(nextAligned, first.end) || second.end > reach) continue;
      if (withinLimits([first, second], limits)) consider([first, second], targetFanOut);
    }
  }
  return phrases;
}

export function countWords(blocks: readonly Span[]): number {
  return blocks.reduce((words, { start, end }) => words + end - start, 0);
}

export function covers(blocks: readonly Span[], position: number): boolean {
  return blocks.some(({ start, end }) => start <= position && position < end);
}

function withinLimits(blocks: readonly Span[], limits: PhraseLimits): boolean {
  return countWords(blocks) <= limits.maxSpan &&
    (blocks.length === 1 || blocks[1].start - blocks[0].end <= limits.maxGap);
}

function sourceBlocks({ targetsOf }: Alignment, maxLength: number): Span[] {
  const blocks: Span[] = [];
  for (let start = 0; start < targetsOf.length; start++) {
    if (targetsOf[start].length === 0) continue;
    for (let end = start + 1; end <= Math.min(start + maxLength, targetsOf.length); end++) {
      if (targetsOf[end - 1].length > 0) blocks.push({ start, end });
    }
  }
  return blocks;
}

/** What `source` is aligned to, unless a link leaves the pair or there are too many blocks. */
function targetBlocks(alignment: Alignment, source: Span[], most: number): Span[] | undefined {
  const head = project(source[0], alignment.targetsOf);
  const tail = source.length === 1 ? head : project(source[1], alignment.targetsOf);
  const blocks: Span[] = [];
  let inBlock = false;
  for (let at = Math.min(head.start, tail.start); at < Math.max(head.end, tail.end); at++) {
    const linked = alignment.sourcesOf[at];
    if (linked.length === 0) continue;
    const inside = covers(source, linked[0]);
    if (linked.some((position) => covers(source, position) !== inside)) return undefined;
    if (inside && inBlock) blocks[blocks.length - 1].end = at + 1;
    else if (inside && blocks.push({ start: at, end: at + 1 }) > most) return undefined;
    inBlock = inside;
  }
  return blocks;
}
