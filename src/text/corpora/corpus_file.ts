/** A corpus file as a format reads it: its top at once, and the whole as a stream. */
import { Buffer, isUtf8 } from "node:buffer";
import { MIB } from "../../arrays.ts";
import { type Chunks, concatenate, decompress, fileChunks } from "../byte_streams.ts";
import { encodingNamed, toUtf8 } from "../encodings.ts";
import { InputError } from "../input_error.ts";
import { locateFault, MAX_LINE_BYTES, type ReadOptions, TOO_LONG, undecodable } from "../lines.ts";

/** Stands for bytes that are no text. Unicode keeps this code for such use. */
const UNDECODABLE = "\uffff";
const TOP_BYTES = MIB;

function decodeMarking(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  // A U+FFFD that the text really holds is no fault.
  return bytes.toString("latin1").split("\xef\xbf\xbd")
    .map((piece) => Buffer.from(piece, "latin1").toString().replaceAll("\ufffd", UNDECODABLE))
    .join("\ufffd");
}

async function* decode(chunks: Chunks, encoding?: string): AsyncGenerator<string> {
  let rest = Buffer.alloc(0);
  for await (const chunk of toUtf8(chunks, encoding)) {
    const bytes = Buffer.concat([rest, chunk]);
    // The last character may go on in the next chunk.
    let end = Math.max(0, bytes.length - 1);
    while (end > 0 && end > bytes.length - 4 && (bytes[end] & 0xc0) === 0x80) end--;
    rest = bytes.subarray(end);
    yield decodeMarking(bytes.subarray(0, end));
  }
  yield decodeMarking(rest);
}

async function* streamOf(chunks: Uint8Array[]): Chunks {
  yield* chunks;
}

export class CorpusFile {
  /** The first bytes, unpacked. */
  topBytes: Uint8Array = new Uint8Array(0);
  /** The same as text. */
  top = "";
  #encoding?: string;
  /** All of a pipe, which cannot be read again. */
  #held?: Uint8Array[];

  private constructor(readonly name: string, private readonly options: ReadOptions) {
    this.#encoding = options.encoding && encodingNamed(options.encoding);
  }

  static async open(name: string, options: ReadOptions): Promise<CorpusFile> {
    const file = new CorpusFile(name, options), first: Uint8Array[] = [];
    try {
      if (!(await Deno.stat(name)).isFile) file.#held = await Array.fromAsync(fileChunks(name));
      let length = 0;
      for await (const chunk of file.#chunks()) {
        first.push(chunk);
        if ((length += chunk.length) >= TOP_BYTES) break;
      }
      file.topBytes = concatenate(first);
      file.top = (await Array.fromAsync(decode(streamOf(first), file.#encoding))).join("");
    } catch (error) {
      throw locateFault(error, { file: name });
    }
    return file;
  }

  get encoding(): string {
    return this.#encoding ?? "utf-8";
  }

  /** Whether its top has characters beyond ASCII, and all in UTF-8, which is hardly ever chance. */
  get looksLikeUtf8(): boolean {
    const bytes = this.topBytes.subarray(0, this.topBytes.findLastIndex((byte) => byte < 128) + 1);
    return isUtf8(bytes) && bytes.some((byte) => byte > 127);
  }

  /** Takes the encoding that the file names. The user's outranks it, unless it is plainly wrong. */
  declare(label: string | undefined): void {
    // True UTF-16 shows in its bytes, and a converted file often keeps its old declaration.
    if (!label || /^(?:utf-?16|ucs-?2|unicode|(?:us-)?ascii)/i.test(label)) return;
    if (this.options.encoding && !(/^utf-?8$/i.test(label) && this.looksLikeUtf8)) return;
    try {
      this.#encoding = encodingNamed(label);
    } catch {
      const cause = `is in the unknown encoding "${label}"; convert it, or name one by --encoding`;
      throw new InputError(cause, { file: this.name });
    }
  }

  /** What is wrong with a piece of its text, if that had bytes which are no text. */
  faultIn(text: string): string | undefined {
    if (!text.includes(UNDECODABLE)) return undefined;
    return undecodable({ encoding: this.encoding === "utf-8" ? undefined : this.encoding });
  }

  /** Decodes bytes that the format has cut out itself. */
  decode(bytes: Uint8Array): string {
    return this.encoding === "utf-8"
      ? decodeMarking(Buffer.from(bytes))
      : new TextDecoder(this.encoding).decode(bytes).replaceAll("\ufffd", UNDECODABLE);
  }

  #chunks(): Chunks {
    return decompress(
      this.#held ? streamOf(this.#held) : fileChunks(this.name, this.options.meter),
    );
  }

  async *#located<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
    try {
      yield* items;
    } catch (error) {
      throw locateFault(error, { file: this.name });
    }
  }

  async bytes(): Promise<Uint8Array> {
    return concatenate(await Array.fromAsync(this.#located(this.#chunks())));
  }

  /** In pieces of any size. */
  text(): AsyncGenerator<string> {
    return this.#located(decode(this.#chunks(), this.#encoding));
  }

  /** Spreadsheets on the Mac can still end rows in CR alone. */
  get lineEnd(): string {
    const top = this.top.slice(0, 1 << 16);
    return top.split(/\r(?!\r*\n)/).length > top.split("\n").length ? "\r" : "\n";
  }

  /** In batches. A line keeps the CR of a CRLF. */
  async *lines(): AsyncGenerator<string[]> {
    const { lineEnd } = this;
    let rest = "", count = 0;
    for await (const text of this.text()) {
      const lines = (rest + text).split(lineEnd);
      rest = lines.pop()!;
      count += lines.length;
      if (rest.length > MAX_LINE_BYTES) {
        throw new InputError(TOO_LONG, { file: this.name, line: count + 1 });
      }
      yield lines;
    }
    if (rest !== "") yield [rest];
  }
}
