import { type Spell, type Taken, UsageError } from "../../options.ts";
import { type CorpusOptions, readCorpusFile } from "../../text/corpora/corpora.ts";
import { readReferences } from "../../text/corpora/test_sets.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { readRecords } from "../../translate/input/records.ts";
import type { InputFormat } from "../../translate/options.ts";
import type { DEVELOPMENT_OPTIONS } from "./options.ts";

/** Text as `translate` would be given it, and as it should come out. */
export interface DevelopmentSet {
  sources: string[];
  /** The lines of each reference file. */
  references: string[][];
}

interface DevelopmentFiles extends Taken<typeof DEVELOPMENT_OPTIONS>, CorpusOptions {
  /** How the source is written. As text, if absent. */
  inputFormat?: InputFormat;
}

async function readSides(files: DevelopmentFiles, warn: Warn): Promise<DevelopmentSet> {
  const { devCorpus, devSource, devTarget, inputFormat = "text" } = files;
  if (devCorpus) {
    const source: string[] = [], target: string[] = [];
    await readCorpusFile(devCorpus, files, { source, target }, warn);
    return { sources: source, references: [target] };
  }
  const sources = await readRecords(devSource!, inputFormat, files);
  const name = inputFormat === "text" ? devSource! : `${devSource} (a line for each tree)`;
  const { kept, references } = await readReferences(
    devTarget!,
    { name, lines: sources.length },
    files,
  );
  return { sources: kept.map((at) => sources[at]), references };
}

/** Nothing if no files are named. */
export async function readDevelopmentSet(
  files: DevelopmentFiles,
  warn: Warn = () => {},
): Promise<DevelopmentSet | undefined> {
  const { devCorpus, devSource, devTarget = [] } = files;
  if (!devCorpus && !devSource) return undefined;
  const set = await readSides(files, warn);
  const blank = [set.sources, ...set.references].findIndex((lines) => !lines.some((l) => l.trim()));
  if (blank < 0) return set;
  throw new InputError("has no text to tune on", {
    file: devCorpus ?? [devSource, ...devTarget][blank] ?? devTarget[0],
  });
}

export async function requireDevelopmentSet(
  files: DevelopmentFiles,
  spell: Spell,
  warn: Warn,
): Promise<DevelopmentSet> {
  const set = await readDevelopmentSet(files, warn);
  if (set) return set;
  throw new UsageError(
    `${spell("devSource")} and ${spell("devTarget")}, or ${spell("devCorpus")}, are required`,
  );
}
