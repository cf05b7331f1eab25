/**
 * The rules of an aligned pair that fit a sentence, by the usual test that no link leaves a phrase
 * (Och and Ney 2004; Chiang 2007). They are extracted on demand, so a long phrase costs no storage.
 */
import type { Offer } from "../feature.ts";
import type { Link } from "../pair_aligner.ts";

const LONGEST_PHRASE = 10, WIDEST_GAP = 5, MOST_BESIDE_GAP = 5;

export interface AlignedPair {
  source: string[];
  target: string[];
  links: Link[];
}

export interface Span {
  start: number;
  end: number;
}

/** A span of a sentence or of a pair's source, which may have a gap inside. */
export interface SourceSide extends Span {
  gap?: Span;
}

export interface TargetSide extends Pick<Offer, "words" | "gaps"> {
  links: Link[];
  /** How many words without a link it has taken in at its ends. */
  addedWords: number;
}

/** Tokens in a row that the sentence has from `at` on, and the pair from `inPair` on. */
export interface Run {
  at: number;
  inPair: number;
  length: number;
}

/** All that cannot be made longer. */
export function commonRuns(tokens: readonly string[], source: readonly string[]): Run[] {
  const runs: Run[] = [];
  tokens.forEach((token, at) => {
    for (let inPair = -1; (inPair = source.indexOf(token, inPair + 1)) >= 0;) {
      if (at > 0 && tokens[at - 1] === source[inPair - 1]) continue;
      let length = 1;
      while (at + length < tokens.length && tokens[at + length] === source[inPair + length]) {
        length++;
      }
      runs.push({ at, inPair, length });
    }
  });
  return runs;
}

export function holds(span: Span | undefined, at: number): boolean {
  return span !== undefined && span.start <= at && at < span.end;
}

/** Nothing if the span has no link, or shares its target words with others. */
function targetSpan({ links }: AlignedPair, span: Span): Span | undefined {
  const found = { start: Infinity, end: 0 };
  for (const [i, j] of links) {
    if (!holds(span, i)) continue;
    found.start = Math.min(found.start, j);
    found.end = Math.max(found.end, j + 1);
  }
  return found.end > 0 && links.every(([i, j]) => holds(span, i) || !holds(found, j))
    ? found
    : undefined;
}

/** What the pair makes of `own`, as a rule for `side`. */
function translationsOf(pair: AlignedPair, own: SourceSide, side: SourceSide): TargetSide[] {
  const { start, end, gap } = own;
  const links = pair.links.filter(([i]) => holds(own, i) && !holds(gap, i));
  if (links[0]?.[0] !== start || links.at(-1)![0] !== end - 1) return [];
  const tight = targetSpan(pair, own), hole = gap && targetSpan(pair, gap);
  if (!tight || gap && !hole) return [];
  const isSpare = (j: number): boolean =>
    /\p{L}/u.test(pair.target[j] ?? "") && !pair.links.some((link) => link[1] === j);
  const sides: TargetSide[] = [];
  for (let from = tight.start - Number(isSpare(tight.start - 1)); from <= tight.start; from++) {
    for (let to = tight.end + Number(isSpare(tight.end)); to >= tight.end; to--) {
      const words = pair.target.slice(from, to);
      if (hole) words.splice(hole.start - from, hole.end - hole.start);
      sides.push({
        words,
        addedWords: to - from - (tight.end - tight.start),
        gaps: hole &&
          [{
            start: side.gap!.start - side.start,
            end: side.gap!.end - side.start,
            at: hole.start - from,
          }],
        links: links.map(([i, j]) => [
          gap && i >= gap.end ? side.end - side.start - (end - i) : i - start,
          j - from - (hole && j >= hole.end ? hole.end - hole.start : 0),
        ]),
      });
    }
  }
  return sides;
}

/** A gap with `before` tokens before it and `after` after it. */
function around(gap: Span, before: number, after: number): SourceSide {
  return { start: gap.start - before, end: gap.end + after, gap };
}

/**
 * Visits each source side that the pair shares with a sentence, also those that it
 * has no translation for. A gap stands where the two differ.
 */
export function extract(
  pair: AlignedPair,
  runs: Run[],
  visit: (side: SourceSide, translations: TargetSide[]) => void,
): void {
  const match = (side: SourceSide, own: SourceSide) => visit(side, translationsOf(pair, own, side));
  for (const run of runs) {
    const { at, inPair } = run, end = at + run.length, pairEnd = inPair + run.length;
    for (let from = 0; from < run.length; from++) {
      for (let to = from + 1; to <= Math.min(run.length, from + LONGEST_PHRASE); to++) {
        match({ start: at + from, end: at + to }, { start: inPair + from, end: inPair + to });
      }
    }
    for (const next of runs) {
      const gaps = [{ start: end, end: next.at }, { start: pairEnd, end: next.inPair }];
      if (gaps.some(({ start, end }) => end <= start || end - start > WIDEST_GAP)) continue;
      for (let before = 1; before <= Math.min(run.length, MOST_BESIDE_GAP); before++) {
        for (let after = 1; after <= Math.min(next.length, MOST_BESIDE_GAP); after++) {
          match(around(gaps[0], before, after), around(gaps[1], before, after));
        }
      }
    }
  }
}
