/** How well two lines fit each other, by their lengths (Gale and Church 1993) and their anchors. */
import { bitCount } from "../../arrays.ts";
import { ANCHOR_INTS, type LinePair, type LineProfiles } from "./line_profiles.ts";

/**
 * The log of how much likelier two lines are as translations than as a chance pair. It is 0 if one
 * is empty or not there.
 */
export type Evidence = (source: number, target: number) => number;

/**
 * Translations are taken to agree at least so well, and at most so well. The sample may be out of
 * step for the most part, and then shows too little.
 */
const CORRELATION = [0.6, 0.95], RECALL = [0.25, 0.7];
/** Any corpus has a few free translations and duplicates, so no single pair may decide. */
const MOST_EVIDENCE = 4;
/** Anchors are not independent of each other. */
const ANCHOR_WEIGHT = 0.5;
/** Added to a length before its logarithm, since short lines vary more. */
const LENGTH_PADDING = 10;

const clamp = (value: number, [least, most]: number[]): number =>
  value > least ? Math.min(value, most) : least;

function sharedAnchors(a: Int32Array, lineA: number, b: Int32Array, lineB: number): number {
  let count = 0;
  for (let at = 0; at < ANCHOR_INTS; at++) {
    count += bitCount(a[lineA * ANCHOR_INTS + at] & b[lineB * ANCHOR_INTS + at]);
  }
  return count;
}

const meanOf = <Item>(items: Item[], value: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + value(item), 0) / items.length;

/** Gives a line's length in standard deviations from the mean of `lines`. */
function standardLength({ lengths }: LineProfiles, lines: number[]): (line: number) => number {
  const logOf = (line: number): number => Math.log(lengths[line] + LENGTH_PADDING);
  const mean = meanOf(lines, logOf);
  const deviation = Math.sqrt(meanOf(lines, (line) => (logOf(line) - mean) ** 2)) || 1;
  return (line) => (logOf(line) - mean) / deviation;
}

/** Standard lengths are jointly normal in translations, and independent by chance. */
function lengthEvidence(sides: LineProfiles[], pairs: LinePair[]): Evidence {
  const [ofSource, ofTarget] = sides.map((side, at) =>
    standardLength(side, pairs.map((pair) => pair[at]))
  );
  const r = clamp(meanOf(pairs, ([s, t]) => ofSource(s) * ofTarget(t)), CORRELATION);
  const variance = 1 - r * r, base = -Math.log(variance) / 2;
  return (source, target) => {
    const x = ofSource(source), y = ofTarget(target);
    return base + (y * y - (y - r * x) ** 2 / variance) / 2;
  };
}

/** A translation repeats each anchor with some probability, beside the matches of chance. */
function anchorEvidence([{ anchors: a }, { anchors: b }]: LineProfiles[], pairs: LinePair[]) {
  const sizes = (s: number, t: number): number[] => [
    sharedAnchors(a, s, a, s),
    sharedAnchors(b, t, b, t),
  ];
  const strangers = pairs.map(([s], at) => [s, pairs[(at + 1) % pairs.length][1]]);
  const byChance = meanOf(strangers, ([s, t]) => sharedAnchors(a, s, b, t));
  const product = meanOf(strangers, ([s, t]) => sizes(s, t).reduce((m, n) => m * n));
  const collision = clamp(byChance / product, [1 / (32 * ANCHOR_INTS), 1]);
  const size = meanOf(pairs, ([s, t]) => sizes(s, t).reduce((m, n) => m + n) / 2);
  const shared = meanOf(pairs, ([s, t]) => sharedAnchors(a, s, b, t));
  const recall = clamp((shared - byChance) / (size - byChance), RECALL);
  const miss = Math.log(1 - recall);
  // By the number of anchors in the other line.
  const hits = Float64Array.from({ length: 32 * ANCHOR_INTS + 1 }, (_, count) => {
    const chance = 1 - (1 - collision) ** Math.max(count, 1);
    return Math.log(1 + recall * (1 - chance) / chance);
  });
  return (source: number, target: number): number => {
    const m = sharedAnchors(a, source, a, source), n = sharedAnchors(b, target, b, target);
    const both = sharedAnchors(a, source, b, target);
    return (both * (hits[m] + hits[n]) + (m + n - 2 * both) * miss) / 2;
  };
}

/** Learns from `sample`, whose pairs are taken for translations. */
export function learnEvidence(sides: LineProfiles[], sample: LinePair[]): Evidence {
  const [{ lengths: sources }, { lengths: targets }] = sides;
  const hasText = (source: number, target: number): boolean =>
    target >= 0 && target < targets.length && sources[source] > 0 && targets[target] > 0;
  const pairs = sample.filter((pair) => hasText(...pair));
  if (pairs.length === 0) return () => 0;
  const byLength = lengthEvidence(sides, pairs), byAnchors = anchorEvidence(sides, pairs);
  const bounds = [-MOST_EVIDENCE, MOST_EVIDENCE];
  return (source, target) =>
    hasText(source, target)
      ? clamp(byLength(source, target) + ANCHOR_WEIGHT * byAnchors(source, target), bounds)
      : 0;
}
