import { Buffer } from "node:buffer";
import { type Chunks, concatenate, peek, refuse, UnreadableBytes } from "./byte_streams.ts";
import { InputError } from "./input_error.ts";

const UTF8_MARK = "\xef\xbb\xbf";
/** Never occurs in UTF-8, so it carries a decoding fault as far as the line that holds it. */
const INVALID_BYTE = Uint8Array.of(0xff);
const encoder = new TextEncoder();

/** Names that iconv and Python accept and the web's list of labels lacks. */
const ALIASES = new Map([
  ["latin-1", "latin1"],
  ["latin9", "iso-8859-15"],
  ["latin-9", "iso-8859-15"],
  ["macroman", "macintosh"],
  ["mac-roman", "macintosh"],
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["utf16", "utf-16"],
  ["utf-8-sig", "utf-8"],
]);

/** The standard name of an encoding. */
export function encodingNamed(label: string): string {
  try {
    return new TextDecoder(ALIASES.get(label.toLowerCase()) ?? label).encoding;
  } catch {
    throw new InputError(
      `unknown encoding "${label}"; examples are windows-1252, iso-8859-2, koi8-r, shift_jis and gbk`,
    );
  }
}

export function markedEncoding(head: string): string | undefined {
  if (head.startsWith(UTF8_MARK)) return "utf-8";
  if (head.startsWith("\xff\xfe\0\0") || head.startsWith("\0\0\xfe\xff")) return "utf-32";
  if (head.startsWith("\xff\xfe")) return "utf-16le";
  if (head.startsWith("\xfe\xff")) return "utf-16be";
}

/** Without a mark, UTF-16 shows in the zero halves of its spaces, line ends and Latin letters. */
export function unmarkedEncoding(head: string): string {
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) if (head[i] === "\0") zeros[i & 1]++;
  if (Math.max(...zeros) < 2 + 2 * Math.min(...zeros)) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

const TAR_MARK_AT = 257;

/** An archive of text is valid text itself, with its headers as part of the first line. */
async function* refusingTar(chunks: Chunks): Chunks {
  let isFirst = true;
  for await (const chunk of chunks) {
    const mark = isFirst &&
      String.fromCharCode(...chunk.subarray(TAR_MARK_AT - 1, TAR_MARK_AT + 5));
    if (mark === "\0ustar") throw new UnreadableBytes("is a tar archive; unpack it with tar xf");
    isFirst = false;
    yield chunk;
  }
}

/** Text as UTF-8 without a byte-order mark. A mark outranks `label`. UTF-8 passes unchecked. */
export async function* toUtf8(source: Chunks, label?: string): Chunks {
  const { head, chunks } = await peek(refusingTar(source));
  const encoding = markedEncoding(head) ?? (label ? encodingNamed(label) : unmarkedEncoding(head));
  if (encoding === "utf-32") yield* refuse(chunks, "is UTF-32; save it as UTF-8");
  else if (encoding === "utf-8") yield* skip(chunks, head.startsWith(UTF8_MARK) ? 3 : 0);
  else if (!encoding.startsWith("utf-16")) yield* fromLegacy(chunks, encoding);
  else yield* fromUtf16(skip(chunks, markedEncoding(head) ? 2 : 0), encoding === "utf-16be");
}

export function withoutUtf8Mark(bytes: Uint8Array): Uint8Array {
  return String.fromCharCode(...bytes.subarray(0, 3)) === UTF8_MARK ? bytes.subarray(3) : bytes;
}

async function* skip(chunks: Chunks, count: number): Chunks {
  for await (const chunk of chunks) {
    yield chunk.subarray(count);
    count = Math.max(0, count - chunk.length);
  }
}

async function* fromLegacy(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) {
    yield encodeMarking(decoder.decode(chunk, { stream: true }), /\ufffd/);
  }
  yield encodeMarking(decoder.decode(), /\ufffd/);
}

// Unlike TextDecoder, Buffer keeps a lone surrogate apart from a U+FFFD that the text really holds.
async function* fromUtf16(chunks: Chunks, bigEndian: boolean): Chunks {
  let rest: Uint8Array = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    let end = bytes.length & ~1;
    const endsInHighSurrogate = (bytes[end - (bigEndian ? 2 : 1)] & 0xfc) === 0xd8;
    if (endsInHighSurrogate) end -= 2;
    rest = bytes.subarray(end);
    const units = bytes.subarray(0, end);
    yield encodeMarking((bigEndian ? units.swap16() : units).toString("utf16le"), /\p{Cs}/u);
  }
  if (rest.length > 0) yield INVALID_BYTE;
}

function encodeMarking(text: string, fault: RegExp): Uint8Array {
  if (!fault.test(text)) return encoder.encode(text);
  const pieces = text.split(fault).flatMap((piece) => [INVALID_BYTE, encoder.encode(piece)]);
  return concatenate(pieces.slice(1));
}

const MAY_COMPOSE = /[\u0300-\uffff]/;
// Bounded, since sorting a run of marks takes quadratic time. The range is Hangul vowels and finals.
const LETTER_WITH_MARKS = /.[\p{M}\u1160-\u11ff]{1,30}/gsu;

/**
 * Joins letters with their accents as NFC does, but takes nothing apart: NFC splits some letters
 * (U+09DF, for one), which would then no longer match a model that has them whole.
 */
export function composeAccents(text: string): string {
  if (!MAY_COMPOSE.test(text)) return text;
  if (text.length < 4096 && text.normalize("NFC") === text) return text;
  return text.replace(LETTER_WITH_MARKS, (letter) => {
    const composed = letter.normalize("NFC");
    return composed.length <= letter.length ? composed : letter;
  });
}

const LINE_BREAKS = /[\t-\r]/, SPACE_RUN = /\s{2,}|[\t-\r]/g;

/** A side of a pair as training takes it. */
export function asLine(text: string = ""): string {
  return composeAccents((LINE_BREAKS.test(text) ? text.replace(SPACE_RUN, " ") : text).trim());
}
