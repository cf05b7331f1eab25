// BLEU (Papineni et al. 2002) with sacreBLEU's defaults: four orders and exponential smoothing.
import type { Metric, Objective } from "./metric.ts";
import { NgramMatcher } from "./ngram_matcher.ts";
import { type TokenizerName, TOKENIZERS } from "./tokenize.ts";

const ORDER = 4;

// The statistics: matches of each order, n-grams of each order, the reference's length.
const MATCHES = 0;
const NGRAMS = ORDER;
const HYPOTHESIS_LENGTH = NGRAMS;
export const REFERENCE_LENGTH = 2 * ORDER;

export const BLEU: Objective = {
  size: REFERENCE_LENGTH + 1,
  score(totals: ArrayLike<number>): number {
    if (totals[MATCHES] === 0 || totals[NGRAMS + ORDER - 1] === 0) return 0;
    return 100 * brevityPenalty(totals) * Math.sqrt(Math.sqrt(precisionProduct(totals, ORDER)));
  },
};

/** Leaves out the orders that the sentence is too short for, as sacreBLEU does for one sentence. */
export function sentenceBleu(statistics: ArrayLike<number>): number {
  if (statistics[MATCHES] === 0) return 0;
  const orders = Math.min(ORDER, statistics[HYPOTHESIS_LENGTH]);
  return 100 * brevityPenalty(statistics) * precisionProduct(statistics, orders) ** (1 / orders);
}

function precisionProduct(totals: ArrayLike<number>, orders: number): number {
  let product = 1;
  for (let n = 0, smoothed = 1; n < orders; n++) {
    product *= (totals[MATCHES + n] || (smoothed /= 2)) / totals[NGRAMS + n];
  }
  return product;
}

function brevityPenalty(totals: ArrayLike<number>): number {
  const length = totals[HYPOTHESIS_LENGTH];
  return length >= totals[REFERENCE_LENGTH] ? 1 : Math.exp(1 - totals[REFERENCE_LENGTH] / length);
}

/** Prepares one sentence's references, for measuring many hypotheses against them. */
export function bleuAgainst(references: string[][]): (tokens: readonly string[]) => number[] {
  const matcher = new NgramMatcher(references, ORDER);
  const lengths = references.map((tokens) => tokens.length).sort((a, b) => a - b);
  return (tokens) => {
    const statistics = matcher.count(tokens);
    for (let n = 0; n < ORDER; n++) statistics.push(Math.max(0, tokens.length - n));
    const distance = (length: number) => Math.abs(length - tokens.length);
    statistics.push(lengths.reduce((best, next) => distance(next) < distance(best) ? next : best));
    return statistics;
  };
}

export function bleu(tokenizer: TokenizerName): Metric {
  const split = TOKENIZERS[tokenizer];
  return {
    ...BLEU,
    measure: (line, references) => bleuAgainst(references.map(split))(split(line)),
  };
}

export interface BleuDetails {
  /** Per cent, unsmoothed, unigrams first. */
  precisions: number[];
  brevityPenalty: number;
  hypothesisLength: number;
  referenceLength: number;
}

export function bleuDetails(totals: ArrayLike<number>): BleuDetails {
  const precision = (n: number) => 100 * totals[MATCHES + n] / (totals[NGRAMS + n] || 1);
  return {
    precisions: Array.from({ length: ORDER }, (_, n) => precision(n)),
    brevityPenalty: brevityPenalty(totals),
    hypothesisLength: totals[HYPOTHESIS_LENGTH],
    referenceLength: totals[REFERENCE_LENGTH],
  };
}
