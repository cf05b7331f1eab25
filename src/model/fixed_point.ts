/**
 * The integer arithmetic that both scorers share; kernels/gpu/score.wgsl has the same. A rule's score
 * and a candidate's weighted LM corrections each stay within 2^30, so their sum fits 32 bits.
 */
import { LOG10_UNIT } from "./lm/table.ts";

export const LM_WEIGHT_BITS = 20;
const WEIGHT_UNIT = 2 ** LM_WEIGHT_BITS;
const MAX_RULE_SCORE = 2 ** 30 - 1;
/** A correction saturates here, at a log10 probability of 1024. */
export const MAX_CORRECTION = 2 ** 28;
/** And so does the sum of a candidate's weighted corrections. */
export const MAX_LM_SCORE = 2 ** 30 - 1;
const MAX_LM_FACTOR = 3.99;

/** The finest unit at which the largest rule score and the LM weights (per log10) stay in range. */
export function chooseUnit(largestRuleScore: number, lmWeights: number[]): number {
  const lmTotal = lmWeights.reduce((total, weight) => total + Math.abs(weight), 0);
  const most = Math.min(MAX_RULE_SCORE / largestRuleScore, MAX_LM_FACTOR * LOG10_UNIT / lmTotal);
  return 2 ** Math.min(Math.floor(Math.log2(most)), 60);
}

export function fixedLmWeight(weightPerLog10: number, unit: number): number {
  return Math.round(weightPerLog10 * unit / LOG10_UNIT * WEIGHT_UNIT);
}

/** A correction in LOG10_UNITs as a search score. The product is below 2^53, so it is exact. */
export function weighLm(correction: number, weight: number): number {
  const bounded = Math.min(Math.max(correction, -MAX_CORRECTION), MAX_CORRECTION);
  return Math.floor(bounded * weight / WEIGHT_UNIT) | 0;
}
