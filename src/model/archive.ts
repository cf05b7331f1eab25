/**
 * Stores a tree of plain data and typed arrays in one file whose arrays load with plain reads:
 *
 *   the magic line | version | header length | header CRC-32 | JSON header | the arrays' bytes
 *
 * Numbers are 32-bit little-endian. In the header each array is `{$array, length, crc}`, and the
 * arrays follow in that order. Infinity, which JSON lacks, is `{$infinity: true}`.
 */
import { crc32 } from "node:zlib";
import { type NumberArray, sharedArray } from "../arrays.ts";
import { fileError, writeAtomically } from "../text/files.ts";
import { InputError } from "../text/input_error.ts";
import { allocateTogether } from "./memories.ts";

const MAGIC = new TextEncoder().encode("chartloom model\n");
const PREAMBLE_SIZE = MAGIC.length + 12;
const ARRAY_TYPES = { Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array };
/** One read or write moves at most this much. */
const CHUNK_SIZE = 2 ** 23;
const MOST_READERS = 4;

interface StoredArray {
  $array: keyof typeof ARRAY_TYPES;
  length: number;
  crc: number;
}

function* chunksOf(array: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < array.byteLength; at += CHUNK_SIZE) {
    const length = Math.min(CHUNK_SIZE, array.byteLength - at);
    yield new Uint8Array(array.buffer, array.byteOffset + at, length);
  }
}

function checksum(array: ArrayBufferView): number {
  return chunksOf(array).reduce((crc, chunk) => crc32(chunk, crc), 0);
}

export async function writeArchive(
  file: string,
  version: number,
  data: unknown,
  signal?: AbortSignal,
): Promise<void> {
  const arrays: NumberArray[] = [];
  const header = new TextEncoder().encode(JSON.stringify(data, (_, value: unknown) => {
    if (value === Infinity) return { $infinity: true };
    if (value instanceof WebAssembly.Memory) return undefined;
    if (!ArrayBuffer.isView(value)) return value;
    const array = value as NumberArray;
    arrays.push(array);
    return { $array: array.constructor.name, length: array.length, crc: checksum(array) };
  }));
  const numbers = Uint32Array.of(version, header.length, checksum(header));
  await writeAtomically(
    file,
    [MAGIC, numbers, header, ...arrays].flatMap((a) => [...chunksOf(a)]),
    signal,
  );
}

export interface Archive {
  version: number;
  data: unknown;
}

/** Given the data with a stand-in for each array, names those that are to share a WebAssembly memory. */
export type Grouping = (archive: Archive) => unknown[][];

/**
 * Reads into shared memory. Refuses a file that is cut short, damaged or beyond `newestVersion`.
 */
export async function readArchive(
  file: string,
  newestVersion: number,
  group?: Grouping,
): Promise<Archive> {
  try {
    using input = Deno.openSync(file);
    return await new ArchiveReader(input, file).read(newestVersion, group);
  } catch (error) {
    throw fileError(error, file);
  }
}

type Home = [buffer: ArrayBufferLike, offset: number];

interface Piece {
  offset: number;
  bytes: Uint8Array;
  /** The checksum of its array, which grows with each piece. */
  check: { sum: number; expected?: number };
  isRead?: boolean;
}

/**
 * Sums the pieces from `next` on that are read, while later ones still are. Returns the first that
 * is not.
 */
function addToChecks(pieces: Piece[], next: number): number {
  for (; pieces[next]?.isRead; next++) {
    const { bytes, check } = pieces[next];
    check.sum = crc32(bytes, check.sum);
  }
  return next;
}

class ArchiveReader {
  readonly #size: number;
  #offset = 0;
  /** What has its place in memory, and is still to be read and checked. */
  readonly #pieces: Piece[] = [];

  constructor(readonly input: Deno.FsFile, readonly file: string) {
    this.#size = input.statSync().size;
  }

