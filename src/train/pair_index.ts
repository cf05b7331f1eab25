import { grown, intList, type List, sharedInts } from "../arrays.ts";

/** The arrays of a {@link PairIndex}. They are shared memory, so a worker reads them in place. */
export interface PairIndexData {
  /** Open addressing: a pair's number plus one, or zero for a free slot. */
  slots: Int32Array;
  /** The two members of each pair, side by side. */
  members: Int32Array;
  size: number;
}

/** Numbers pairs of integers from 0, in the order in which they first appear. */
export class PairIndex {
  constructor(
    readonly data: PairIndexData = { slots: sharedInts(1024), members: sharedInts(1024), size: 0 },
  ) {}

  get size(): number {
    return this.data.size;
  }

  first(pair: number): number {
    return this.data.members[2 * pair];
  }

  second(pair: number): number {
    return this.data.members[2 * pair + 1];
  }

  /** The pair's number, or -1. */
  find(first: number, second: number): number {
    return this.data.slots[this.#slot(first, second)] - 1;
  }

  intern(first: number, second: number): number {
    const { data } = this;
    const slot = this.#slot(first, second);
    if (data.slots[slot] !== 0) return data.slots[slot] - 1;
    const pair = data.size++;
    data.members[2 * pair] = first;
    data.members[2 * pair + 1] = second;
    data.slots[slot] = pair + 1;
    if (2 * data.size === data.slots.length) this.#grow();
    return pair;
  }

  #slot(first: number, second: number): number {
    const { slots, members } = this.data;
    const mask = slots.length - 1;
    const mixed = Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b);
    for (let slot = (mixed ^ (mixed >>> 15)) & mask;; slot = (slot + 1) & mask) {
      const at = 2 * (slots[slot] - 1);
      if (at < 0 || (members[at] === first && members[at + 1] === second)) return slot;
    }
  }

  #grow(): void {
    const { data } = this;
    data.members = grown(data.members, 2 * data.members.length);
    data.slots = sharedInts(2 * data.slots.length);
    for (let pair = 0; pair < data.size; pair++) {
      data.slots[this.#slot(this.first(pair), this.second(pair))] = pair + 1;
    }
  }
}

/** Also counts them. */
export class PairCounter extends PairIndex {
  /** By the pair's number. */
  readonly counts: List<Int32Array> = intList();

  add(first: number, second: number, amount: number = 1): void {
    const pair = this.intern(first, second);
    if (pair === this.counts.length) this.counts.push(0);
    this.counts.items[pair] += amount;
  }
}
