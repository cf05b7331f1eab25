/** Where things lie in KenLM's trie: one bit-packed array for each length above one. */
import { alignTo8, type KenlmFile, Structure } from "./kenlm_file.ts";

/** A probability, a back-off and a 64-bit pointer. */
export const UNIGRAM_BYTES = 16, UNIGRAM_POINTER = 8;

const QUANTISER_VERSION = 2, POINTER_ARRAY_VERSION = 0, MAX_QUANTISED_BITS = 25;

/** A field of a record, in bits. */
export interface Field {
  offset: number;
  bits: number;
  /** For a quantised weight, the byte offset of the floats that the field indexes. */
  bins?: number;
}

export interface Level {
  count: number;
  start: number;
  recordBits: number;
  word: Field;
  probability: Field;
  /** Has no bits at the highest order. */
  backoff: Field;
  /** The low bits of the index of the record's first extension in the next level. */
  pointer: Field;
  /** 64-bit entries: for each value of the pointers' high bits, the first record that has it. */
  highPointers: { start: number; count: number };
}

export interface TrieLayout {
  unigramsStart: number;
  /** Bigrams first. */
  levels: Level[];
  wordsStart: number;
}

type Weights = Pick<Level, "probability" | "backoff">;

function bitsFor(highest: number): number {
  return 32 - Math.clz32(highest);
}

export function trieLayout(file: KenlmFile): TrieLayout {
  const { counts, structure } = file;
  const wordBits = bitsFor(counts[0]);
  const afterWordHashes = file.bodyStart + 8 + 8 * counts[0];
  const isQuantised = structure === Structure.QuantisedTrie ||
    structure === Structure.QuantisedArrayTrie;
  const { weights, end: unigramsStart } = isQuantised
    ? quantisedWeights(file, afterWordHashes, wordBits)
    : { weights: plainWeights(counts.length, wordBits), end: afterWordHashes };
  let at = unigramsStart + (counts[0] + 2) * UNIGRAM_BYTES;
  const mostChopped = structure >= Structure.ArrayTrie && counts.length > 2
    ? readMostChopped(file, at)
    : undefined;
  const levels = weights.map(({ probability, backoff }, i): Level => {
    const count = counts[i + 1], nextCount = counts[i + 2];
    const pointer = { offset: wordBits + probability.bits + backoff.bits, bits: 0 };
    let highPointers = { start: at, count: 0 };
    if (nextCount !== undefined) pointer.bits = bitsFor(nextCount);
    if (nextCount !== undefined && mostChopped !== undefined) {
      pointer.bits -= choppedBits(count + 1, nextCount, mostChopped);
      highPointers = { start: alignTo8(at) + 8, count: (nextCount >> pointer.bits) + 1 };
      at += 8 * (1 + highPointers.count) + 7;
    }
    const start = at, recordBits = pointer.offset + pointer.bits;
    at += Math.ceil((count + 1) * recordBits / 8) + 8;
    const word = { offset: 0, bits: wordBits };
    return { count, start, recordBits, word, probability, backoff, pointer, highPointers };
  });
  return { unigramsStart, levels, wordsStart: at };
}

/** A probability is stored without its sign. */
function plainWeights(order: number, offset: number): Weights[] {
  return Array.from({ length: order - 1 }, (_, i) => ({
    probability: { offset, bits: 31 },
    backoff: { offset: offset + 31, bits: i + 2 < order ? 32 : 0 },
  }));
}

function quantisedWeights(
  file: KenlmFile,
  start: number,
  offset: number,
): { weights: Weights[]; end: number } {
  let end = file.require(start + 8);
  const [version, probabilityBits, backoffBits] = file.bytes.subarray(start, end);
  if (version !== QUANTISER_VERSION) file.refuse(`has version ${version} of KenLM's quantiser`);
  if ([probabilityBits, backoffBits].some((bits) => bits < 1 || bits > MAX_QUANTISED_BITS)) {
    file.damaged(start, "the quantiser's bit counts are out of range");
  }
  const binned = (offset: number, bits: number): Field => {
    const bins = end;
    end += 4 * 2 ** bits;
    return { offset, bits, bins };
  };
  const weights = file.counts.slice(2).map(() => ({
    probability: binned(offset + backoffBits, probabilityBits),
    backoff: binned(offset, backoffBits),
  }));
  weights.push({ probability: binned(offset, probabilityBits), backoff: { offset, bits: 0 } });
  return { weights, end };
}

function readMostChopped(file: KenlmFile, at: number): number {
  const [version, bits] = file.bytes.subarray(at, file.require(at + 2));
  if (version === POINTER_ARRAY_VERSION) return bits;
  file.refuse(`has version ${version} of KenLM's pointer compression`);
}

/** The file does not say how many high bits moved to the array: it is the number that saves most. */
function choppedBits(pointers: number, highest: number, most: number): number {
  const bits = bitsFor(highest);
  const cost = (chopped: number) => 64 * (highest >> (bits - chopped)) - pointers * chopped;
  let best = 0;
  for (let chopped = 1; chopped <= Math.min(bits, most); chopped++) {
    if (cost(chopped) < cost(best)) best = chopped;
  }
  return best;
}
