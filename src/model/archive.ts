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

const MAGIC = new TextEncoder().encode("chartloom model\n");
const PREAMBLE_SIZE = MAGIC.length + 12;
const ARRAY_TYPES = { Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array };
/** One read or write moves at most this much. */
const CHUNK_SIZE = 2 ** 26;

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

/** Reads into shared memory. Refuses a file that is cut short, damaged or beyond `newestVersion`. */
export function readArchive(file: string, newestVersion: number): Archive {
  try {
    using input = Deno.openSync(file);
    return new ArchiveReader(input, file).read(newestVersion);
  } catch (error) {
    throw fileError(error, file);
  }
}

class ArchiveReader {
  #remaining: number;

  constructor(readonly input: Deno.FsFile, readonly file: string) {
    this.#remaining = input.statSync().size;
  }

  read(newestVersion: number): Archive {
    const preamble = this.#take(Uint8Array, PREAMBLE_SIZE);
    if (MAGIC.some((byte, i) => preamble[i] !== byte)) this.#refuse("is not a Chartloom model");
    const [version, headerLength, headerCrc] = new Uint32Array(preamble.buffer, MAGIC.length);
    if (version > newestVersion) {
      throw new InputError(
        `has format version ${version}, and this Chartloom reads up to ${newestVersion}; upgrade it`,
        { file: this.file },
      );
    }
    if (version === 0) this.#refuse("is damaged (it has no format version)");
    const header = this.#take(Uint8Array, headerLength, headerCrc);
    const data: unknown = JSON.parse(
      new TextDecoder().decode(new Uint8Array(header)),
      (_, value: Partial<StoredArray & { $infinity: true }> | null) =>
        typeof value?.$array === "string"
          ? this.#take(ARRAY_TYPES[value.$array], value.length!, value.crc)
          : value?.$infinity === true
          ? Infinity
          : value,
    );
    if (this.#remaining > 0) this.#refuse("is damaged (it goes on after its end)");
    return { version, data };
  }

  #take(
    type: typeof ARRAY_TYPES[StoredArray["$array"]],
    length: number,
    crc?: number,
  ): NumberArray {
    this.#remaining -= length * type.BYTES_PER_ELEMENT;
    if (this.#remaining < 0) this.#refuse("is truncated");
    const array = sharedArray<NumberArray>(type, length);
    for (const chunk of chunksOf(array)) {
      for (let done = 0; done < chunk.length;) {
        done += this.input.readSync(chunk.subarray(done)) ?? this.#refuse("is truncated");
      }
    }
    if (crc !== undefined && checksum(array) !== crc) this.#refuse("is damaged (wrong checksum)");
    return array;
  }

  #refuse(cause: string): never {
    throw new InputError(`${cause}; copy or compile the model again`, { file: this.file });
  }
}
