import { InputError } from "../../text/input_error.ts";
import { readLines, type ReadOptions } from "../../text/lines.ts";
import { readParallelLines } from "../../text/parallel_lines.ts";

/** Text as `translate` would be given it, and as it should come out. */
export interface DevelopmentSet {
  sources: string[];
  /** The lines of each reference file. */
  references: string[][];
}

export async function readDevelopmentSet(
  source: string,
  references: string[],
  options: ReadOptions = {},
): Promise<DevelopmentSet> {
  const sources = await readLines(source, options);
  const partner = { name: source, lines: sources.length };
  const set = { sources, references: await readParallelLines(references, partner, options) };
  const blank = [sources, ...set.references].findIndex((lines) => !lines.some((l) => l.trim()));
  if (blank < 0) return set;
  throw new InputError("has no text to tune on", { file: [source, ...references][blank] });
}
