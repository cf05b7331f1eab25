import type { Warn } from "../../text/input_error.ts";
import { MARKERS, type Ngrams, SENTENCE_START } from "./counts.ts";

/** What is taken from an adjusted count of 0, 1, 2, and 3 or more. */
type Discounts = number[];

const FALLBACK_DISCOUNTS: Discounts = [0, 0.5, 1, 1.5];

/** The estimates for the n-grams of one order, as plain probabilities. */
export interface Level {
  ngrams: Ngrams;
  /** 0 for a word that pruning drops. */
  probabilities: Float32Array;
  /** Absent at the highest order. */
  backoffs?: Float32Array;
}

/**
 * Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998). The thresholds may not fall
 * from one order to the next, so that a kept n-gram's context and suffix are kept.
 */
export function estimateKneserNey(orders: Ngrams[], wordCounts: Int32Array, warn: Warn): Level[] {
  const estimated = orders.map(({ having }) => estimateDiscounts(having));
  const fallbacks = estimated.flatMap((discounts, at) => discounts ? [] : [at + 1]);
  if (fallbacks.length > 0) {
    warn(
      `the text is too small or too uniform to estimate discounts for order ` +
        `${fallbacks.join(", ")}; using the fallback discounts 0.5, 1 and 1.5`,
    );
  }
  const discounts = estimated.map((discounts) => discounts ?? FALLBACK_DISCOUNTS);
  const levels = [estimateUnigrams(orders[0], wordCounts, discounts[0])];
  let suffixes: Int32Array | undefined;
  for (let at = 1; at < orders.length; at++) {
    suffixes = findSuffixes(orders, at, suffixes);
    levels.push(interpolate(orders[at], levels[at - 1], suffixes, discounts[at]));
  }
  return levels;
}

function estimateDiscounts(having: Float64Array): Discounts | undefined {
  const y = having[1] / (having[1] + 2 * having[2]);
  const discounts = [1, 2, 3].map((k) => k - (k + 1) * y * having[k + 1] / having[k]);
  const usable = discounts.every((discount, at) => discount > 0 && discount <= at + 1);
  return usable ? [0, ...discounts] : undefined;
}

/** They back off to a uniform choice among all words but the start of a sentence. */
function estimateUnigrams(ngrams: Ngrams, counts: Int32Array, discounts: Discounts): Level {
  const adjusted = ngrams.adjusted.items;
  const isKept = (word: number): boolean =>
    word < MARKERS.length || counts[word] > ngrams.threshold;
  const taken = (word: number): number =>
    isKept(word) ? discounts[Math.min(adjusted[word], 3)] : adjusted[word];
  let total = 0, freed = 0, choices = -1;
  for (let word = 0; word < counts.length; word++) {
    total += adjusted[word];
    freed += taken(word);
    choices += Number(isKept(word));
  }
  const probabilities = new Float32Array(counts.length)
    .map((_, word) => isKept(word) ? (adjusted[word] - taken(word) + freed / choices) / total : 0);
  probabilities[SENTENCE_START] = 1;
  return { ngrams, probabilities };
}

/**
 * Each n-gram without its first word, as an n-gram of the order below, given the same for that
 * order.
 */
function findSuffixes(orders: Ngrams[], level: number, below?: Int32Array): Int32Array {
  const suffixes = orders[level].words.items.slice(0, orders[level].words.length);
  if (!below) return suffixes;
  const firsts = orders[level - 1].firstLonger.items, words = orders[level - 1].words.items;
  const shorterFirsts = orders[level - 2].firstLonger.items;
  for (let context = 0; context < below.length; context++) {
    for (let n = firsts[context]; n < firsts[context + 1]; n++) {
      let low = shorterFirsts[below[context]], high = shorterFirsts[below[context] + 1];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (words[middle] < suffixes[n]) low = middle + 1;
        else high = middle;
      }
      suffixes[n] = low;
    }
  }
  return suffixes;
}

/** Also sets the back-off weights of the order below. */
function interpolate(
  ngrams: Ngrams,
  lower: Level,
  suffixes: Int32Array,
  discounts: Discounts,
): Level {
  const adjusted = ngrams.adjusted.items, probabilities = new Float32Array(suffixes.length);
  const firsts = lower.ngrams.firstLonger.items, pruned = lower.ngrams.prunedLonger.items;
  const taken = (n: number): number => discounts[Math.min(adjusted[n], 3)];
  lower.backoffs = lower.probabilities.map((_, context) => {
    let total = pruned[context], freed = total;
    for (let n = firsts[context]; n < firsts[context + 1]; n++) {
      total += adjusted[n];
      freed += taken(n);
    }
    for (let n = firsts[context]; n < firsts[context + 1]; n++) {
      probabilities[n] = (adjusted[n] - taken(n) + freed * lower.probabilities[suffixes[n]]) /
        total;
    }
    return total > 0 ? freed / total : 1;
  });
  return { ngrams, probabilities };
}
