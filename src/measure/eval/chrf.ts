// chrF (Popović 2015) with sacreBLEU's defaults: six orders of characters, no spaces, beta 2.
import type { Metric } from "./metric.ts";
import { NgramMatcher } from "./ngram_matcher.ts";
import { TOKENIZERS } from "./tokenize.ts";

const ORDER = 6;
const BETA_SQUARED = 4;

// The statistics: three runs, each with a count for each order.
const MATCHES = 0;
const IN_HYPOTHESIS = ORDER;
const IN_REFERENCE = 2 * ORDER;

function score(totals: ArrayLike<number>): number {
  let precision = 0, recall = 0, orders = 0;
  for (let n = 0; n < ORDER; n++) {
    if (totals[IN_HYPOTHESIS + n] === 0 || totals[IN_REFERENCE + n] === 0) continue;
    precision += totals[MATCHES + n] / totals[IN_HYPOTHESIS + n];
    recall += totals[MATCHES + n] / totals[IN_REFERENCE + n];
    orders++;
  }
  if (precision + recall === 0) return 0;
  precision /= orders;
  recall /= orders;
  return 100 * ((1 + BETA_SQUARED) * precision * recall / (BETA_SQUARED * precision + recall));
}

const characters = TOKENIZERS.char;

function compare(hypothesis: string[], reference: string[]): number[] {
  const statistics = new NgramMatcher([reference], ORDER).count(hypothesis);
  // An order that the reference is too short for does not count against the hypothesis.
  for (let n = 0; n < ORDER; n++) {
    statistics.push(reference.length > n ? Math.max(0, hypothesis.length - n) : 0);
  }
  for (let n = 0; n < ORDER; n++) statistics.push(Math.max(0, reference.length - n));
  return statistics;
}

/** Of several references, each sentence takes the one that scores it best. */
export const CHRF: Metric = {
  size: 3 * ORDER,
  score,
  measure: (line, references) =>
    references.map((reference) => compare(characters(line), characters(reference)))
      .reduce((best, next) => score(next) > score(best) ? next : best),
};