  async read(newestVersion: number, group?: Grouping): Promise<Archive> {
    const preamble = this.#place(Uint8Array, PREAMBLE_SIZE);
    await this.#fill();
    if (MAGIC.some((byte, i) => preamble[i] !== byte)) this.#refuse("is not a Chartloom model");
    const [version, headerLength, headerCrc] = new Uint32Array(preamble.buffer, MAGIC.length);
    if (version > newestVersion) {
      throw new InputError(
        `has format version ${version}, and this Chartloom reads up to ${newestVersion}; upgrade it`,
        { file: this.file },
      );
    }
    if (version === 0) this.#refuse("is damaged (it has no format version)");
    const header = this.#place(Uint8Array, headerLength, headerCrc);
    await this.#fill();
    const text = new TextDecoder().decode(new Uint8Array(header)), stored: StoredArray[] = [];
    const parse = (revive: (array: StoredArray) => unknown): unknown =>
      JSON.parse(text, (_, value: Partial<StoredArray & { $infinity: true }> | null) => {
        if (typeof value?.$array === "string") return revive(value as StoredArray);
        return value?.$infinity === true ? Infinity : value;
      });
    const outline = parse((array) => (stored.push(array), array)),
      homes = new Map<StoredArray, Home>();
    const bytesOf = ({ $array, length }: StoredArray): number =>
      length * ARRAY_TYPES[$array].BYTES_PER_ELEMENT;
    if (stored.reduce((end, array) => end + bytesOf(array), this.#offset) > this.#size) {
      this.#refuse("is truncated");
    }
    for (const arrays of (group?.({ version, data: outline }) ?? []) as StoredArray[][]) {
      const { buffer, offsets } = allocateTogether(arrays.map(bytesOf));
      arrays.forEach((array, i) => homes.set(array, [buffer, offsets[i]]));
    }
    const data = parse(({ $array, length, crc }) =>
      this.#place(ARRAY_TYPES[$array], length, crc, homes.get(stored.shift()!))
    );
    if (this.#offset < this.#size) this.#refuse("is damaged (it goes on after its end)");
    await this.#fill();
    return { version, data };
  }

  #place(
    type: typeof ARRAY_TYPES[StoredArray["$array"]],
    length: number,
    crc?: number,
    home?: Home,
  ): NumberArray {
    if (this.#offset + length * type.BYTES_PER_ELEMENT > this.#size) this.#refuse("is truncated");
    const array: NumberArray = home
      ? Reflect.construct(type, [...home, length])
      : sharedArray<NumberArray>(type, length);
    const check = { sum: 0, expected: crc };
    for (const bytes of chunksOf(array)) {
      this.#pieces.push({ offset: this.#offset, bytes, check });
      this.#offset += bytes.length;
    }
    return array;
  }

  /** Most of the time goes into the first touch of fresh memory, which several cores do faster. */
  async #fill(): Promise<void> {
    using more = new DisposableStack();
    const count = Math.min(MOST_READERS, Math.ceil(this.#offset / CHUNK_SIZE));
    const inputs = [
      this.input,
      ...Array.from({ length: count - 1 }, () => more.use(Deno.openSync(this.file))),
    ];
    const pieces = this.#pieces.splice(0);
    let started = 0, checked = 0;
    await Promise.all(inputs.map(async (input) => {
      for (let piece; (piece = pieces[started++]); piece.isRead = true) {
        const { offset, bytes } = piece;
        input.seekSync(offset, Deno.SeekMode.Start);
        for (let done = 0; done < bytes.length;) {
          const reading = input.read(bytes.subarray(done));
          checked = addToChecks(pieces, checked);
          done += await reading ?? this.#refuse("is truncated");
        }
      }
    }));
    addToChecks(pieces, checked);
    if (pieces.some(({ check: { sum, expected = sum } }) => sum !== expected)) {
      this.#refuse("is damaged (wrong checksum)");
    }
  }

  #refuse(cause: string): never {
    throw new InputError(`${cause}; copy or compile the model again`, { file: this.file });
  }
}
