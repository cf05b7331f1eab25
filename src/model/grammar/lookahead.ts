/**
 * Lets a parser give up early on rules that want a word which the rest of the sentence lacks; most
 * dotted rules of a labelled grammar end that way. A set of rules *needs* a set of words, one from
 * each rule, and can match only if one of them lies ahead. Both sets are 32-bit filters.
 */

/** Met by any words ahead, even none. */
export const NO_NEED = 1;

export function needBit(word: number): number {
  return 2 << (Math.imul(word, 0x85ebca6b) >>> 16) % 31;
}

/** Roughly how likely a word's bit is to be set ahead, given its share of the grammar's symbols. */
export function chanceAhead(share: number): number {
  const wordsAhead = 6;
  return wordsAhead * (share + 1 / 31);
}

/** For each position, the filter of the words from there on. */
export function wordsAhead(words: Int32Array): Int32Array {
  const ahead = new Int32Array(words.length + 1).fill(NO_NEED);
  for (let i = words.length - 1; i >= 0; i--) ahead[i] = ahead[i + 1] | needBit(words[i]);
  return ahead;
}
