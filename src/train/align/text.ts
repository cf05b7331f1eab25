import { sharedInts } from "../../arrays.ts";
import { lengthOf, type RowFile, RowReader } from "../scratch/row_file.ts";
import type { Range } from "../shards/work.ts";

/** The number, on either side, of the empty word that unaligned words come from. */
export const NULL_WORD = 0;

/** Sentences as word numbers, in shared memory. */
export interface Text {
  words: Int32Array;
  /** Where each sentence starts in `words`, and last the number of words. */
  starts: Int32Array;
  /** How often each word of the vocabulary occurs. */
  counts: Int32Array;
}

export function loadText(rows: RowFile, { from, to }: Range, vocabularySize: number): Text {
  const words = sharedInts(lengthOf(rows, from, to)), starts = sharedInts(to - from + 1);
  const counts = sharedInts(vocabularySize);
  using reader = new RowReader(rows);
  reader.readInto(from, words);
  for (let row = from; row <= to; row++) starts[row - from] = lengthOf(rows, from, row);
  for (let at = 0; at < words.length; at++) counts[words[at]]++;
  return { words, starts, counts };
}

/**
 * Where each word of a range begins among the range's occurrences, when those are sorted by word.
 */
export function firstOccurrences(counts: Int32Array, { from, to }: Range): Int32Array {
  const firsts = new Int32Array(to - from + 1);
  for (let word = from; word < to; word++) {
    firsts[word - from + 1] = firsts[word - from] + counts[word];
  }
  return firsts;
}
