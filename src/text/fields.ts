import { grown } from "../arrays.ts";

const TAB = 9,
  CARRIAGE_RETURN = 13,
  SPACE = 32,
  PLUS = 43,
  MINUS = 45,
  POINT = 46,
  ZERO = 48,
  BAR = 124;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const decoder = new TextDecoder();

function isSpace(byte: number): boolean {
  return byte <= SPACE && (byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN));
}

function startsBars(bytes: Uint8Array, at: number, end: number): boolean {
  return bytes[at] === BAR && at + 2 < end && bytes[at + 1] === BAR && bytes[at + 2] === BAR;
}

function parseRareNumber(bytes: Uint8Array, start: number, end: number): number {
  const text = decoder.decode(bytes.slice(start, Math.min(end, start + 400)));
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return NUMBER.test(text) ? Number(text) : NaN;
}

/** The decimal number in `bytes[start..end)`, or NaN. Makes no string for the usual spellings. */
export function parseNumber(bytes: Uint8Array, start: number, end: number): number {
  const sign = bytes[start] === MINUS ? -1 : 1;
  let at = sign < 0 ? start + 1 : start;
  let value = 0, digits = 0, power = 0, afterPoint = false;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      value = value * 10 + digit;
      digits++;
      if (afterPoint) power--;
    } else if (bytes[at] === POINT && !afterPoint) afterPoint = true;
    else break;
  }
  if (at + 4 === end && (bytes[at] | 32) === 101) {
    const tens = bytes[at + 2] - ZERO, units = bytes[at + 3] - ZERO;
    const direction = bytes[at + 1] === MINUS ? -1 : bytes[at + 1] === PLUS ? 1 : 0;
    if (direction !== 0 && tens >= 0 && tens <= 9 && units >= 0 && units <= 9) {
      power += direction * (10 * tens + units);
      at = end;
    }
  }
  if (at < end || digits === 0 || digits > 20 || power < -22 || power > 22) {
    return parseRareNumber(bytes, start, end);
  }
  return sign * (power < 0 ? value / POWERS_OF_TEN[-power] : value * POWERS_OF_TEN[power]);
}

/** The tokens of one line of a model file, as byte ranges. Reused from line to line. */
export class LineTokens {
  bytes: Uint8Array = new Uint8Array(0);
  starts: Int32Array = new Int32Array(64);
  ends: Int32Array = new Int32Array(64);
  count = 0;

  /** Splits at ASCII white space, and with `atBars` also around each `|||`. */
  split(bytes: Uint8Array, start: number, end: number, atBars: boolean = false): void {
    let count = 0;
    for (let at = start; at < end; at++) {
      if (isSpace(bytes[at])) continue;
      if (count === this.starts.length) {
        this.starts = grown(this.starts, count + 1);
        this.ends = grown(this.ends, count + 1);
      }
      this.starts[count] = at;
      if (atBars && startsBars(bytes, at, end)) at += 3;
      else {
        do at++; while (at < end && !isSpace(bytes[at]) && !(atBars && startsBars(bytes, at, end)));
      }
      this.ends[count++] = at--;
    }
    this.bytes = bytes;
    this.count = count;
  }

  number(token: number): number {
    return parseNumber(this.bytes, this.starts[token], this.ends[token]);
  }

  text(token: number): string {
    return decoder.decode(this.bytes.slice(this.starts[token], this.ends[token]));
  }

  /** The first `|||` at or after `token`, or `count` if there is none. */
  fieldEnd(token: number): number {
    const { bytes, starts, ends, count } = this;
    for (; token < count; token++) {
      const at = starts[token];
      if (bytes[at] !== BAR || ends[token] !== at + 3) continue;
      if (bytes[at + 1] === BAR && bytes[at + 2] === BAR) return token;
    }
    return count;
  }
}
