/**
 * Finds where the sides of a corpus slip apart. It follows the pairs while they fit, and looks for
 * another offset between the sides only where they stop fitting, so it takes linear time.
 */
import type { Meter } from "../../progress.ts";
import type { Range } from "../shards/work.ts";
import { type Evidence, learnEvidence } from "./evidence.ts";
import { type LinePair, type LineProfiles, profileLines } from "./line_profiles.ts";

/** Source lines whose translations lie `offset` lines further on. Without one, none were found. */
export interface Stretch extends Range {
  offset?: number;
}

/** The pairs to learn from. */
const SAMPLE_PAIRS = 4000;
/** In nats: the loss that puts an offset in doubt, and the gain that establishes one. */
const DOUBT = 8, PROOF = 20;
/** Among lines that are all alike, as in a word list, some offset gains that much by chance. */
const LEAST_SIGNIFICANCE = 5;
/** The lines that may go to prove an offset, and those that are searched for where it began. */
const LOOK_AHEAD = 200, LOOK_BACK = 20_000;
/** The offsets to try on either side. They grow with each doubt in a row. */
const FIRST_REACH = 32, MOST_REACH = 8192;
/** Where neighbouring lines are alike, a wrong offset fits too. These are always tried beside it. */
const RIVALS = [-2, -1, 1, 2];
/** So many doubts in a row mean that the lines may be no translations at all. */
const MOST_DOUBTS = 16;
/** They are none if they lose this share of what chance pairs do. A noisy corpus loses less. */
const UNRELATED_LOSS = 0.8;
/** The mean characters in a line of a word list, at most. */
const LONGEST_ENTRY = 20;

function total(evidence: Evidence, { from, to }: Range, offset: number): number {
  let sum = 0;
  for (let line = from; line < to; line++) sum += evidence(line, line + offset);
  return sum;
}

/** The lines that fit an offset best, of those that begin in `doubted` and end before `end`. */
function bestRun(evidence: Evidence, doubted: Range, end: number, offset: number) {
  const best = { from: 0, to: 0, gain: 0 };
  for (let line = doubted.from, from = line, gain = 0; line < end; line++) {
    gain += evidence(line, line + offset);
    if (gain > best.gain) Object.assign(best, { from, to: line + 1, gain });
    if (line >= doubted.to && gain < Math.max(0, best.gain - 2 * DOUBT)) break;
    if (gain < 0) [from, gain] = [line + 1, 0];
  }
  return best;
}

/** Student's t for how much better the lines fit `offset` than `rival`. */
function significance(evidence: Evidence, { from, to }: Range, offset: number, rival: number) {
  let sum = 0, squares = 0;
  for (let line = from; line < to; line++) {
    const lead = evidence(line, line + offset) - evidence(line, line + rival);
    sum += lead;
    squares += lead * lead;
  }
  return sum / Math.sqrt(Math.max(0, squares - sum * sum / (to - from)));
}

/** An offset that fits from the doubted lines on, and fits far better than `present`. */
function betterOffset(
  evidence: Evidence,
  doubted: Range,
  end: number,
  present: number,
  reach: number,
): Required<Stretch> | undefined {
  const nearby = Array.from({ length: 2 * reach }, (_, at) => (at % 2 ? 1 : -1) * ((at >> 1) + 1));
  let best: Required<Stretch> | undefined, highest = PROOF;
  for (const offset of [0, ...nearby.map((step) => present + step)]) {
    const run = bestRun(evidence, doubted, Math.min(end, doubted.to + LOOK_AHEAD), offset);
    // Far offsets are many, so one of them fits by chance more easily. Slipping back is common.
    const cost = offset === 0 ? -PROOF / 2 : 2 * Math.log(Math.abs(offset - present));
    if (run.gain - cost <= highest) continue;
    const lead = run.gain - cost - Math.max(0, total(evidence, run, present));
    if (lead <= highest) continue;
    if (significance(evidence, run, offset, present) < LEAST_SIGNIFICANCE) continue;
    [best, highest] = [{ from: run.from, to: run.to, offset }, lead];
  }
  return best;
}

/** The likeliest line of `range` for the change from one offset to another. */
function turningPoint(evidence: Evidence, range: Range, before: number, after: number): number {
  // So many source lines have no translation.
  const gap = Math.max(0, before - after);
  let best = range.from;
  for (let line = range.from, gain = 0, highest = 0; line + gap < range.to; line++) {
    gain += evidence(line, line + before) - evidence(line + gap, line + gap + after);
    if (gain > highest) [best, highest] = [line + 1, gain];
  }
  return best;
}

/** Whether the lines lose nearly as much at their offset as at one that is surely wrong. */
function areUnrelated(evidence: Evidence, lines: Range, offset: number): boolean {
  const wrong = offset + RIVALS.at(-1)! + 1;
  return total(evidence, lines, offset) < UNRELATED_LOSS * total(evidence, lines, wrong);
}

