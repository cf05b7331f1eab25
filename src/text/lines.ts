import type { Meter } from "../progress.ts";
import {
  type Chunks,
  decompress,
  fileChunks,
  readSmallFile,
  UnreadableBytes,
} from "./byte_streams.ts";
import { composeAccents, encodingNamed, toUtf8, withoutUtf8Mark } from "./encodings.ts";
import { fileError } from "./files.ts";
import { InputError, type Location } from "./input_error.ts";
import { LineSplitter, type LineVisitor, MAX_LINE_BYTES } from "./line_splitter.ts";

export { type LineVisitor, MAX_LINE_BYTES };

/** Small batches of lines die young, which keeps the heap small on endless input. */
const BATCH_BYTES = 2048;

export interface ReadOptions {
  /** The label of a legacy encoding. UTF-8, or UTF-16 by its mark, if absent. */
  encoding?: string;
  /** Leaves decomposed accents as they are. */
  keepsAccents?: boolean;
  /** Receives the error for a line that is not valid text, which then counts as empty. */
  onUndecodable?: (error: InputError) => void;
  meter?: Meter;
}

/** A line of a stream. One that could not be read has no text and says why. */
export interface InputLine {
  text: string;
  /** Starts with the stream's name and the line's number. */
  problem?: string;
}

export const TOO_LONG = `the line is longer than the limit of ${MAX_LINE_BYTES >> 20} MiB`;
// It also drops the byte-order mark that joining two files leaves at the start of a line.
const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

function textBytes(source: Chunks, { encoding }: ReadOptions): Chunks {
  return toUtf8(decompress(source), encoding && encodingNamed(encoding));
}

/** Turns a failure to read bytes into an InputError. Other errors come back unchanged. */
export function locateFault(error: unknown, at: Location): unknown {
  if (error instanceof UnreadableBytes) return new InputError(error.message, at);
  return fileError(error, at.file);
}

/** Visits each line of a plain or gzipped file as UTF-8 bytes. Words of models keep their bytes. */
export function scanLines(
  path: string,
  visit: LineVisitor,
  options: ReadOptions = {},
): Promise<void> {
  return scanChunks(fileChunks(path, options.meter), path, visit, options);
}

/** `scanLines` for a file that is already open. */
export async function scanChunks(
  source: Chunks,
  file: string,
  visit: LineVisitor,
  options: ReadOptions = {},
): Promise<void> {
  const splitter = fileSplitter(file, visit);
  try {
    for await (const chunk of textBytes(source, options)) splitter.push(chunk);
    splitter.finish();
  } catch (error) {
    throw locateFault(error, { file, line: splitter.lines + 1 });
  }
}

/** `scanLines` for a small UTF-8 file, where the caller cannot wait. */
export function scanLinesSync(file: string, visit: LineVisitor): void {
  const splitter = fileSplitter(file, visit);
  try {
    if (!Deno.statSync(file).isFile) throw new InputError("is not a regular file", { file });
    splitter.push(withoutUtf8Mark(readSmallFile(file)));
    splitter.finish();
  } catch (error) {
    throw locateFault(error, { file });
  }
}

function fileSplitter(file: string, visit: LineVisitor): LineSplitter {
  return new LineSplitter(visit, (line) => {
    throw new InputError(TOO_LONG, { file, line });
  });
}

/** A line as clean text: accents composed, a lone CR a space. Undefined if it is not UTF-8. */
function cleanText(
  bytes: Uint8Array,
  start: number,
  end: number,
  options: ReadOptions,
): string | undefined {
  let text: string;
  try {
    text = strictUtf8.decode(bytes.subarray(start, end));
  } catch {
    return undefined;
  }
  if (text.includes("\r")) text = text.replaceAll("\r", " ");
  return options.keepsAccents ? text : composeAccents(text);
}

