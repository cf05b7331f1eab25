/**
 * Two polynomial hashes of a row of symbols. Those of a sentence's beginnings give that of any span
 * at once, so a rule costs the same whatever its length.
 */
import { MAX_WORDS } from "../rule.ts";
import { TAG } from "./records.ts";

const HIGH_BASE = 0x9e3779b1 | 0, LOW_BASE = 0x2c1b3c6d;
const LOW_MASK = ~TAG;

/** Both bases to each power, side by side. */
const POWERS = new Int32Array(2 * (2 * MAX_WORDS + 1)).fill(1);
for (let at = 2; at < POWERS.length; at++) {
  POWERS[at] = Math.imul(POWERS[at - 2], at & 1 ? LOW_BASE : HIGH_BASE);
}

function scramble(value: number, factor: number): number {
  value = Math.imul(value ^ value >>> 16 ^ 0x5bd1e995, factor);
  value = Math.imul(value ^ value >>> 13, 0xc2b2ae35);
  return value ^ value >>> 16;
}

export class SideHash {
  readonly #beginnings = new Int32Array(POWERS.length);
  #high = 0;
  #low = 0;

  /** Takes the symbols that spans refer to. */
  over(symbols: Int32Array, length: number): void {
    const beginnings = this.#beginnings;
    this.begin();
    for (let at = 0; at < length; at++) {
      this.symbol(symbols[at]);
      beginnings[2 * at + 2] = this.#high;
      beginnings[2 * at + 3] = this.#low;
    }
  }

  begin(): void {
    this.#high = this.#low = 0;
  }

  symbol(symbol: number): void {
    this.#high = Math.imul(this.#high, HIGH_BASE) + scramble(symbol, 0x85ebca6b) | 0;
    this.#low = Math.imul(this.#low, LOW_BASE) + scramble(symbol, 0x27d4eb2f) | 0;
  }

  span(start: number, end: number): void {
    const beginnings = this.#beginnings, power = 2 * (end - start);
    this.#high =
      Math.imul(this.#high - beginnings[2 * start], POWERS[power]) + beginnings[2 * end] | 0;
    this.#low = Math.imul(this.#low - beginnings[2 * start + 1], POWERS[power + 1]) +
        beginnings[2 * end + 1] | 0;
  }

  /** Writes two integers, with the tag in the second. */
  write(ints: Int32Array, at: number, tag: number): void {
    ints[at] = this.#high ^ this.#high >>> 16;
    ints[at + 1] = this.#low & LOW_MASK | tag;
  }
}
