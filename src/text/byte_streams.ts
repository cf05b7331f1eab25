// deno-lint-ignore-file no-control-regex
import { Buffer } from "node:buffer";
import { basename } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGunzip, gunzipSync } from "node:zlib";
import { MIB } from "../arrays.ts";
import type { Meter } from "../progress.ts";

/** Bytes in pieces of any size. A piece is never written to again, so a reader may keep it. */
export type Chunks = AsyncIterable<Uint8Array>;

/** A fault in a stream of bytes. Whoever counts the lines turns it into an InputError. */
export class UnreadableBytes extends Error {}

const CHUNK_BYTES = MIB;
const GZIP_MAGIC = "\x1f\x8b";
const OTHER_COMPRESSORS = [
  { name: "bzip2", magic: /^BZh[1-9]1AY&SY/ },
  { name: "xz", magic: /^\xfd7zXZ/ },
  // pzstd begins with a skippable frame. Deno's own zstd silently loses what follows one.
  { name: "zstd", magic: /^(?:\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/ },
  { name: "lz4", magic: /^(?:\x04\x22\x4d|\x02\x21\x4c)\x18/ },
  { name: "7z", magic: /^7z\xbc\xaf/ },
  { name: "zip", magic: /^PK\x03\x04/ },
];

/** Reads front to back without seeking, so `path` may be a pipe. */
export async function* fileChunks(path: string, meter?: Meter): Chunks {
  using file = await Deno.open(path);
  const name = `reading ${basename(path)}`;
  const tick = meter?.(name, (await file.stat()).size / MIB || Infinity, "MiB");
  let buffer = new Uint8Array(1 << 16);
  for (let count, done = 0; (count = await file.read(buffer)) !== null; done += count) {
    tick?.(done / MIB);
    yield buffer.subarray(0, count);
    buffer = count < buffer.length ? buffer.subarray(count) : new Uint8Array(CHUNK_BYTES);
  }
}

/**
 * The first bytes of a stream, one character each, and the whole stream again. It waits for no more
 * than four bytes, and not even for those once a line is complete.
 */
export async function peek(source: Chunks): Promise<{ head: string; chunks: Chunks }> {
  const iterator = source[Symbol.asyncIterator]();
  const seen: Uint8Array[] = [];
  let head = "";
  while (head.length < 4 && !head.includes("\n")) {
    const { done, value } = await iterator.next();
    if (done) break;
    seen.push(value);
    head += String.fromCharCode(...value.subarray(0, 64));
  }
  async function* replay(): Chunks {
    try {
      yield seen.length === 1 ? seen[0] : concatenate(seen);
      for (let next; !(next = await iterator.next()).done;) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { head, chunks: replay() };
}

/** A stream that fails at once, having closed its source. */
export async function* refuse(source: Chunks, cause: string): Chunks {
  for await (const _ of source) break;
  yield* [];
  throw new UnreadableBytes(cause);
}

/** Undoes gzip, known by its first bytes whatever the file's name. */
export async function* decompress(source: Chunks): Chunks {
  const { head, chunks } = await peek(source);
  const other = OTHER_COMPRESSORS.find(({ magic }) => magic.test(head));
  if (other) yield* refuse(chunks, `is compressed with ${other.name}; unpack it, or use gzip`);
  else yield* head.startsWith(GZIP_MAGIC) ? gunzip(chunks) : chunks;
}

// node:zlib reads concatenated members, and with large chunks is faster than DecompressionStream.
async function* gunzip(source: Chunks): Chunks {
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure of either stream reaches the loop below.
  pipeline(Readable.from(source, { highWaterMark: 1 }), inflater, () => {});
  try {
    for await (const chunk of inflater) yield plainView(chunk);
  } catch (error) {
    throw gzipFault(error);
  }
}

/** The whole of a small plain or gzipped file. */
export function readSmallFile(path: string): Uint8Array {
  const bytes = Deno.readFileSync(path);
  if (String.fromCharCode(bytes[0], bytes[1]) !== GZIP_MAGIC) return bytes;
  try {
    return plainView(gunzipSync(bytes, { chunkSize: CHUNK_BYTES }));
  } catch (error) {
    throw gzipFault(error);
  }
}

function gzipFault(error: unknown): unknown {
  if (!(error instanceof Error && "code" in error && /^Z_/.test(`${error.code}`))) return error;
  const fault = error.code === "Z_BUF_ERROR" ? "cut short" : `damaged (${error.message})`;
  return new UnreadableBytes(`the gzip data is ${fault}; copy or compress the file again`);
}

export function concatenate(chunks: Uint8Array[]): Uint8Array {
  return plainView(Buffer.concat(chunks));
}

// Hot loops stay monomorphic if they never see a Buffer.
function plainView(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
