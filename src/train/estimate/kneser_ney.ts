import type { Warn } from "../../text/input_error.ts";
import { MARKERS, type Ngrams, SENTENCE_START } from "./counts.ts";

/** What is taken from an adjusted count of 0, 1, 2, and 3 or more. */
type Discounts = number[];

const FALLBACK_DISCOUNTS: Discounts = [0, 0.5, 1, 1.5];

/** The estimates for the n-grams of one order, as plain probabilities. */
export interface Level {
  ngrams: Ngrams;
  /** 1 for each n-gram that pruning leaves. */
  kept: Uint8Array;
  probabilities: Float32Array;
  /** Absent at the highest order. */
  backoffs?: Float32Array;
}

/**
 * Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998).
 *
 * @param prune for each order, the highest count that is dropped; the last holds for the rest.
 *   It may not fall, so that a kept n-gram's context and suffix are kept.
 */
export function estimateKneserNey(orders: Ngrams[], prune: number[], warn: Warn): Level[] {
  const levels: Level[] = [];
  const fallbacks: number[] = [];
  orders.forEach((ngrams, at) => {
    const adjusted = adjustedCounts(ngrams, orders[at + 1]);
    const discounts = estimateDiscounts(adjusted);
    if (!discounts) fallbacks.push(at + 1);
    const threshold = prune[Math.min(at, prune.length - 1)];
    const kept = new Uint8Array(ngrams.size).map((_, n) => Number(ngrams.counts[n] > threshold));
    if (at === 0) kept.fill(1, 0, MARKERS.length);
    const level = { ngrams, kept, probabilities: new Float32Array(ngrams.size) };
    interpolate(level, levels.at(-1), adjusted, discounts ?? FALLBACK_DISCOUNTS);
    levels.push(level);
  });
  if (fallbacks.length > 0) {
    warn(
      `the text is too small or too uniform to estimate discounts for order ` +
        `${fallbacks.join(", ")}; using the fallback discounts 0.5, 1 and 1.5`,
    );
  }
  return levels;
}

/** The number of distinct words before each n-gram, or its count where there can be none. */
function adjustedCounts(ngrams: Ngrams, longer?: Ngrams): Int32Array {
  if (!longer) return ngrams.counts.subarray(0, ngrams.size);
  const adjusted = new Int32Array(ngrams.size);
  for (let n = 0; n < longer.size; n++) adjusted[longer.suffix(n)]++;
  for (let n = 0; n < ngrams.size; n++) {
    if (ngrams.firstWord(n) === SENTENCE_START) adjusted[n] = ngrams.counts[n];
  }
  return adjusted;
}

function estimateDiscounts(adjusted: Int32Array): Discounts | undefined {
  const having = [0, 0, 0, 0, 0];
  for (const count of adjusted) if (count < having.length) having[count]++;
  const y = having[1] / (having[1] + 2 * having[2]);
  const discounts = [1, 2, 3].map((k) => k - (k + 1) * y * having[k + 1] / having[k]);
  const usable = discounts.every((discount, at) => discount > 0 && discount <= at + 1);
  return usable ? [0, ...discounts] : undefined;
}

/** Fills in the probabilities of `level` and the back-off weights of the one below. */
function interpolate(
  { ngrams, kept, probabilities }: Level,
  lower: Level | undefined,
  adjusted: Int32Array,
  discounts: Discounts,
): void {
  const totals = new Float64Array(lower?.ngrams.size ?? 1);
  const freed = new Float64Array(totals.length);
  const taken = (n: number) => kept[n] ? discounts[Math.min(adjusted[n], 3)] : adjusted[n];
  for (let n = 0; n < ngrams.size; n++) {
    totals[ngrams.contexts[n]] += adjusted[n];
    freed[ngrams.contexts[n]] += taken(n);
  }
  // Unigrams back off to a uniform choice among all words but the start of a sentence.
  const uniform = lower ? 0 : 1 / (kept.reduce((sum, flag) => sum + flag, 0) - 1);
  for (let n = 0; n < ngrams.size; n++) {
    const context = ngrams.contexts[n];
    const shorter = lower ? lower.probabilities[ngrams.suffix(n)] : uniform;
    probabilities[n] = (adjusted[n] - taken(n) + freed[context] * shorter) / totals[context];
  }
  if (!lower) probabilities[SENTENCE_START] = 1;
  else {
    lower.backoffs = new Float32Array(totals.length)
      .map((_, context) => totals[context] > 0 ? freed[context] / totals[context] : 1);
  }
}
