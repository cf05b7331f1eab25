/** Parallel text as people have it: two files, or one of columns or of TMX. */
import { InputError, type Warn } from "../input_error.ts";
import { type ReadOptions, scanText } from "../lines.ts";
import { requireLength } from "./parallel_lines.ts";
import { Skipping } from "./skipping.ts";
import { chooseLanguages, scanTmx, segmentIn, type Unit } from "./tmx.ts";

export interface CorpusOptions extends ReadOptions {
  sourceLanguage?: string;
  targetLanguage?: string;
}

/** An array will do. */
interface Lines {
  length: number;
  push(line: string): unknown;
}

/** Where the two sides go. A pair that was skipped keeps its place, with an empty side. */
export interface ParallelText {
  source: Lines;
  target: Lines;
}

/** As a TMX file names them. */
export type Languages = [source: string, target: string];

/** So many lines from the top tell a file's form. */
const SAMPLE_LINES = 200;

export async function readTwoFiles(
  sourceFile: string,
  targetFile: string,
  { encoding, meter }: ReadOptions,
  { source, target }: ParallelText,
  warn: Warn,
): Promise<void> {
  const skipping = new Skipping(), options = { encoding, meter, onUndecodable: skipping.add };
  await scanText(sourceFile, (text) => source.push(text), options);
  await scanText(targetFile, (text) => target.push(text), options);
  requireLength(target, targetFile, { name: sourceFile, lines: source.length });
  skipping.finish(source.length, "pairs", warn);
}

async function readTmx(
  file: string,
  options: CorpusOptions,
  into: ParallelText,
  warn: Warn,
): Promise<Languages> {
  const { encoding, meter, sourceLanguage, targetLanguage } = options;
  const codes = new Set<string>(), skipping = new Skipping();
  const gather = ({ segments }: Unit): void => segments.keys().forEach((code) => codes.add(code));
  const named = await scanTmx(file, gather, { encoding, meter });
  const languages = chooseLanguages([...codes], [sourceLanguage, targetLanguage], named, file);
  await scanTmx(file, (unit) => {
    const texts = languages.map((language) => segmentIn(unit, language));
    const lacking = languages[texts.indexOf(undefined)];
    // In a memory of many languages, a unit need not have them all.
    if (lacking && unit.segments.size < 2) {
      skipping.add(new InputError(`the unit has no text in ${lacking}`, { file, line: unit.line }));
    }
    into.source.push(texts[0] ?? "");
    into.target.push(texts[1] ?? "");
  }, { encoding, meter });
  skipping.finish(into.source.length, "pairs", warn);
  return languages;
}

const mostOf = <Item>(items: Item[], holds: (item: Item) => boolean): boolean =>
  2 * items.filter(holds).length > items.length;

/** Of more than two columns, the first two that hold no numbers, addresses or links. */
function textColumns(rows: string[][], count: number): number[] {
  const isData = (cell: string = ""): boolean =>
    /^\s*(?:[-+\d.,e\s]*|\w+:\/\/\S+|[\da-f]{16,}|[a-z]{2,3})\s*$/.test(cell);
  const all = [...Array(count).keys()];
  return count === 2
    ? all
    : all.filter((at) => !mostOf(rows, (row) => isData(row[at]))).slice(0, 2);
}

const QUOTED_CELL = /^"(?:[^"]|"")*"$/;

/**
 * A spreadsheet quotes every cell, or those in which it doubles a quotation mark. Speech does
 * neither.
 */
function cellReader(sample: string[]): (cell: string) => string {
  const quotesAll = sample.every((cell) => QUOTED_CELL.test(cell.trim()));
  return (given) => {
    const cell = given.trim(), inner = cell.slice(1, -1);
    const isQuoted = (quotesAll || inner.includes('""')) && QUOTED_CELL.test(cell);
    return isQuoted ? inner.replaceAll('""', '"') : cell;
  };
}

