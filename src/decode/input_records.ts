/** Gathers the lines of each tree of a stream. A bad tree spoils no other. */
import { type InputLine, readLines, type ReadOptions } from "../text/lines.ts";
import { openBrackets } from "../trees/penn.ts";
import { startsTree } from "./parsed_input.ts";
import type { InputFormat } from "./translation.ts";

export interface InputRecord extends InputLine {
  /** Where it starts, from 1. */
  line: number;
}

function joined(lines: InputRecord[]): InputRecord {
  const problem = lines.find(({ problem }) => problem)?.problem;
  return { text: lines.map(({ text }) => text).join("\n"), problem, line: lines[0].line };
}

/** A tree may go on over indented lines. Blank lines after such a tree only separate. */
async function* pennRecords(lines: AsyncIterable<InputRecord>): AsyncGenerator<InputRecord> {
  const pending: InputRecord[] = [];
  let open = 0, isIndented = false;
  for await (const line of lines) {
    if (pending.length > 0 && !/^[ \t)]/.test(line.text)) yield joined(pending.splice(0));
    if (pending.length > 0) isIndented = true;
    else if (isIndented && !line.problem && line.text.trim() === "") continue;
    else open = 0;
    if (pending.push(line) > 1 || startsTree(line.text)) open += openBrackets(line.text);
    if (open <= 0) yield joined(pending.splice(0));
  }
  if (pending.length > 0) yield joined(pending);
}

/** A blank line ends a sentence. Comments without words are no sentence. */
async function* conlluRecords(lines: AsyncIterable<InputRecord>): AsyncGenerator<InputRecord> {
  const pending: InputRecord[] = [];
  const hasWords = (): boolean => pending.some(({ text }) => !text.startsWith("#"));
  for await (const line of lines) {
    if (line.problem || line.text.trim() !== "") pending.push(line);
    else if (hasWords()) yield joined(pending.splice(0));
    else pending.length = 0;
  }
  if (hasWords()) yield joined(pending);
}

async function* numbered(batches: AsyncIterable<InputLine[]>): AsyncGenerator<InputRecord> {
  let line = 0;
  for await (const batch of batches) {
    for (const { text, problem } of batch) yield { text, problem, line: ++line };
  }
}

/** One record for each sentence. */
export function inputRecords(
  batches: AsyncIterable<InputLine[]>,
  format: InputFormat,
): AsyncGenerator<InputRecord> {
  const lines = numbered(batches);
  if (format === "text") return lines;
  return format === "penn" ? pennRecords(lines) : conlluRecords(lines);
}

/** The text of each sentence of a file, all of which must be readable. */
export async function readRecords(
  file: string,
  format: InputFormat,
  options: ReadOptions,
): Promise<string[]> {
  const lines = (await readLines(file, options)).map((text) => ({ text }));
  return await Array.fromAsync(
    inputRecords(ReadableStream.from([lines]), format),
    ({ text }) => text,
  );
}
