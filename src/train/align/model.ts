import { type NumberedText, sentenceAt, sentenceCount } from "../numbered_text.ts";
import { PairIndex, type PairIndexData } from "../pair_index.ts";

/** The number, on either side, of the empty word that unaligned words come from. */
export const NULL_WORD = 0;

const INITIAL_TENSION = 4;

/** One direction of the model: each word of one side picks a word of the other, the given side. */
export interface Direction {
  /** For each pair of words, the probability of the picking word given the other. */
  probabilities: Float32Array;
  /** How strongly links are drawn to the diagonal. */
  tension: number;
}

/**
 * IBM Model 2 with a prior that favours the diagonal (Dyer, Chahuneau and Smith 2013), in both
 * directions. They share one index of word pairs, so one look-up serves both.
 */
export interface AlignmentModel {
  source: NumberedText;
  target: NumberedText;
  /** Each source word and target word that meet in a sentence pair. */
  pairs: PairIndexData;
  /** Target words pick source words. */
  forward: Direction;
  /** Source words pick target words. */
  backward: Direction;
}

/** A model in which all translations are equally likely. */
export function uniformModel(
  source: NumberedText,
  target: NumberedText,
  tension: number = INITIAL_TENSION,
): AlignmentModel {
  const pairs = new PairIndex();
  for (let word = 1; word < source.vocabularySize; word++) pairs.intern(word, NULL_WORD);
  for (let word = 1; word < target.vocabularySize; word++) pairs.intern(NULL_WORD, word);
  for (let sentence = 0; sentence < sentenceCount(source); sentence++) {
    const targetWords = sentenceAt(target, sentence);
    for (const sourceWord of sentenceAt(source, sentence)) {
      for (let j = 0; j < targetWords.length; j++) pairs.intern(sourceWord, targetWords[j]);
    }
  }
  const direction = (): Direction => ({
    probabilities: new Float32Array(new SharedArrayBuffer(4 * pairs.size)).fill(1),
    tension,
  });
  return { source, target, pairs: pairs.data, forward: direction(), backward: direction() };
}
