import { grown } from "../arrays.ts";

/** A binary max-heap of integers under numeric keys. */
export class Heap {
  size = 0;
  #keys: Float64Array = new Float64Array(32);
  #items: Int32Array = new Int32Array(32);

  get topKey(): number {
    return this.#keys[0];
  }

  push(key: number, item: number): void {
    if (this.size === this.#keys.length) {
      this.#keys = grown(this.#keys, 0);
      this.#items = grown(this.#items, 0);
    }
    const keys = this.#keys, items = this.#items;
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (keys[parent] >= key) break;
      keys[at] = keys[parent];
      items[at] = items[parent];
      at = parent;
    }
    keys[at] = key;
    items[at] = item;
  }

  pop(): number {
    const keys = this.#keys, items = this.#items, top = items[0];
    const size = --this.size, key = keys[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      // The last element is still in place, so the right child can be read without a test.
      child += Number(keys[child + 1] > keys[child]);
      if (key >= keys[child]) break;
      keys[at] = keys[child];
      items[at] = items[child];
      at = child;
    }
    keys[at] = key;
    items[at] = items[size];
    return top;
  }
}
