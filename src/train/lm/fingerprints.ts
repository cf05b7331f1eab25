import { intList } from "../../arrays.ts";
import { PairIndex } from "../pair_index.ts";

function fingerprint(line: string): [number, number] {
  let high = 1, low = 2;
  for (let at = 0; at < line.length; at++) {
    high = Math.imul(high ^ line.charCodeAt(at), 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul(low + high, 0x85ebca6b);
    low ^= low >>> 13;
  }
  return [high, low];
}

/** A set of lines that holds 64 bits of each, and not its text. */
export class Fingerprints {
  readonly #index = new PairIndex();
  readonly #isStruck = intList();

  add(line: string): void {
    if (this.#index.intern(...fingerprint(line)) === this.#isStruck.length) this.#isStruck.push(0);
  }

  strike(line: string): void {
    const number = this.#index.find(...fingerprint(line));
    if (number >= 0) this.#isStruck.items[number] = 1;
  }

  has(line: string): boolean {
    return this.#isStruck.items[this.#index.find(...fingerprint(line))] === 0;
  }
}
