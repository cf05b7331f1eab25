/** A document is written in the encoding that it came in, so that its other bytes stay. */
import { Buffer, isUtf8 } from "node:buffer";
import { cached } from "../../maps.ts";
import { encodingNamed, markedEncoding, unmarkedEncoding } from "../encodings.ts";
import { InputError, type Warn } from "../input_error.ts";
import { TOP_BYTES } from "./formats.ts";
import type { TextFormat } from "./segment.ts";

export interface Decoded {
  /** Without a byte-order mark. */
  text: string;
  encode(text: string, warn: Warn): Uint8Array;
}

const tables = new Map<string, Map<string, number[]>>();

/** The runtime only decodes legacy encodings, so each character of one or two bytes is tried. */
function bytesByCharacter(encoding: string): Map<string, number[]> {
  const decoder = new TextDecoder(encoding), table = new Map<string, number[]>();
  const learn = (...bytes: number[]): boolean => {
    const char = decoder.decode(Uint8Array.from(bytes));
    if (char.length !== 1 || char === "\ufffd") return false;
    if (!table.has(char)) table.set(char, bytes);
    return true;
  };
  for (let first = 0; first < 256; first++) {
    if (!learn(first)) { for (let second = 0x40; second < 256; second++) learn(first, second); }
  }
  return table;
}

/** Gives the first character that the encoding lacks, if the format cannot refer to it. */
function toLegacy(text: string, encoding: string, format: TextFormat): number[] | string {
  const table = cached(tables, encoding, () => bytesByCharacter(encoding)), bytes: number[] = [];
  for (const char of text) {
    if (!table.has(char) && !format.hasReferences) return char;
    bytes.push(...table.get(char) ?? Buffer.from(`&#${char.codePointAt(0)};`));
  }
  return bytes;
}

function declaringUtf8(text: string, { declaration }: TextFormat): string {
  if (!declaration) return text;
  return text.replace(declaration, (all, label) => all.slice(0, -label.length) + "UTF-8");
}

function lineOfFault(bytes: Uint8Array, encoding: string): number {
  return new TextDecoder(encoding).decode(bytes).split("\ufffd", 1)[0].split("\n").length;
}

/** A byte-order mark outranks `given`, and that outranks what the document declares. */
export function decodeDocument(
  bytes: Uint8Array,
  format: TextFormat,
  file: string,
  given?: string,
): Decoded {
  const top = Buffer.from(bytes.subarray(0, TOP_BYTES)).toString("latin1");
  const marked = markedEncoding(top), shown = marked ?? unmarkedEncoding(top);
  if (shown === "utf-32") throw new InputError("is UTF-32; save it as UTF-8", { file });
  let label = given ?? format.declaration?.exec(top)?.[1];
  // A converted file often keeps its old declaration, and other text is hardly ever UTF-8 by chance.
  const isStale = /^(?:utf-?16|charset)/i.test(label ?? "") ||
    (isUtf8(bytes) && bytes.some((byte) => byte > 127));
  if (!given && isStale) label = undefined;
  let encoding: string, whole: string;
  try {
    encoding = marked || shown !== "utf-8" ? shown : encodingNamed(label ?? shown);
  } catch (error) {
    throw new InputError((error as InputError).reason, { file });
  }
  try {
    whole = new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    const cause = `is not valid ${encoding.toUpperCase()}; name its encoding by --encoding`;
    throw new InputError(cause, { file, line: lineOfFault(bytes, encoding) });
  }
  const mark = marked ? "\ufeff" : "", source = whole.slice(mark.length);
  return {
    text: source,
    encode(text, warn) {
      if (text === source) return bytes;
      if (encoding === "utf-8") return new TextEncoder().encode(mark + text);
      if (encoding.startsWith("utf-16")) {
        const units = Buffer.from(mark + text, "utf16le");
        return new Uint8Array(encoding === "utf-16be" ? units.swap16() : units);
      }
      // The web reads ASCII and Latin-1 as Windows's larger set, which other programs do not.
      const beyond = /ascii/i.test(label!) ? /[^\0-\x7f]/gu : /[^\0-\xff]/gu;
      const isNarrow = encoding === "windows-1252" && !/1252/.test(label!) && !beyond.test(source);
      if (isNarrow && format.hasReferences) {
        text = text.replace(beyond, (char) => `&#${char.codePointAt(0)};`);
      }
      const legacy = (isNarrow && text.match(beyond)?.[0]) || toLegacy(text, encoding, format);
      if (typeof legacy !== "string") return Uint8Array.from(legacy);
      warn(`${file}: ${label} has no "${legacy}", so the translation is in UTF-8`);
      return new TextEncoder().encode(declaringUtf8(text, format));
    },
  };
}
