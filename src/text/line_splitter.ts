import { UnreadableBytes } from "./byte_streams.ts";

/** Sees one line as `bytes[start..end)`, without its ending. The bytes are valid only during the call. */
export type LineVisitor = (bytes: Uint8Array, start: number, end: number, line: number) => void;

/** The longest line that is read, in bytes of UTF-8. */
export const MAX_LINE_BYTES = 4 << 20;

const LF = 10;
const CR = 13;

/** Cuts chunks into lines. Only a line that straddles two chunks is copied. */
export class LineSplitter {
  /** How many lines have ended so far. */
  lines = 0;
  #held = new Uint8Array(1024);
  #heldLength = 0;
  #skipping = false;

  /** `tooLong` is called in place of `visit`, as soon as a line passes the limit. */
  constructor(readonly visit: LineVisitor, readonly tooLong: (line: number) => void) {}

  push(chunk: Uint8Array): void {
    const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
    let start = 0;
    for (let end; (end = findLineFeed(view, start, chunk.length)) >= 0; start = end + 1) {
      if (this.#heldLength === 0 && !this.#skipping) this.#emit(chunk, start, end);
      else {
        this.#hold(chunk.subarray(start, end));
        this.#release();
      }
    }
    this.#hold(chunk.subarray(start));
  }

  /** Hands on a last line that has no ending. */
  finish(): void {
    const last = this.#held.subarray(0, this.#heldLength);
    if (this.lines === 0 && last.at(-1) === CR && last.indexOf(CR) < last.length - 1) {
      throw new UnreadableBytes("every line ends in CR alone; convert it with: tr '\\r' '\\n'");
    }
    if (last.length > 0) this.#release();
  }

  #emit(bytes: Uint8Array, start: number, end: number): void {
    if (end > start && bytes[end - 1] === CR) end--;
    if (end - start > MAX_LINE_BYTES) this.tooLong(++this.lines);
    else this.visit(bytes, start, end, ++this.lines);
  }

  #hold(piece: Uint8Array): void {
    if (this.#skipping) return;
    const length = this.#heldLength + piece.length;
    // One byte more may be the CR of a CRLF.
    if (length > MAX_LINE_BYTES + 1) {
      this.#skipping = true;
      this.#heldLength = 0;
      return this.tooLong(this.lines + 1);
    }
    if (length >= this.#held.length) {
      const larger = new Uint8Array(2 * length);
      larger.set(this.#held);
      this.#held = larger;
    }
    this.#held.set(piece, this.#heldLength);
    this.#held[length] = LF;
    this.#heldLength = length;
  }

  #release(): void {
    if (this.#skipping) this.lines++;
    else this.#emit(this.#held, 0, this.#heldLength);
    this.#skipping = false;
    this.#heldLength = 0;
  }
}

/** Tests four bytes at a time, which is about twice as fast as `indexOf`. */
function findLineFeed(view: DataView, at: number, end: number): number {
  for (; at + 4 <= end; at += 4) {
    const zeroAtLineFeed = view.getInt32(at, true) ^ 0x0a0a0a0a;
    const found = ((zeroAtLineFeed - 0x01010101) | 0) & ~zeroAtLineFeed & 0x80808080;
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
  for (; at < end; at++) if (view.getUint8(at) === LF) return at;
  return -1;
}
