import type { KenlmFile } from "./kenlm_file.ts";
import {
  type Field,
  type Level,
  trieLayout,
  UNIGRAM_BYTES,
  UNIGRAM_POINTER,
} from "./kenlm_trie_layout.ts";
import type { NgramTable } from "./table.ts";

const floatBits = new Uint32Array(1);
const float = new Float32Array(floatBits.buffer);

/** Reads the records of one level. */
class Records {
  constructor(readonly file: KenlmFile, readonly level: Level) {}

  /** For each record, and one more, the index of its first extension in the next level. */
  pointers(): Uint32Array {
    const { count, pointer, highPointers } = this.level;
    const pointers = new Uint32Array(count + 1);
    const firstWith = (high: number) => this.file.uint64(highPointers.start + 8 * high);
    for (let record = 0, high = 0; record <= count; record++) {
      while (high + 1 < highPointers.count && firstWith(high + 1) <= record) high++;
      pointers[record] = (high << pointer.bits) + this.integer(record, pointer);
    }
    return pointers;
  }

  byteOf(record: number): number {
    return this.level.start + Math.floor(record * this.level.recordBits / 8);
  }

  integer(record: number, { offset, bits }: Field): number {
    if (bits === 0) return 0;
    const bit = record * this.level.recordBits + offset;
    const at = this.level.start + Math.floor(bit / 8), shift = bit & 7;
    const low = this.file.view.getUint32(at, true) >>> shift;
    const high = (this.file.bytes[at + 4] << 24) << (8 - shift);
    return ((low | high) << (32 - bits)) >>> (32 - bits);
  }

  weight(record: number, field: Field): number {
    const stored = this.integer(record, field);
    floatBits[0] = field.bins === undefined
      ? stored
      : this.file.view.getUint32(field.bins + 4 * stored, true);
    return float[0] < Infinity ? float[0] : this.file.weight(float[0], this.byteOf(record));
  }
}

/**
 * Reads a trie, plain, quantised or with compressed pointers. The trie runs from an n-gram's last
 * word to its first, so each record adds one word to the left of its parent.
 */
export function readKenlmTrie(file: KenlmFile): NgramTable {
  const { unigramsStart, levels, wordsStart } = trieLayout(file);
  const { builder, ids } = file.readUnigrams(wordsStart, unigramsStart, UNIGRAM_BYTES);
  const records = levels.map((level) => new Records(file, level));
  const unigramPointers = Uint32Array.from(
    { length: file.counts[0] + 1 },
    (_, word) => file.uint64(unigramsStart + word * UNIGRAM_BYTES + UNIGRAM_POINTER),
  );
  const pointers = [unigramPointers, ...records.slice(0, -1).map((level) => level.pointers())];
  pointers.forEach((into, depth) => checkPointers(into, records[depth]));

  // The table wants short n-grams first, so there is one walk for each length.
  const words = new Int32Array(file.counts.length);
  function walk(length: number, depth: number, parent: number): void {
    const here = records[depth], { level } = here;
    for (let record = pointers[depth][parent]; record < pointers[depth][parent + 1]; record++) {
      const word = here.integer(record, level.word);
      if (word >= ids.length) file.damaged(here.byteOf(record), "a word number is out of range");
      words[length - 2 - depth] = ids[word];
      if (depth + 2 < length) walk(length, depth + 1, record);
      else {
        const probability = -Math.abs(here.weight(record, level.probability));
        builder.addNgram(words, length, probability, here.weight(record, level.backoff));
      }
    }
  }
  for (let length = 2; length <= words.length; length++) {
    for (let word = 0; word < file.counts[0]; word++) {
      words[length - 1] = ids[word];
      walk(length, 0, word);
    }
  }
  return builder.finish(words.length);
}

function checkPointers(pointers: Uint32Array, { file, level }: Records): void {
  const ascend = pointers.every((pointer, i) =>
    i === 0 ? pointer === 0 : pointer >= pointers[i - 1]
  );
  if (ascend && pointers.at(-1) === level.count) return;
  file.damaged(level.start, "the pointers to the n-grams that start here are out of order");
}
