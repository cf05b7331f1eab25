/**
 * Groups more records of a few integers than fit in memory. Each task writes its own into one file,
 * sorted by bucket, after a table of where each bucket starts. A later task reads a range of
 * buckets from all the files.
 */
import { grown, intList, type List } from "../../arrays.ts";
import type { Range } from "../shards/work.ts";
import { bytesOf, INT, ownName, ScratchFile } from "./scratch_file.ts";

export interface BucketFile {
  path: string;
  bytes: number;
}

/** The files of one kind of record. */
export interface Buckets {
  files: BucketFile[];
  /** Integers in a record. */
  width: number;
  count: number;
}

export function bytesIn({ files }: Buckets): number {
  return files.reduce((sum, { bytes }) => sum + bytes, 0);
}

export function removeBuckets({ files }: Buckets): void {
  for (const { path } of files) Deno.removeSync(path);
}

/** Writes one file after another from the same memory. */
export class BucketWriter {
  /** The records so far. `add` may replace both views. */
  ints: Int32Array = new Int32Array(1024);
  doubles: Float64Array = new Float64Array(this.ints.buffer);
  readonly #buckets: List<Int32Array> = intList();
  #sorted = new Int32Array(0);

  constructor(readonly width: number, readonly bucketCount: number) {}

  /** Returns where the new record starts in `ints`. */
  add(bucket: number): number {
    const at = this.#buckets.length * this.width;
    this.#buckets.push(bucket);
    if (at + this.width > this.ints.length) {
      this.ints = grown(this.ints, at + this.width);
      this.doubles = new Float64Array(this.ints.buffer);
    }
    return at;
  }

  /** Writes the records under a name of its own, each bucket's in the order of adding. */
  flush(prefix: string): BucketFile {
    const { ints, width } = this, { items: buckets, length } = this.#buckets;
    const starts = new Int32Array(this.bucketCount + 1);
    for (let i = 0; i < length; i++) starts[buckets[i] + 1] += width;
    for (let bucket = 0; bucket < this.bucketCount; bucket++) starts[bucket + 1] += starts[bucket];
    if (this.#sorted.length < length * width) this.#sorted = new Int32Array(ints.length);
    const sorted = this.#sorted, next = starts.slice();
    for (let i = 0, from = 0; i < length; i++) {
      for (let to = next[buckets[i]], end = next[buckets[i]] += width; to < end;) {
        sorted[to++] = ints[from++];
      }
    }
    this.#buckets.length = 0;
    using file = new ScratchFile(ownName(prefix), "write");
    file.append(bytesOf(starts));
    file.append(bytesOf(sorted.subarray(0, length * width)));
    return { path: file.path, bytes: file.length };
  }
}

/** Holds a range of buckets, and puts one of them at a time in view. */
export class BucketReader {
  /** The records of the bucket in view, file by file. */
  ints: Int32Array = new Int32Array(1024);
  doubles: Float64Array = new Float64Array(this.ints.buffer);
  length = 0;
  /** For each of them, the number of its file. */
  owners: Int32Array = new Int32Array(0);
  readonly #loaded = intList();
  /** For each file, where each bucket of the range starts in `#loaded`. */
  #starts: Int32Array[] = [];
  #first = 0;

  constructor(readonly buckets: Buckets) {}

  load({ from, to }: Range): void {
    const loaded = this.#loaded;
    loaded.length = 0;
    this.#first = from;
    this.#starts = this.buckets.files.map(({ path }) => {
      using file = new ScratchFile(path, "read");
      const starts = new Int32Array(to - from + 1);
      file.read(from * INT, bytesOf(starts));
      const [first] = starts, at = loaded.extend(starts[to - from] - first);
      file.read((this.buckets.count + 1 + first) * INT, bytesOf(loaded.view().subarray(at)));
      return starts.map((start) => start - first + at);
    });
  }

  moveTo(bucket: number): void {
    const { width } = this.buckets, loaded = this.#loaded.items, own = bucket - this.#first;
    const size = this.#starts.reduce((sum, starts) => sum + starts[own + 1] - starts[own], 0);
    if (size > this.ints.length) {
      this.ints = new Int32Array(2 * size);
      this.doubles = new Float64Array(this.ints.buffer);
    }
    this.length = size / width;
    if (this.length > this.owners.length) this.owners = new Int32Array(2 * this.length);
    const { ints, owners } = this;
    for (let file = 0, to = 0, record = 0; to < size; file++) {
      const starts = this.#starts[file], end = starts[own + 1];
      for (let at = starts[own]; at < end;) ints[to++] = loaded[at++];
      while (record * width < to) owners[record++] = file;
    }
  }
}
