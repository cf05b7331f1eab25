/** Zip archives. A part that is not translated is copied packed, so it is never unpacked. */
import { Buffer } from "node:buffer";
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import { MIB } from "../../arrays.ts";
import { InputError } from "../input_error.ts";

/** What the parts that are read may unpack to, in all. */
export const MAX_UNPACKED_BYTES = 256 * MIB;

const END = "PK\x05\x06", END_64 = "PK\x06\x06", ENTRY = 0x02014b50, LOCAL = 0x04034b50;
const STORED = 0, DEFLATED = 8, ENCRYPTED = 1, UTF8_NAME = 0x800, IN_ZIP_64 = 0xffffffff;

/** Offsets in an entry of the directory. From Version to ExtraLength, a local header has the same. */
enum Entry {
  Version = 6,
  Flags = 8,
  Method = 10,
  Checksum = 16,
  PackedSize = 20,
  Size = 24,
  NameLength = 28,
  ExtraLength = 30,
  CommentLength = 32,
  Offset = 42,
  Name = 46,
}
enum Local {
  NameLength = 26,
  ExtraLength = 28,
  Name = 30,
}
enum End {
  CountOnDisk = 8,
  Count = 10,
  Size = 12,
  Offset = 16,
  Length = 22,
  OffsetIn64 = 48,
}

export interface Part {
  name: string;
  /** Its entry in the directory, up to the end of its name. */
  entry: Buffer;
  packed: Uint8Array;
  size: number;
}

/** The size, packed size and offset of an entry. Some programs put even small ones into Zip64's field. */
function measuresOf(entry: Buffer, extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) {
    at += 4 + extra.readUInt16LE(at + 2);
  }
  return [Entry.Size, Entry.PackedSize, Entry.Offset].map((field) => {
    const value = entry.readUInt32LE(field);
    return value === IN_ZIP_64 ? Number(extra.readBigUInt64LE((at += 8) - 4)) : value;
  });
}

function partsOf(bytes: Buffer): Part[] {
  const parts: Part[] = [], end = bytes.lastIndexOf(END);
  if (end < 0) throw new RangeError();
  let at = bytes.readUInt32LE(end + End.Offset), packedInAll = 0;
  if (at === IN_ZIP_64) at = bytes.readUInt32LE(bytes.lastIndexOf(END_64) + End.OffsetIn64);
  while (bytes.readUInt32LE(at) === ENTRY) {
    const entry = bytes.subarray(at, at += Entry.Name + bytes.readUInt16LE(at + Entry.NameLength));
    const extra = bytes.subarray(at, at += entry.readUInt16LE(Entry.ExtraLength));
    at += entry.readUInt16LE(Entry.CommentLength);
    const [size, packedSize, offset] = measuresOf(entry, extra);
    const start = offset + Local.Name + bytes.readUInt16LE(offset + Local.NameLength) +
      bytes.readUInt16LE(offset + Local.ExtraLength);
    // Parts that overlap would multiply when they are copied.
    packedInAll += packedSize;
    if (Math.max(start + packedSize, packedInAll) > bytes.length) throw new RangeError();
    const name = entry.subarray(Entry.Name).toString();
    parts.push({ name, entry, size, packed: bytes.subarray(start, start + packedSize) });
  }
  return parts;
}

export function readZip(bytes: Uint8Array, file: string): Part[] {
  try {
    return partsOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError("is not a zip archive; it may be cut short, or have a password", { file });
  }
}

/** Refuses by the sizes that the archive states, and then holds each part to its own. */
export function unpack(parts: Part[], file: string): Uint8Array[] {
  if (parts.reduce((sum, { size }) => sum + size, 0) > MAX_UNPACKED_BYTES) {
    const cause = `its text unpacks to more than the limit of ${MAX_UNPACKED_BYTES / MIB} MiB`;
    throw new InputError(cause, { file });
  }
  return parts.map(({ name, entry, packed, size }) => {
    try {
      const bytes = entry.readUInt16LE(Entry.Method) === STORED
        ? packed
        : inflateRawSync(packed, { maxOutputLength: size || 1 });
      if (crc32(bytes) === entry.readUInt32LE(Entry.Checksum)) return bytes;
    } catch { /* All faults get one message. */ }
    throw new InputError(`its part ${name} is damaged, encrypted or larger than it says`, { file });
  });
}

export function withContent({ name, entry: old }: Part, bytes: Uint8Array): Part {
  const entry = Buffer.from(old);
  entry.writeUInt16LE(DEFLATED, Entry.Method);
  entry.writeUInt32LE(crc32(bytes), Entry.Checksum);
  return { name, entry, size: bytes.length, packed: deflateRawSync(bytes) };
}

export function writeZip(parts: Part[]): Uint8Array {
  const body: Uint8Array[] = [], directory: Buffer[] = [];
  let offset = 0;
  for (const { entry: old, packed, size } of parts) {
    const entry = Buffer.from(old), signature = Buffer.alloc(4);
    entry.writeUInt16LE(20, Entry.Version);
    entry.writeUInt16LE(entry.readUInt16LE(Entry.Flags) & (ENCRYPTED | UTF8_NAME), Entry.Flags);
    entry.writeUInt32LE(packed.length, Entry.PackedSize);
    entry.writeUInt32LE(Math.min(size, IN_ZIP_64), Entry.Size);
    entry.writeUInt16LE(0, Entry.ExtraLength);
    entry.writeUInt16LE(0, Entry.CommentLength);
    entry.writeUInt32LE(offset, Entry.Offset);
    signature.writeUInt32LE(LOCAL);
    const name = entry.subarray(Entry.Name);
    body.push(signature, entry.subarray(Entry.Version, Entry.CommentLength), name, packed);
    directory.push(entry);
    offset += Local.Name + name.length + packed.length;
  }
  const entries = Buffer.concat(directory), end = Buffer.alloc(End.Length);
  end.write(END);
  end.writeUInt16LE(Math.min(parts.length, 0xffff), End.CountOnDisk);
  end.writeUInt16LE(Math.min(parts.length, 0xffff), End.Count);
  end.writeUInt32LE(entries.length, End.Size);
  end.writeUInt32LE(offset, End.Offset);
  return new Uint8Array(Buffer.concat([...body, entries, end]));
}
