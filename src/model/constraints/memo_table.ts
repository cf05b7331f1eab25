// A slot is four keys and a value. The value is stored plus one, so that 0 marks a free slot.
const VALUE = 4, SLOT = 5;

export const ABSENT = -1;

/** A hash table from four integers to one that is not negative. Look-ups allocate nothing. */
export class MemoTable {
  #slots = new Int32Array(1024 * SLOT);
  #mask = 1023;
  #size = 0;

  /** A table that would outgrow `mostSlots` forgets everything instead. */
  constructor(readonly mostSlots: number = 1 << 18) {}

  get(a: number, b: number, c: number, d: number): number {
    return this.#slots[this.#find(a, b, c, d) + VALUE] - 1;
  }

  /** Stores a value under a key that is absent, and returns the value. */
  add(a: number, b: number, c: number, d: number, value: number): number {
    if (this.#size * 2 > this.#mask) this.#makeRoom();
    const slots = this.#slots, at = this.#find(a, b, c, d);
    slots[at] = a;
    slots[at + 1] = b;
    slots[at + 2] = c;
    slots[at + 3] = d;
    slots[at + VALUE] = value + 1;
    this.#size++;
    return value;
  }

  #find(a: number, b: number, c: number, d: number): number {
    const slots = this.#slots, mask = this.#mask;
    const hash = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35) ^
      Math.imul(d, 0x27d4eb2f);
    for (let slot = (hash ^ hash >>> 15) & mask;; slot = (slot + 1) & mask) {
      const at = slot * SLOT;
      if (slots[at + VALUE] === 0) return at;
      if (slots[at] === a && slots[at + 1] === b && slots[at + 2] === c && slots[at + 3] === d) {
        return at;
      }
    }
  }

  #makeRoom(): void {
    const old = this.#slots;
    this.#size = 0;
    if (this.#mask + 1 >= this.mostSlots) return void old.fill(0);
    this.#slots = new Int32Array(old.length * 2);
    this.#mask = this.#mask * 2 + 1;
    for (let at = 0; at < old.length; at += SLOT) {
      const value = old[at + VALUE] - 1;
      if (value !== ABSENT) this.add(old[at], old[at + 1], old[at + 2], old[at + 3], value);
    }
  }
}
