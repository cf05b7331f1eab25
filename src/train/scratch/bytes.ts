import { grown } from "../../arrays.ts";

/** A growing run of bytes. Call `reserve` before writing. */
export class ByteWriter {
  bytes: Uint8Array = new Uint8Array(1024);
  length = 0;

  reserve(count: number): void {
    const needed = this.length + count;
    if (needed > this.bytes.length) this.bytes = grown(this.bytes, needed);
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  /** For short runs, where a loop is faster than `set` with a new view. */
  copy(from: Uint8Array, start: number, end: number): void {
    const { bytes } = this;
    let at = this.length;
    for (let i = start; i < end; i++) bytes[at++] = from[i];
    this.length = at;
  }

  /** A whole number below 2^53, seven bits a byte. Only 0 gives a zero byte. */
  varint(value: number): void {
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) this.byte(value % 128 | 128);
    let rest = value | 0;
    for (; rest > 127; rest >>= 7) this.byte(rest & 127 | 128);
    this.byte(rest);
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

export class ByteReader {
  bytes: Uint8Array = new Uint8Array(0);
  at = 0;

  varint(): number {
    let byte = this.bytes[this.at++];
    let value = byte & 127;
    for (let scale = 128; byte > 127; scale *= 128) {
      byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
    }
    return value;
  }
}

export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let i = start; i < end; i++) {
    hash = Math.imul(hash ^ bytes[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b);
}

/** Compares the `length` bytes at two places of one array. */
export function compareBytes(bytes: Uint8Array, first: number, second: number, length: number) {
  for (let i = 0; i < length; i++) {
    const difference = bytes[first + i] - bytes[second + i];
    if (difference !== 0) return difference;
  }
  return 0;
}
