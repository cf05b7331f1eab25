import { powerOfTwoAtLeast } from "../../../arrays.ts";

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
