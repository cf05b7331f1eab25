// chrF (Popović 2015) with sacreBLEU's defaults: six orders of characters, no spaces, beta 2.
// With two orders of words as well, it is chrF++ (Popović 2017).
import type { Metric } from "./metric.ts";
import { NgramMatcher } from "./ngram_matcher.ts";
import { splitForChrf, TOKENIZERS } from "./tokenize.ts";

export const CHARACTER_ORDER = 6;
const BETA_SQUARED = 4;

// The statistics: these three counts for each order, the characters' first.
const MATCHES = 0, IN_HYPOTHESIS = 1, IN_REFERENCE = 2, COUNTS = 3;

function score(totals: ArrayLike<number>, size: number): number {
  let precision = 0, recall = 0, orders = 0;
  for (let at = 0; at < size; at += COUNTS) {
    if (totals[at + IN_HYPOTHESIS] === 0 || totals[at + IN_REFERENCE] === 0) continue;
    precision += totals[at + MATCHES] / totals[at + IN_HYPOTHESIS];
    recall += totals[at + MATCHES] / totals[at + IN_REFERENCE];
    orders++;
  }
  if (precision + recall === 0) return 0;
  precision /= orders;
  recall /= orders;
  return 100 * ((1 + BETA_SQUARED) * precision * recall / (BETA_SQUARED * precision + recall));
}

function compare(hypothesis: string[], reference: string[], order: number): number[] {
  return new NgramMatcher([reference], order).count(hypothesis).flatMap((matches, n) => [
    matches,
    // An order that the reference is too short for does not count against the hypothesis.
    reference.length > n ? Math.max(0, hypothesis.length - n) : 0,
    Math.max(0, reference.length - n),
  ]);
}

/** Of several references, each sentence takes the one that scores it best. */
export function chrf(wordOrder: number): Metric {
  const size = COUNTS * (CHARACTER_ORDER + wordOrder);
  const against = (line: string, reference: string): number[] => [
    ...compare(TOKENIZERS.char(line), TOKENIZERS.char(reference), CHARACTER_ORDER),
    ...wordOrder > 0 ? compare(splitForChrf(line), splitForChrf(reference), wordOrder) : [],
  ];
  return {
    size,
    score: (totals) => score(totals, size),
    measure: (line, references) =>
      references.map((reference) => against(line, reference))
        .reduce((best, next) => score(next, size) > score(best, size) ? next : best),
  };
}

export const CHRF: Metric = chrf(0);
