import { SentenceScorer } from "../../src/model/lm/sentence_scorer.ts";
import { lmWord, type NgramTable, SENTENCE_END } from "../../src/model/lm/table.ts";

/** Of words that start a sentence. */
export function log10Probability(table: NgramTable, words: number[]) {
  const scorer = new SentenceScorer(table);
  for (const word of words) scorer.add(word);
  return scorer.log10Probability;
}

export function scoreSentence(table: NgramTable, tokens: string[]) {
  return log10Probability(table, [...tokens.map((token) => lmWord(table, token)), SENTENCE_END]);
}
