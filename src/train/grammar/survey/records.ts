import { powerOfTwoAtLeast } from "../../../arrays.ts";
/** The survey's records. A side of a rule is known by 56 bits of its hash, in two integers. */

export const BUCKETS = 4096;

export function bucketOf(highHash: number): number {
  return highHash >>> 20;
}

/** The bits of a side's low hash that hold something else. */
export const TAG = 255;

/** One rule in one sentence pair, in the bucket of its source side. */
export enum Sighting {
  SourceHigh,
  /** Its tag is the side's `SideKind`. */
  SourceLow,
  TargetHigh,
  /** Its tag tells the orders of the non-terminals apart. */
  TargetLow,
  Units,
  /** The number of its first occurrence there, among all of the shard. */
  Occurrence,
  Size,
}

/** A rule's count, or a part of it, in the bucket of its target side. */
export enum Share {
  TargetHigh,
  TargetLow,
  Units,
  Size,
}

export const MOST_UNITS = 2 ** 31 - 1;

/**
 * An occurrence that will stand for a kept rule: first in the bucket of its target side, then in
 * that of its shard. The `Units` are doubles, and the target's replace its hash.
 */
export enum Pick {
  TargetHigh = 0,
  /** Its tag is the rule's support. */
  TargetLow = 1,
  TargetUnits = 0,
  Shard = 2,
  Occurrence = 3,
  Units = 4,
  SourceUnits = 6,
  Size = 8,
}

/** Finds the first of the records that begin with the same integers. Those are hashes already. */
export class FirstRecords {
  /** A record's number plus one, or zero. */
  #slots = new Int32Array(0);
  #mask = 0;

  constructor(readonly width: number, readonly keyWidth: 2 | 4) {}

  /** Forgets all records, and makes room for so many. */
  reset(records: number): void {
    const size = powerOfTwoAtLeast(2 * records + 1);
    if (size > this.#slots.length) this.#slots = new Int32Array(size);
    else this.#slots.fill(0, 0, size);
    this.#mask = size - 1;
  }

  /** The number of the first record that was entered with this one's key, which may be its own. */
  enter(ints: Int32Array, record: number): number {
    const { width } = this, slots = this.#slots, at = record * width, isLong = this.keyWidth > 2;
    for (let slot = isLong ? ints[at] ^ ints[at + 2] : ints[at];; slot++) {
      const first = slots[slot & this.#mask] - 1, other = first * width;
      if (first < 0) {
        slots[slot & this.#mask] = record + 1;
        return record;
      }
      if (
        ints[other] === ints[at] && ints[other + 1] === ints[at + 1] &&
        (!isLong || (ints[other + 2] === ints[at + 2] && ints[other + 3] === ints[at + 3]))
      ) return first;
    }
  }

  /** The first record with a key of two integers, or -1. */
  find(ints: Int32Array, high: number, low: number): number {
    for (let slot = high;; slot++) {
      const first = this.#slots[slot & this.#mask] - 1, at = first * this.width;
      if (first < 0 || (ints[at] === high && ints[at + 1] === low)) return first;
    }
  }
}
