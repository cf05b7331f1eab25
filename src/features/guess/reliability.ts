/** Whether a guess is worth more than the copy. A logistic model, learnt from the corpus, decides. */

export interface Reliability {
  /** By `Evidence`. */
  weights: Float32Array;
  /** By phrase of the dictionary, the logarithm of its commonest word's count. */
  phraseLogCounts: Float32Array;
}

export enum Evidence {
  Always,
  LogProbability,
  Distance,
  /** The known words beyond the first that the guess is made of. */
  Splits,
  /** How much commoner its translation is than the known word, as a logarithm. */
  Imbalance,
  /** Of the rarest of the known words. */
  LogCount,
  /** The letters of the unknown word, as a logarithm. A long word resembles no other by chance. */
  LogLength,
  Size,
}

/**
 * A wrong word misleads where a copy does not. A right guess matches the one reference only about
 * every other time, so below this chance of a match, a guess is more often wrong than right.
 */
const LEAST_CHANCE = 0.25;

export function chanceOf(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

export function chanceOfMatch(weights: ArrayLike<number>, evidence: number[]): number {
  return chanceOf(evidence.reduce((sum, value, i) => sum + weights[i] * value, 0));
}

export function beatsCopy({ weights }: Reliability, evidence: number[], nameOdds: number): boolean {
  return chanceOfMatch(weights, evidence) > Math.max(chanceOf(nameOdds), LEAST_CHANCE);
}
