/** gettext's compiled catalogues. Their tables point anywhere, so one is read whole. */
import { concatenate } from "../../byte_streams.ts";
import { InputError } from "../../input_error.ts";
import type { CorpusFormat } from "../format.ts";
import { catalogue, charsetOf, type Message } from "./catalogue.ts";

const MAGIC = 0x950412de, LAST_SEGMENT = 0xffffffff;

/** Where the header holds each number. The last five are there from minor revision 1 on. */
enum Header {
  Revision = 4,
  Count = 8,
  Originals = 12,
  Translations = 16,
  Segments = 32,
  VariableCount = 36,
  VariableOriginals = 40,
  VariableTranslations = 44,
}

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Each original with its translation. Throws a RangeError where the file points outside itself. */
function entriesOf(bytes: Uint8Array): Uint8Array[][] {
  const view = viewOf(bytes), isLittleEndian = view.getUint32(0, true) === MAGIC;
  const number = (at: number): number => view.getUint32(at, isLittleEndian);
  const slice = (start: number, length: number): Uint8Array => {
    if (start + length > bytes.length) throw new RangeError();
    return bytes.subarray(start, start + length);
  };
  const fixed = (table: Header, index: number): Uint8Array => {
    const at = number(table) + 8 * index;
    return slice(number(at + 4), number(at));
  };
  /** A string with parts that depend on the system, which a PO file writes as `%<PRIu64>`. */
  const variable = (table: Header, index: number): Uint8Array => {
    const parts: Uint8Array[] = [];
    let at = number(number(table) + 4 * index), start = number(at);
    for (at += 4;; start += number(at), at += 8) {
      parts.push(slice(start, number(at)));
      if (number(at + 4) === LAST_SEGMENT) return concatenate(parts).subarray(0, -1);
      const name = new TextDecoder().decode(fixed(Header.Segments, number(at + 4))).slice(0, -1);
      parts.push(new TextEncoder().encode(name === "I" ? name : `<${name}>`));
    }
  };
  const entries: Uint8Array[][] = [];
  for (let i = 0; i < number(Header.Count); i++) {
    entries.push([fixed(Header.Originals, i), fixed(Header.Translations, i)]);
  }
  const variableCount = number(Header.Revision) & 0xffff ? number(Header.VariableCount) : 0;
  for (let i = 0; i < variableCount; i++) {
    entries.push([variable(Header.VariableOriginals, i), variable(Header.VariableTranslations, i)]);
  }
  return entries;
}

export const MO: CorpusFormat = {
  name: "an MO file",
  recognizes: (_, bytes = new Uint8Array(0)) =>
    bytes.length >= 4 && [true, false].some((order) => viewOf(bytes).getUint32(0, order) === MAGIC),
  async open(file) {
    let entries: Uint8Array[][];
    try {
      entries = entriesOf(await file.bytes());
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new InputError("is an MO file that is damaged or cut short", { file: file.name });
    }
    const header = new TextDecoder().decode(entries.find(([key]) => key.length === 0)?.[1]);
    file.declare(charsetOf(header));
    const messageOf = ([key, value]: Uint8Array[], index: number): Message => {
      const [original, context] = file.decode(key).split("\x04").reverse();
      const translations = file.decode(value).split("\0");
      return { line: index + 1, context, originals: original.split("\0"), translations };
    };
    return catalogue(file, header, () => [entries.map(messageOf)]);
  },
};
