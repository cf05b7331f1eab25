/**
 * Which rules are worth keeping. A long rule from a few pairs hardly ever matches new text, and
 * where it does, shorter ones do as well. The constants were chosen on development text.
 */

export interface Pruning {
  /** The least support of a rule. */
  minSeen: number;
  /** The most rules of one source side. */
  tableLimit: number;
  /** Raises `minSeen` until no more are left. */
  maxRules?: number;
}

export const DEFAULT_TABLE_LIMIT = 20, MOST_SUPPORT = 255;

/**
 * In a larger corpus more rules recur by chance, so from each of these sizes on, a rule needs one
 * more pair.
 */
const WORDS_OF_BOTH_SIDES = [100_000, 2_000_000, 8_000_000, 64_000_000];

export function usualMinSeen(words: number): number {
  return 1 + WORDS_OF_BOTH_SIDES.filter((least) => words >= least).length;
}

/** Of a source side. */
enum SideKind {
  Word,
  Short,
  SeveralHoles,
  Other,
}

const SHORT_PHRASE_WORDS = 3, SHORT_LABELLED_SYMBOLS = 4;
/** By kind, what each pair that a rule was seen in counts. A word always keeps its rules. */
const WORTH = [Infinity, 2, 0.6, 1];

/** Labels spread a rule's pairs over many rules, and a parse needs the short ones. */
export function kindOf(words: number, holes: number, hasLabels: boolean): SideKind {
  if (holes === 0 && words === 1) return SideKind.Word;
  if (hasLabels) return words + holes <= SHORT_LABELLED_SYMBOLS ? SideKind.Short : SideKind.Other;
  if (holes > 1) return SideKind.SeveralHoles;
  return holes === 0 && words <= SHORT_PHRASE_WORDS ? SideKind.Short : SideKind.Other;
}

export function supportOf(kind: SideKind, seen: number): number {
  return Math.min(Math.ceil(WORTH[kind] * seen), MOST_SUPPORT);
}

/** For each support, how many rules have it. */
export function emptyCensus(): number[] {
  return new Array(MOST_SUPPORT + 1).fill(0);
}

/** The lowest support from `least` on that leaves at most `maxRules`, or the highest there is. */
export function fittingMinSeen(
  census: number[],
  least: number,
  maxRules: number = Infinity,
): number {
  let minSeen = MOST_SUPPORT;
  for (let kept = census[minSeen]; minSeen > least && kept + census[minSeen - 1] <= maxRules;) {
    kept += census[--minSeen];
  }
  return minSeen;
}