/** Page's cumulative sum: what a rival has gained since it was last behind. */
class Lead {
  gain = 0;

  constructor(public from: number) {}

  add(gain: number, line: number): void {
    this.gain = Math.max(0, this.gain + gain);
    if (this.gain === 0) this.from = line + 1;
  }
}

/** Divides a corpus into stretches of one offset each. */
function follow(evidence: Evidence, { from, to: end }: Range): Stretch[] {
  const stretches: Stretch[] = [];
  // The present stretch begins at `from`, and its lines fitted well up to `fitted`.
  let offset = 0, fitted = from, doubts = 0;
  const close = (to: number, unrelatedFrom: number = to): void => {
    stretches.push({ from, to: unrelatedFrom, offset }, { from: unrelatedFrom, to });
    from = to;
  };
  const isLost = (to: number): boolean =>
    doubts >= MOST_DOUBTS && areUnrelated(evidence, { from: fitted, to }, offset);

  /** Goes on from `start` to the first lines that put the offset in doubt. */
  const nextDoubt = (start: number): Range | undefined => {
    const [own, chance, ...rivals] = [0, 0, ...RIVALS].map(() => new Lead(start));
    const others = [chance, ...rivals];
    for (let line = start; line < end; line++) {
      const fit = evidence(line, line + offset);
      own.add(fit, line);
      chance.add(-fit, line);
      rivals.forEach((rival, at) =>
        rival.add(evidence(line, line + offset + RIVALS[at]) - fit, line)
      );
      if (own.gain > PROOF && others.every(({ gain }) => gain === 0)) {
        if (isLost(own.from)) close(own.from, fitted);
        [fitted, doubts] = [line + 1, 0];
      }
      const leader = others.find(({ gain }) => gain > DOUBT);
      if (leader) return { from: leader.from, to: line + 1 };
    }
  };

  for (let doubted = nextDoubt(from); doubted;) {
    // Searching ever less often bounds the work on lines that fit nowhere.
    const searches = ++doubts <= 4 || (doubts & (doubts - 1)) === 0;
    const reach = Math.min(FIRST_REACH * doubts, MOST_REACH);
    const next = searches ? betterOffset(evidence, doubted, end, offset, reach) : undefined;
    if (next) {
      const range = { from: Math.max(from, next.from - LOOK_BACK), to: next.to };
      close(turningPoint(evidence, range, offset, next.offset));
      [offset, fitted, doubts] = [next.offset, next.to, 0];
    }
    doubted = nextDoubt(Math.max(doubted.to, fitted));
  }
  close(end, isLost(end) ? fitted : end);
  return stretches.filter(({ from, to }) => to > from);
}

/** The lengths of single words say little of each other, so they cannot be found unrelated. */
function isWordList(sides: LineProfiles[], { from, to }: Range): boolean {
  return sides.every(({ lengths }) =>
    lengths.subarray(from, to).reduce((a, b) => a + b, 0) < LONGEST_ENTRY * (to - from)
  );
}

/** Pairs that are spread evenly over the stretches, and stay inside `part`. */
function sampleOf(stretches: Stretch[], part: Range, count: number): LinePair[] {
  const step = Math.max(1, (part.to - part.from) / count), pairs: LinePair[] = [];
  let at = part.from;
  for (const { to, offset } of stretches) {
    for (; at < to; at += step) {
      const line = Math.floor(at), other = line + (offset ?? NaN);
      if (other >= part.from && other < part.to) pairs.push([line, other]);
    }
  }
  return pairs;
}

/** The stretches of two tokenised files that are out of step. Each of `parts` begins in step. */
export async function findSlips(files: string[], parts: Range[], meter: Meter): Promise<Stretch[]> {
  const refine = async (stretches: Stretch[][]): Promise<Stretch[][]> => {
    const count = SAMPLE_PAIRS / parts.length;
    const samples = parts.map((part, at) => sampleOf(stretches[at], part, count));
    const profiles = await profileLines(files, samples.flat(), meter);
    return parts.map((part, at) =>
      samples[at].length === 0 ? stretches[at] : follow(learnEvidence(profiles, samples[at]), part)
        .map((each) =>
          each.offset === undefined && isWordList(profiles, each) ? { ...each, offset: 0 } : each
        )
    );
  };
  const slipsOf = (all: Stretch[][]): Stretch[] => all.flat().filter(({ offset }) => offset !== 0);
  const first = await refine(parts.map((part) => [{ ...part, offset: 0 }]));
  // Once the pairs are put right they teach more, which places each slip more exactly.
  return slipsOf(first).length > 0 ? slipsOf(await refine(first)) : [];
}
