import { type Spell, type Taken, UsageError } from "../../options.ts";
import { openCorpus } from "../../text/corpora/corpora.ts";
import { readReferences } from "../../text/corpora/test_sets.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import { readRecords } from "../../translate/input/records.ts";
import type { InputFormat } from "../../translate/options.ts";
import { type CorpusFiles, readTop, reversal, topOf } from "../corpus/given_corpora.ts";
import { checkDevelopmentFiles, type DEVELOPMENT_OPTIONS } from "./options.ts";

/** Text as `translate` would be given it, and as it should come out. */
export interface DevelopmentSet {
  sources: string[];
  /** The lines of each reference file. */
  references: string[][];
}

/** With the corpora of the training, if any, whose direction it must have. */
interface DevelopmentFiles extends Taken<typeof DEVELOPMENT_OPTIONS>, CorpusFiles {
  /** How the source is written. As text, if absent. */
  inputFormat?: InputFormat;
  /** It has a tree for each line or unit, even one without a pair. */
  devSourceTrees?: string;
}

async function readOneFile(
  file: string,
  options: DevelopmentFiles,
  warn: Warn,
): Promise<DevelopmentSet> {
  const { pairs } = await openCorpus(file, options, warn);
  const kept = (await Array.fromAsync(pairs())).flat()
    .filter(({ source }) => source !== "" || options.devSourceTrees);
  return {
    sources: kept.map(({ source }) => source),
    references: [kept.map(({ target }) => target)],
  };
}

async function readSeparateFiles(
  [source, ...targets]: string[],
  options: DevelopmentFiles,
): Promise<DevelopmentSet> {
  const { inputFormat = "text" } = options;
  const sources = await readRecords(source, inputFormat, options);
  const name = inputFormat === "text" ? source : `${source} (a line for each sentence)`;
  const { kept, references } = await readReferences(
    targets,
    { name, lines: sources.length },
    options,
  );
  return { sources: kept.map((at) => sources[at]), references };
}

/** All files' sentences, end to end. Nothing if no files are named. */
export async function readDevelopmentSet(
  files: DevelopmentFiles,
  warn: Warn = () => {},
): Promise<DevelopmentSet | undefined> {
  const { devCorpus, devSource = [], devTarget = [] } = files;
  const groups = devCorpus?.map((file) => [file]) ??
    devSource.map((file, at) => [file, ...devSource.length > 1 ? [devTarget[at]] : devTarget]);
  if (groups.length === 0) return undefined;
  const training = await readTop(files);
  const options = { ...files, expected: training?.languages ?? files.expected };
  const sets: DevelopmentSet[] = [];
  for (const group of groups) {
    const set = devCorpus
      ? await readOneFile(group[0], options, warn)
      : await readSeparateFiles(group, options);
    const sides = [set.sources, ...set.references];
    const blank = sides.findIndex((lines) => !lines.some((line) => line.trim()));
    if (blank >= 0) {
      throw new InputError("has no text to tune on", { file: group[blank] ?? group.at(-1)! });
    }
    const warning = reversal(topOf(sides.slice(0, 2), options.expected ?? [], options), training);
    if (warning) warn(`${group[0]}: ${warning}`);
    sets.push(set);
  }
  // Where one file has fewer references than another, its first stands in.
  const most = Math.max(...sets.map(({ references }) => references.length));
  return {
    sources: sets.flatMap(({ sources }) => sources),
    references: Array.from(
      { length: most },
      (_, at) => sets.flatMap(({ references }) => references[at] ?? references[0]),
    ),
  };
}

export async function requireDevelopmentSet(
  files: DevelopmentFiles,
  spell: Spell,
  warn: Warn,
): Promise<DevelopmentSet> {
  checkDevelopmentFiles(files, spell);
  const set = await readDevelopmentSet(files, warn);
  if (set) return set;
  throw new UsageError(
    `${spell("devSource")} and ${spell("devTarget")}, or ${spell("devCorpus")}, are required`,
  );
}
