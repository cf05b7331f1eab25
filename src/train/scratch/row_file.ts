import { intList, List } from "../../arrays.ts";
import { bytesOf, INT, ScratchFile } from "./scratch_file.ts";

/** Rows of integers on disk, one for each sentence, so that a corpus need not fit in memory. */
export interface RowFile {
  path: string;
  /** Where each row starts, and last where the file ends, counted in integers. */
  starts: Float64Array;
}

const BLOCK = 1 << 14;

export function rowCount({ starts }: RowFile): number {
  return starts.length - 1;
}

/** The integers in the rows from `from` up to `to`. */
export function lengthOf(
  { starts }: RowFile,
  from: number = 0,
  to: number = starts.length - 1,
): number {
  return starts[to] - starts[from];
}

/** Writes the rows that `produce` hands to its argument. */
export async function writeRows(
  path: string,
  produce: (add: (row: ArrayLike<number>) => void) => Promise<void>,
): Promise<RowFile> {
  using file = new ScratchFile(path, "write");
  const starts = new List<Float64Array>(new Float64Array(256));
  const block = intList();
  const flush = (): void => {
    file.append(bytesOf(block.view()));
    block.length = 0;
  };
  starts.push(0);
  await produce((row) => {
    const at = block.extend(row.length);
    block.items.set(row, at);
    starts.push(file.length / INT + block.length);
    if (block.length >= BLOCK) flush();
  });
  flush();
  return { path, starts: starts.share() };
}

/** Reads rows by number. Fast when the numbers rise. */
export class RowReader extends ScratchFile {
  #block = new Int32Array(0);
  #blockStart = 0;

  constructor(readonly rows: RowFile) {
    super(rows.path, "read");
  }

  /** Reads the rows from `from` on, end to end, until `into` is full. */
  readInto(from: number, into: Int32Array): void {
    this.read(this.rows.starts[from] * INT, bytesOf(into));
  }

  get(index: number): Int32Array {
    const { starts } = this.rows;
    const [start, end] = [starts[index], starts[index + 1]];
    if (start < this.#blockStart || end > this.#blockStart + this.#block.length) {
      this.#block = new Int32Array(Math.min(starts.at(-1)! - start, Math.max(BLOCK, end - start)));
      this.#blockStart = start;
      this.readInto(index, this.#block);
    }
    return this.#block.subarray(start - this.#blockStart, end - this.#blockStart);
  }
}