/** Learns the form of a file from its first lines, and returns what splits each line. */
function columnSplitter(
  first: string[],
  file: string,
  text: ParallelText,
  skipping: Skipping,
  warn: Warn,
): (line: string) => void {
  const sample = first.filter((line) => line.trim() !== "");
  const count = (separator: string): number =>
    sample.filter((line) => line.includes(separator)).length;
  const [separator, name] = count("|||") > count("\t") ? ["|||", "|||"] : ["\t", "tabs"];
  if (count(separator) === 0) {
    throw new InputError("is no corpus: expected TMX, or the two sides parted by a tab or by |||", {
      file,
    });
  }
  const rows = sample.map((line) => line.split(separator)).filter(({ length }) => length > 1);
  const [width] = [...Map.groupBy(rows, ({ length }) => length)].reduce((a, b) =>
    b[1].length > a[1].length ? b : a
  );
  const columns = textColumns(rows, width);
  if (columns.length < 2) {
    throw new InputError(`has ${width} columns, but not two of text`, { file });
  }
  if (width > 2) {
    const [source, target] = columns.map((at) => at + 1);
    warn(
      `${file}: has ${width} columns; taking ${source} as the source and ${target} as the target`,
    );
  }
  const readCell = cellReader(rows.flatMap((row) => columns.map((at) => row[at] ?? '""')));
  return (line) => {
    const cells = line.split(separator), isSound = cells.length === width;
    if (!isSound && line.trim() !== "") {
      const cause = `expected ${width} columns parted by ${name}, found ${cells.length}`;
      skipping.add(new InputError(cause, { file, line: text.source.length + 1 }));
    }
    text.source.push(isSound ? readCell(cells[columns[0]]) : "");
    text.target.push(isSound ? readCell(cells[columns[1]]) : "");
  };
}

function looksLikeTmx(lines: string[]): boolean {
  return /^\s*(?:<[?!][^]*?)?<tmx[\s>]/.test(lines.slice(0, 20).join("\n"));
}

/** Stops the reading of a file that turns out to be TMX. */
class IsTmx extends Error {}

/** Reads one TSV, TMX or `source ||| target` file, telling them apart by content. */
export async function readCorpusFile(
  file: string,
  options: CorpusOptions,
  into: ParallelText,
  warn: Warn,
): Promise<Languages | undefined> {
  const { encoding, meter } = options, skipping = new Skipping(), first: string[] = [];
  let split: ((line: string) => void) | undefined;
  const begin = (): void =>
    first.forEach(split = columnSplitter(first, file, into, skipping, warn));
  try {
    await scanText(file, (text) => {
      if (split) return split(text);
      if (first.push(text) <= 20 && looksLikeTmx(first)) throw new IsTmx();
      if (first.length === SAMPLE_LINES) begin();
    }, { encoding, meter, onUndecodable: skipping.add });
  } catch (error) {
    if (error instanceof IsTmx) return await readTmx(file, options, into, warn);
    throw error;
  }
  if (!split) begin();
  skipping.finish(into.source.length, "pairs", warn);
}

/** What suggests that one side's lines are not the raw sentences that they are taken for. */
export function warningsAbout(lines: string[], isTokenized: boolean): string[] {
  const sample = lines.slice(0, SAMPLE_LINES).filter((line) => line.trim() !== ""),
    warnings: string[] = [];
  if (looksLikeTmx(sample)) return ["is a TMX file; give it as --corpus"];
  if (mostOf(sample, (line) => /\S\t+\S|\s\|\|\|\s/.test(line))) {
    warnings.push("has columns; if they are the two sides, give it as --corpus");
  }
  if (mostOf(sample, (line) => /^\s*<[^]*>\s*$/.test(line))) {
    warnings.push("looks like markup, not one sentence a line; its tags are left out of training");
  }
  const isEscaped = sample.some((line) => /(?:^| )&(?:apos|quot|#91|#93|#124);| @-@ /.test(line));
  if (!isTokenized && (isEscaped || mostOf(sample, (line) => / [.,](?: |$)/.test(line)))) {
    warnings.push(
      `looks tokenised${isEscaped ? " and escaped" : ""} already; if it is, add --tokenized`,
    );
  }
  return warnings;
}
