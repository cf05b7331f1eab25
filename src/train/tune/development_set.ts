import { readRecords } from "../../decode/input_records.ts";
import type { InputFormat } from "../../decode/translation.ts";
import { type Spell, type Taken, UsageError } from "../../options.ts";
import { InputError } from "../../text/input_error.ts";
import type { ReadOptions } from "../../text/lines.ts";
import { readParallelLines } from "../../text/parallel_lines.ts";
import type { DEVELOPMENT_OPTIONS } from "./options.ts";

/** Text as `translate` would be given it, and as it should come out. */
export interface DevelopmentSet {
  sources: string[];
  /** The lines of each reference file. */
  references: string[][];
}

export interface DevelopmentFiles extends Taken<typeof DEVELOPMENT_OPTIONS>, ReadOptions {
  /** How the source is written. As text, if absent. */
  inputFormat?: InputFormat;
}

/** Nothing if no files are named. */
export async function readDevelopmentSet(
  files: DevelopmentFiles,
): Promise<DevelopmentSet | undefined> {
  const { devSource, devTarget, inputFormat = "text" } = files;
  if (!devSource || !devTarget) return undefined;
  const sources = await readRecords(devSource, inputFormat, files);
  const name = inputFormat === "text" ? devSource : `${devSource} (a line for each tree)`;
  const references = await readParallelLines(devTarget, { name, lines: sources.length }, files);
  const blank = [sources, ...references].findIndex((lines) => !lines.some((l) => l.trim()));
  if (blank < 0) return { sources, references };
  throw new InputError("has no text to tune on", { file: [devSource, ...devTarget][blank] });
}

export async function requireDevelopmentSet(
  files: DevelopmentFiles,
  spell: Spell,
): Promise<DevelopmentSet> {
  const set = await readDevelopmentSet(files);
  if (set) return set;
  throw new UsageError(`${spell("devSource")} and ${spell("devTarget")} are required`);
}
