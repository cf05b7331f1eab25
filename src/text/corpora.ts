/** Parallel text as people have it: two files, or one of columns or of TMX. */
import { InputError, type Warn } from "./input_error.ts";
import { type ReadOptions, scanText } from "./lines.ts";
import { requireLength } from "./parallel_lines.ts";
import { Skipping } from "./skipping.ts";
import { chooseLanguages, scanTmx, segmentIn, type Unit } from "./tmx.ts";

export interface CorpusOptions extends ReadOptions {
  sourceLanguage?: string;
  targetLanguage?: string;
}

/** A pair that was skipped keeps its place, with an empty side. */
export interface ParallelText {
  source: string[];
  target: string[];
  /** As a TMX file names them. */
  languages?: [source: string, target: string];
}

/** So many lines from the top tell a file's form. */
const SAMPLE_LINES = 200;

async function readLeniently(
  file: string,
  { encoding }: ReadOptions,
  skipping: Skipping,
): Promise<string[]> {
  const lines: string[] = [];
  await scanText(file, (text) => lines.push(text), { encoding, onUndecodable: skipping.add });
  return lines;
}

export async function readTwoFiles(
  sourceFile: string,
  targetFile: string,
  options: ReadOptions,
  warn: Warn,
): Promise<ParallelText> {
  const skipping = new Skipping(), source = await readLeniently(sourceFile, options, skipping);
  const target = await readLeniently(targetFile, options, skipping);
  requireLength(target, targetFile, { name: sourceFile, lines: source.length });
  skipping.finish(source.length, "pairs", warn);
  return { source, target };
}

async function readTmx(file: string, options: CorpusOptions, warn: Warn): Promise<ParallelText> {
  const units: Unit[] = [], skipping = new Skipping();
  const named = await scanTmx(file, (unit) => units.push(unit), { encoding: options.encoding });
  const languages = chooseLanguages(
    units,
    [options.sourceLanguage, options.targetLanguage],
    named,
    file,
  );
  const [source, target] = languages.map((language) =>
    units.map((unit) => segmentIn(unit, language))
  );
  // In a memory of many languages, a unit need not have them all.
  units.forEach(({ line, segments }, at) => {
    const lacking = source[at] === undefined
      ? languages[0]
      : target[at] === undefined && languages[1];
    if (lacking && segments.size < 2) {
      skipping.add(new InputError(`the unit has no text in ${lacking}`, { file, line }));
    }
  });
  skipping.finish(units.length, "pairs", warn);
  return {
    source: source.map((text) => text ?? ""),
    target: target.map((text) => text ?? ""),
    languages,
  };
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

/** A spreadsheet quotes every cell, or those in which it doubles a quotation mark. Speech does neither. */
function cellReader(sample: string[]): (cell: string) => string {
  const quotesAll = sample.every((cell) => QUOTED_CELL.test(cell.trim()));
  return (given) => {
    const cell = given.trim(), inner = cell.slice(1, -1);
    const isQuoted = (quotesAll || inner.includes('""')) && QUOTED_CELL.test(cell);
    return isQuoted ? inner.replaceAll('""', '"') : cell;
  };
}

function splitColumns(lines: string[], file: string, skipping: Skipping, warn: Warn): ParallelText {
  const sample = lines.slice(0, SAMPLE_LINES).filter((line) => line.trim() !== "");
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
    warn(
      `${file}: has ${width} columns; taking ${columns[0] + 1} as the source and ${
        columns[1] + 1
      } as the target`,
    );
  }
  const text: ParallelText = { source: [], target: [] };
  const readCell = cellReader(rows.flatMap((row) => columns.map((at) => row[at] ?? '""')));
  lines.forEach((line, i) => {
    const cells = line.split(separator), isSound = cells.length === width;
    if (!isSound && line.trim() !== "") {
      const cause = `expected ${width} columns parted by ${name}, found ${cells.length}`;
      skipping.add(new InputError(cause, { file, line: i + 1 }));
    }
    text.source.push(isSound ? readCell(cells[columns[0]]) : "");
    text.target.push(isSound ? readCell(cells[columns[1]]) : "");
  });
  return text;
}

export function looksLikeTmx(lines: string[]): boolean {
  return /^\s*(?:<[?!][^]*?)?<tmx[\s>]/.test(lines.slice(0, 20).join("\n"));
}

/** Stops the reading of a file that turns out to be TMX. */
class IsTmx extends Error {}

/** Reads one TSV, TMX or `source ||| target` file, telling them apart by content. */
export async function readCorpusFile(
  file: string,
  options: CorpusOptions,
  warn: Warn,
): Promise<ParallelText> {
  const skipping = new Skipping(), lines: string[] = [];
  try {
    await scanText(file, (text) => {
      if (lines.push(text) <= 20 && looksLikeTmx(lines)) throw new IsTmx();
    }, { encoding: options.encoding, onUndecodable: skipping.add });
  } catch (error) {
    if (error instanceof IsTmx) return await readTmx(file, options, warn);
    throw error;
  }
  const text = splitColumns(lines, file, skipping, warn);
  skipping.finish(lines.length, "pairs", warn);
  return text;
}

/** What suggests that one side's lines are not the raw sentences that they are taken for. */
export function doubtsAbout(lines: string[], isTokenized: boolean): string[] {
  const sample = lines.slice(0, SAMPLE_LINES).filter((line) => line.trim() !== ""),
    doubts: string[] = [];
  if (looksLikeTmx(sample)) return ["is a TMX file; give it as --corpus"];
  if (mostOf(sample, (line) => /\S\t+\S|\s\|\|\|\s/.test(line))) {
    doubts.push("has columns; if they are the two sides, give it as --corpus");
  }
  if (mostOf(sample, (line) => /^\s*<[^]*>\s*$/.test(line))) {
    doubts.push("looks like markup, not one sentence a line; its tags are left out of training");
  }
  const isEscaped = sample.some((line) => /(?:^| )&(?:apos|quot|#91|#93|#124);| @-@ /.test(line));
  if (!isTokenized && (isEscaped || mostOf(sample, (line) => / [.,](?: |$)/.test(line)))) {
    doubts.push(
      `looks tokenised${isEscaped ? " and escaped" : ""} already; if it is, add --tokenized`,
    );
  }
  return doubts;
}
