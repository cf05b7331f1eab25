/** Files of lines that a stage writes for itself, and reads without waiting. */
import { ScratchFile } from "./scratch_file.ts";

const BLOCK_CHARACTERS = 1 << 17;

/** Whole lines or records, as a range of a file's bytes. */
export interface Block {
  path: string;
  offset: number;
  length: number;
}

export class LineWriter implements Disposable {
  /** The number of lines. */
  length = 0;
  readonly #file: ScratchFile;
  readonly #blocks: Block[] = [];
  #held = "";

  constructor(readonly path: string) {
    this.#file = new ScratchFile(path, "write");
  }

  push(line: string): void {
    this.length++;
    this.#held += `${line}\n`;
    if (this.#held.length >= BLOCK_CHARACTERS) this.finish();
  }

  /** Writes what is still in memory, and says where all lines are. */
  finish(): Block[] {
    const bytes = new TextEncoder().encode(this.#held), { path } = this;
    this.#held = "";
    if (bytes.length > 0) {
      this.#blocks.push({ path, offset: this.#file.append(bytes), length: bytes.length });
    }
    return this.#blocks;
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function readBlock({ path, offset, length }: Block): string[] {
  using file = new ScratchFile(path, "read");
  const bytes = new Uint8Array(length), lines: string[] = [];
  file.read(offset, bytes);
  // Each is decoded alone, since a piece of a string keeps all of it alive.
  for (let start = 0, end; start < length; start = end + 1) {
    lines.push(decoder.decode(bytes.subarray(start, end = bytes.indexOf(10, start))));
  }
  return lines;
}

export function* linesOf(blocks: Block[]): Generator<string> {
  for (const block of blocks) yield* readBlock(block);
}