export function undecodable({ encoding }: ReadOptions): string {
  return encoding
    ? `the line is not valid ${encoding}; check the value of --encoding`
    : "the line is not valid UTF-8; save the file as UTF-8, or name its encoding, " +
      "as in --encoding windows-1252";
}

/** Takes a text line by line. Call `end` after the last. */
export interface LineReader {
  push(text: string, line: number): void;
  end?(): void;
}

type TextVisitor = (text: string, line: number) => void;

function asText(file: string, visit: TextVisitor, options: ReadOptions): LineVisitor {
  return (bytes, start, end, line) => {
    const text = cleanText(bytes, start, end, options);
    if (text === undefined) {
      const error = new InputError(undecodable(options), { file, line });
      if (!options.onUndecodable) throw error;
      options.onUndecodable(error);
    }
    visit(text ?? "", line);
  };
}

/** Visits each line of a text file as clean text, without holding the file in memory. */
export function scanText(
  path: string,
  visit: TextVisitor,
  options: ReadOptions = {},
): Promise<void> {
  return scanLines(path, asText(path, visit, options), options);
}

const LEGACY_DECLARATION = /^<\?xml[^>]*encoding=["']((?:iso-8859|windows)-\d+)["']/i;

/** Stops the reading of an XML file that names a legacy encoding, so that it can start again. */
class DeclaredEncoding extends Error {}

/** `scanText` for a file that may be XML, and name its own encoding. */
export async function scanXml(
  path: string,
  visit: TextVisitor,
  options: ReadOptions = {},
): Promise<void> {
  try {
    await scanText(path, (text, line) => {
      const declared = line === 1 && !options.encoding && LEGACY_DECLARATION.exec(text);
      if (declared) throw new DeclaredEncoding(declared[1]);
      visit(text, line);
    }, options);
  } catch (error) {
    if (!(error instanceof DeclaredEncoding)) throw error;
    await scanText(path, visit, { ...options, encoding: error.message });
  }
}

/** Every line of a text file. */
export async function readLines(path: string, options: ReadOptions = {}): Promise<string[]> {
  const lines: string[] = [];
  await scanText(path, (text) => lines.push(text), options);
  return lines;
}

export const STANDARD_INPUT = "standard input";

/** `scanText` for the standard input. */
export function scanStandardInput(visit: TextVisitor, options: ReadOptions = {}): Promise<void> {
  const visitBytes = asText(STANDARD_INPUT, visit, options);
  return scanChunks(Deno.stdin.readable, STANDARD_INPUT, visitBytes, options);
}

export async function readStandardInput(options: ReadOptions = {}): Promise<string[]> {
  const lines: string[] = [];
  await scanStandardInput((text) => lines.push(text), options);
  return lines;
}

/** The lines of a byte stream, in batches, each handed on as soon as it is complete. */
export async function* streamLines(
  source: ReadableStream<Uint8Array>,
  name: string,
  options: ReadOptions = {},
): AsyncGenerator<InputLine[]> {
  const batch: InputLine[] = [];
  const refuse = (line: number, cause: string) =>
    batch.push({ text: "", problem: `${name}:${line}: ${cause}` });
  const splitter = new LineSplitter((bytes, start, end, line) => {
    const text = cleanText(bytes, start, end, options);
    if (text === undefined) refuse(line, undecodable(options));
    else batch.push({ text });
  }, (line) => refuse(line, TOO_LONG));
  try {
    for await (const chunk of textBytes(source, options)) {
      for (let at = 0; at < chunk.length; at += BATCH_BYTES) {
        splitter.push(chunk.subarray(at, at + BATCH_BYTES));
        if (batch.length > 0) yield batch.splice(0);
      }
    }
    splitter.finish();
  } catch (error) {
    throw locateFault(error, { file: name, line: splitter.lines + 1 });
  }
  if (batch.length > 0) yield batch;
}

/** Splits tokenised text at runs of ASCII white space. */
export function splitTokens(text: string): string[] {
  return text.match(/[^ \t\r\n\f\v]+/g) ?? [];
}
