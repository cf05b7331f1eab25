/** Gathers the lines of each sentence of a stream. A bad one spoils no other. */
import { type Segment, startsTestSet, TestSetReader } from "../../text/corpora/test_sets.ts";
import { type InputLine, readLines, type ReadOptions } from "../../text/lines.ts";
import { openBrackets } from "../../text/trees/penn.ts";
import type { InputFormat } from "../options.ts";
import { startsTree } from "./parsed_input.ts";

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

/** A blank line ends a sentence. Comments alone are one only if they say so. */
async function* conlluRecords(lines: AsyncIterable<InputRecord>): AsyncGenerator<InputRecord> {
  const pending: InputRecord[] = [];
  const isSentence = (): boolean =>
    pending.some(({ text }) => /^(?!#)|^#\s*(?:sent_id|text)\s*=/.test(text));
  for await (const line of lines) {
    if (line.problem || line.text.trim() !== "") pending.push(line);
    else if (isSentence()) yield joined(pending.splice(0));
    else pending.length = 0;
  }
  if (isSentence()) yield joined(pending);
}

/** A blank line ends a network, and one more is an empty one. */
async function* confusionRecords(lines: AsyncIterable<InputRecord>): AsyncGenerator<InputRecord> {
  const pending: InputRecord[] = [];
  for await (const line of lines) {
    if (line.problem || line.text.trim() !== "") pending.push(line);
    else yield pending.length > 0 ? joined(pending.splice(0)) : line;
  }
  if (pending.length > 0) yield joined(pending);
}

/** The lines, or the source's segments if they are a test set. */
async function* textRecords(lines: AsyncGenerator<InputRecord>): AsyncGenerator<InputRecord> {
  const head: InputRecord[] = [];
  let isTestSet: boolean | undefined;
  while (isTestSet === undefined) {
    const { value } = await lines.next();
    if (value) head.push(value);
    // A blank first line must be answered before the next is read.
    isTestSet = value && (head.length > 1 || value.text.trim() !== "")
      ? startsTestSet(value.text)
      : false;
  }
  if (!isTestSet) {
    yield* head;
    return yield* lines;
  }
  const reader = new TestSetReader();
  const take = (segments: Segment[]): InputRecord[] =>
    segments.filter(({ role = "source" }) => role === "source").map(({ text, line }) => ({
      text,
      line,
    }));
  for (const { text, line } of head) yield* take(reader.push(text, line));
  for await (const record of lines) {
    yield* record.problem ? [record] : take(reader.push(record.text, record.line));
  }
  yield* take(reader.end());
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
  if (format === "text") return textRecords(lines);
  if (format === "plf") return lines;
  if (format === "confusion") return confusionRecords(lines);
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
