/**
 * KenLM's probing structure keeps an n-gram as the 64-bit key `suffix * A xor (first word + 1) * B`,
 * where `suffix` is the key of the other words, or the number of the only one. This module finds
 * which pairs of such halves make a key of a table. JavaScript has no fast 64-bit integers, so every
 * value is a high and a low word.
 */
import { intList, powerOfTwoAtLeast } from "../../arrays.ts";

const SUFFIX_FACTOR = BigInt.asIntN(64, 8978948897894561157n);
const WORD_FACTOR = BigInt.asIntN(64, 17894857484156487943n);

/** Blocks of sorted halves touch so little of the filter that it stays in the nearest cache. */
const BLOCK = 256;

const wide = new BigInt64Array(1);
const narrow = new Int32Array(wide.buffer);

/** A list of halves of keys, each with the number of what it stands for. */
export class Halves {
  readonly high = intList();
  readonly low = intList();
  readonly owners = intList();

  get length(): number {
    return this.owners.length;
  }

  clear(): void {
    this.high.length = this.low.length = this.owners.length = 0;
  }

  addWord(word: number, owner: number): void {
    this.#add(0, word + 1, WORD_FACTOR, owner);
  }

  addSuffix(high: number, low: number, owner: number): void {
    this.#add(high, low, SUFFIX_FACTOR, owner);
  }

  /** Sorts by the high word. */
  sort(): void {
    const order = new BigUint64Array(this.length);
    const pairs = new Int32Array(order.buffer);
    for (let i = 0; i < this.length; i++) {
      pairs[2 * i] = i;
      pairs[2 * i + 1] = this.high.items[i];
    }
    order.sort();
    for (const { items } of [this.high, this.low, this.owners]) {
      const before = items.slice(0, this.length);
      for (let i = 0; i < before.length; i++) items[i] = before[pairs[2 * i]];
    }
  }

  #add(high: number, low: number, factor: bigint, owner: number): void {
    narrow[0] = low;
    narrow[1] = high;
    wide[0] = BigInt.asIntN(64, wide[0] * factor);
    this.low.push(narrow[0]);
    this.high.push(narrow[1]);
    this.owners.push(owner);
  }
}

export type MatchVisitor = (wordOwner: number, suffixOwner: number, entry: number) => void;

/** The keys of one of KenLM's tables, indexed by their top bits, which xor keeps together. */
export class KeySet {
  size = 0;
  #shift: number;
  /** One word for each bucket, with a bit set for each of its keys. */
  #filter: Int32Array;
  /** Open addressing, two slots for each bucket: high word, low word, and entry + 1. */
  #slots: Int32Array;

  /** `capacity` is at least the number of keys. */
  constructor(capacity: number) {
    const buckets = powerOfTwoAtLeast(Math.max(capacity, 2));
    this.#shift = Math.clz32(buckets) + 1;
    this.#filter = new Int32Array(buckets);
    this.#slots = new Int32Array(3 * 2 * buckets);
  }

  add(high: number, low: number, entry: number): void {
    const slots = this.#slots;
    let at = 3 * (high >>> (this.#shift - 1));
    while (slots[at + 2] !== 0) at = (at + 3) % slots.length;
    slots[at] = high;
    slots[at + 1] = low;
    slots[at + 2] = entry + 1;
    this.#filter[high >>> this.#shift] |= 1 << high;
    this.size++;
  }

  /** Visits each pair of halves that makes a key. The time is the product of the two lengths. */
  join(words: Halves, suffixes: Halves, visit: MatchVisitor): void {
    if (Math.min(words.length, suffixes.length) > BLOCK) {
      words.sort();
      suffixes.sort();
    }
    for (let block = 0; block < suffixes.length; block += BLOCK) {
      const end = Math.min(block + BLOCK, suffixes.length);
      for (let word = 0; word < words.length; word++) {
        this.#joinRow(words, word, suffixes, block, end, visit);
      }
    }
  }

  #joinRow(
    words: Halves,
    word: number,
    suffixes: Halves,
    start: number,
    end: number,
    visit: MatchVisitor,
  ): void {
    const wordHigh = words.high.items[word], highs = suffixes.high.items;
    for (let i = start; (i = this.#nextLikely(wordHigh, highs, i, end)) < end; i++) {
      const entry = this.#find(wordHigh ^ highs[i], words.low.items[word] ^ suffixes.low.items[i]);
      if (entry >= 0) visit(words.owners.items[word], suffixes.owners.items[i], entry);
    }
  }

  #nextLikely(wordHigh: number, highs: Int32Array, i: number, end: number): number {
    const filter = this.#filter, shift = this.#shift;
    for (; i < end; i++) {
      const high = wordHigh ^ highs[i];
      if (((filter[high >>> shift] >>> high) & 1) !== 0) break;
    }
    return i;
  }

  #find(high: number, low: number): number {
    const slots = this.#slots;
    let at = 3 * (high >>> (this.#shift - 1));
    while (slots[at + 2] !== 0 && (slots[at] !== high || slots[at + 1] !== low)) {
      at = at + 3 === slots.length ? 0 : at + 3;
    }
    return slots[at + 2] - 1;
  }
}
