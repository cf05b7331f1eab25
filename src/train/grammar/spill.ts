/**
 * Groups more records than fit in memory. Each record goes to one of 256 partitions on disk by the
 * hash of its group; a partition is then sorted in as many slices as memory asks for. Slices are
 * ranges of the hash, so the order of all records depends on neither threads nor memory.
 */
import { intList } from "../../arrays.ts";
import { ByteWriter, compareBytes } from "../scratch/bytes.ts";
import type { Block } from "../scratch/line_file.ts";
import { ownName, ScratchFile } from "../scratch/scratch_file.ts";
import { evenRanges, type Range } from "../shards/work.ts";

const PARTITIONS = 256;
const CHUNK_BYTES = 1 << 16;
/** The values of the hash's low bits, which order the records within a partition. */
const RANKS = 1 << 24;
/** Before each record: three bytes of rank and four of length. */
const HEADER = 7;

/** Whole records of one partition. */
export interface Chunk extends Block {
  partition: number;
}

/** The records of a partition with a rank from `from` up to `to`. */
export interface Slice extends Range {
  chunks: Chunk[];
}

export class SpillWriter extends ScratchFile {
  readonly #buffers = Array.from({ length: PARTITIONS }, () => new ByteWriter());
  readonly #chunks: Chunk[] = [];

  constructor(prefix: string) {
    super(ownName(prefix), "write");
  }

  add(groupHash: number, record: ByteWriter): void {
    const partition = groupHash >>> 24;
    const buffer = this.#buffers[partition];
    if (buffer.length + HEADER + record.length > CHUNK_BYTES) this.#flush(partition);
    buffer.reserve(HEADER + record.length);
    for (let shift = 0; shift < 24; shift += 8) buffer.byte(groupHash >> shift);
    for (let shift = 0; shift < 32; shift += 8) buffer.byte(record.length >> shift);
    buffer.copy(record.bytes, 0, record.length);
  }

  /** Writes what is still in memory, and says where everything is. */
  finish(): Chunk[] {
    for (let partition = 0; partition < PARTITIONS; partition++) this.#flush(partition);
    return this.#chunks;
  }

  #flush(partition: number): void {
    const buffer = this.#buffers[partition];
    if (buffer.length === 0) return;
    const offset = this.append(buffer.view());
    this.#chunks.push({ partition, path: this.path, offset, length: buffer.length });
    buffer.length = 0;
  }
}

/** Slices of about `maxBytes` at most that cover all records, in order. */
export function planSlices(chunks: Chunk[], maxBytes: number): Slice[] {
  const partitions = [...Map.groupBy(chunks, (chunk) => chunk.partition)];
  return partitions.sort(([a], [b]) => a - b).flatMap(([, chunks]) => {
    const count = Math.ceil(chunks.reduce((sum, chunk) => sum + chunk.length, 0) / maxBytes);
    return evenRanges(RANKS, count).map((ranks) => ({ chunks, ...ranks }));
  });
}

function threeBytes(bytes: Uint8Array, at: number): number {
  return bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16;
}

function rankOf(bytes: Uint8Array, start: number): number {
  return threeBytes(bytes, start - HEADER);
}

/** Where the record that starts at `start` ends. */
export function recordEnd(bytes: Uint8Array, start: number): number {
  return start + (threeBytes(bytes, start - 4) | bytes[start - 1] << 24);
}

/** Sorted records: where each starts in `bytes`. */
export interface SortedRecords {
  bytes: Uint8Array;
  starts: Int32Array;
}

/** Loads one slice after another into the same memory. */
export class SliceLoader {
  readonly #records = new ByteWriter();
  readonly #starts = intList();

  /** The records by rank, then by their bytes. They are valid until the next call. */
  load({ chunks, from, to }: Slice): SortedRecords {
    this.#records.length = this.#starts.length = 0;
    for (const [path, ofFile] of Map.groupBy(chunks, (chunk) => chunk.path)) {
      using file = new ScratchFile(path, "read");
      for (const chunk of ofFile) this.#read(file, chunk, from, to);
    }
    const starts = this.#starts.view();
    sortRecords(this.#records.bytes, starts);
    return { bytes: this.#records.bytes, starts };
  }

  #read(file: ScratchFile, { offset, length }: Chunk, from: number, to: number): void {
    const records = this.#records;
    records.reserve(length);
    const { bytes } = records;
    const chunkEnd = records.length + length;
    file.read(offset, bytes.subarray(records.length, chunkEnd));
    for (let at = records.length; at < chunkEnd;) {
      const rank = rankOf(bytes, at + HEADER);
      const end = recordEnd(bytes, at + HEADER);
      if (rank >= from && rank < to) {
        this.#starts.push(records.length + HEADER);
        if (at === records.length) records.length = end;
        else records.copy(bytes, at, end);
      }
      at = end;
    }
  }
}

/** Sorts natively by rank first, so that only records of one rank meet the slower comparison. */
function sortRecords(bytes: Uint8Array, starts: Int32Array): void {
  const keys = new BigUint64Array(starts.length);
  const halves = new Int32Array(keys.buffer);
  for (let i = 0; i < starts.length; i++) {
    halves[2 * i] = starts[i];
    halves[2 * i + 1] = rankOf(bytes, starts[i]);
  }
  keys.sort();
  const byBytes = (a: number, b: number): number =>
    compareBytes(bytes, a, b, Math.min(recordEnd(bytes, a) - a, recordEnd(bytes, b) - b));
  for (let first = 0, end = 0; first < starts.length; first = end) {
    const rank = halves[2 * first + 1];
    for (; end < starts.length && halves[2 * end + 1] === rank; end++) {
      starts[end] = halves[2 * end];
    }
    if (end - first > 1) starts.subarray(first, end).sort(byBytes);
  }
}
