import { fileError } from "./files.ts";

/** Sees one line as `bytes[start..end)`, without its ending. The bytes are valid only during the call. */
export type LineVisitor = (bytes: Uint8Array, start: number, end: number, line: number) => void;

export interface ReadOptions {
  /** The label of a legacy encoding. UTF-8, or UTF-16 by its mark, if absent. */
  encoding?: string;
}

/** A line of a stream. One that could not be read has no text and says why. */
export interface InputLine {
  text: string;
  problem?: string;
}

async function openBytes(path: string): Promise<ReadableStream<Uint8Array>> {
  const file = await Deno.open(path);
  if (!path.endsWith(".gz")) return file.readable;
  return file.readable.pipeThrough(new DecompressionStream("gzip"));
}

/** Visits each line of a plain or gzipped file as UTF-8 bytes. Words of models keep their bytes. */
export async function scanLines(
  path: string,
  visit: LineVisitor,
  _options: ReadOptions = {},
): Promise<void> {
  let rest = new Uint8Array(0);
  let line = 0;
  try {
    for await (const chunk of await openBytes(path)) {
      const bytes = new Uint8Array(rest.length + chunk.length);
      bytes.set(rest);
      bytes.set(chunk, rest.length);
      let start = 0;
      for (let end; (end = bytes.indexOf(10, start)) >= 0; start = end + 1) {
        visit(bytes, start, bytes[end - 1] === 13 ? end - 1 : end, ++line);
      }
      rest = bytes.subarray(start);
    }
  } catch (error) {
    throw fileError(error, path);
  }
  if (rest.length > 0) visit(rest, 0, rest.length, ++line);
}

/** Every line of a text file. */
export async function readLines(path: string, options: ReadOptions = {}): Promise<string[]> {
  const decoder = new TextDecoder();
  const lines: string[] = [];
  await scanLines(
    path,
    (b, start, end) => lines.push(decoder.decode(b.subarray(start, end))),
    options,
  );
  return lines;
}

/** The lines of a byte stream, in batches, each handed on as soon as it is complete. */
export async function* streamLines(
  source: ReadableStream<Uint8Array>,
  _name: string,
  _options: ReadOptions = {},
): AsyncGenerator<InputLine[]> {
  const decoder = new TextDecoder();
  let rest = "";
  for await (const chunk of source) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split("\n");
    rest = lines.pop()!;
    yield lines.map((text) => ({ text }));
  }
  if (rest) yield [{ text: rest }];
}

/** Splits tokenised text at runs of ASCII white space. */
export function splitTokens(text: string): string[] {
  return text.match(/[^ \t\r\n\f\v]+/g) ?? [];
}
