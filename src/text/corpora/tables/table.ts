/** Tables: TSV, CSV as spreadsheets save it, Anki's notes, and `source ||| target`. */
import { InputError } from "../../input_error.ts";
import type { CorpusFile } from "../corpus_file.ts";
import type { Contents, CorpusFormat, FormatOptions, Unit } from "../format.ts";
import { type Heading, headingsOf, holdsData, mostOf, textColumns } from "./columns.ts";
import { cellReader, isCsv, type Row, RowReader, unquoted } from "./rows.ts";

/** So many lines from the top tell a table's form, and a header is among the first few. */
const SAMPLE_LINES = 200, HEADER_ROWS = 10;

const SEPARATORS = new Map(
  Object.entries({ "\t": "tab", "|||": "|||", ";": "semicolon", ",": "comma", "|": "pipe" }),
);
/** Excel's hint, Anki's settings, and comments. */
const PREAMBLE =
  /^(?:"?sep=.\s*"?\s*$|#(?:separator|html|tags|columns|notetype|deck|guid|if matches)[a-z ]*:|#(?!.*(?:[\t;,]|\|\|\|)))/;

interface Sample {
  separator: string;
  width: number;
  /** The rows of that width that are not blank. */
  rows: Row[];
  /** Their share of all that are not blank. */
  share: number;
}

const isBlank = (cell: string): boolean => unquoted(cell) === "";

function sampleWith(separator: string, lines: string[], hasNotes?: boolean): Sample {
  const reader = new RowReader({ separator });
  const all = [...reader.read(lines), ...reader.end()].filter(({ cells }) => !cells.every(isBlank));
  const parted = all.filter(({ cells }) => cells.length > 1);
  const widest = hasNotes ? Math.max(...parted.map(({ cells }) => cells.length)) : 0;
  for (const { cells } of parted) while (cells.length < widest) cells.push("");
  const widths = Map.groupBy(parted, ({ cells }) => cells.length);
  const rows = [...widths.values()].reduce((a, b) => b.length > a.length ? b : a, []);
  return { separator, width: rows[0]?.cells.length, rows, share: rows.length / all.length || 0 };
}

/** Prose has commas too, but with a space after them. */
const looksLikeProse = ({ separator, rows }: Sample): boolean =>
  isCsv(separator) &&
  mostOf(rows, ({ cells }) => cells.slice(1).every((cell) => /^ [^"]/.test(cell)));

function findSeparator(lines: string[], preamble: string, hasNotes?: boolean): Sample | undefined {
  const [, sign, name] = /^"?sep=(.)|^#separator:(.+)/m.exec(preamble) ?? [];
  const given = [...SEPARATORS].find((spellings) =>
    spellings.includes(sign ?? name?.toLowerCase())
  );
  const samples = (given ? [given[0]] : [...SEPARATORS.keys()])
    .map((separator) => sampleWith(separator, lines, hasNotes)).filter(({ share }) => share > 0);
  const usual = samples.filter(({ share }) => share > 0.5).sort((a, b) => b.share - a.share);
  // Tabs and bars are rare in text, so they are believed first, and even where few lines have them.
  const isSure = ({ separator }: Sample): boolean => !isCsv(separator) || given !== undefined;
  return usual.find(isSure) ?? usual.find((sample) => !looksLikeProse(sample)) ?? usual[0] ??
    samples.find(isSure);
}

interface Layout {
  /** The columns that may be a side, and their headings. */
  columns: number[];
  headings: (Heading | undefined)[];
  header?: Row;
}

const isSentence = (cell: string): boolean => /\s.*\s|\p{Term}$/u.test(cell);

function findLayout({ rows, width }: Sample, preamble: string, options: FormatOptions): Layout {
  const texts = rows.map(({ cells }) => cells.map(unquoted));
  const languages = [options.sourceLanguage, options.targetLanguage].filter((tag) =>
    tag !== undefined
  );
  const others = Array.from(preamble.matchAll(/^#\w+ column:(\d+)/gm), ([, at]) => Number(at) - 1);
  const candidates = [...Array(width).keys()].filter((at) => !others.includes(at));
  // Terms repeat, and may look like keys.
  const columnsOf = (rows: string[][]): number[] =>
    options.hasNotes ? candidates : textColumns(rows, candidates);
  for (const [at, header] of rows.slice(0, HEADER_ROWS).entries()) {
    const below = texts.slice(at + 1), columns = columnsOf(below);
    // One side may be in a script without spaces.
    const hasSentences = mostOf(below, (row) => columns.some((at) => isSentence(row[at])));
    // What stands above a header is a title or a note, not a pair.
    const above = texts[at - 1];
    const isPair = above && !above[0].endsWith(":") &&
      columns.every((at) => hasSentences ? isSentence(above[at]) : above[at] !== "");
    if (isPair) break;
    const cells = columns.map((column) => texts[at][column]);
    const headings = headingsOf(cells, languages, at === 0 && hasSentences);
    if (headings) return { columns, headings, header };
  }
  return { columns: columnsOf(texts), headings: [] };
}

/** Leaves the columns whose headings name languages, or else the two likeliest. A source is first. */
function narrowed({ columns, headings, header }: Layout): Layout {
  const all = [...columns.keys()], named = all.filter((at) => headings[at]?.language);
  const sides = [0, 1].flatMap((side) => all.find((at) => headings[at]?.side === side) ?? []);
  const headed = [...new Set([...sides, ...named, ...all])].slice(0, 2).sort((a, b) => a - b);
  const kept = named.length >= 2 ? named : headed;
  const order = sides.length === 2 && sides.every((at) => kept.includes(at))
    ? [...new Set([...sides, ...kept])]
    : kept;
  return {
    columns: order.map((at) => columns[at]),
    headings: order.map((at) => headings[at]),
    header,
  };
}

/** The user's choice, by number or by heading. */
function chosenLayout(
  { rows, width }: Sample,
  names: readonly string[],
  file: string,
  header?: Row,
): Layout {
  const columns = names.map((name) => {
    if (/^\d+$/.test(name) && Number(name) >= 1 && Number(name) <= width) return Number(name) - 1;
    const isNamed = (cell: string): boolean => unquoted(cell).toLowerCase() === name.toLowerCase();
    header = rows.slice(0, HEADER_ROWS).find(({ cells }) => cells.some(isNamed));
    if (header) return header.cells.findIndex(isNamed);
    throw new InputError(`has ${width} columns, and none is "${name}"; check --columns`, { file });
  });
  return { columns, headings: [], header };
}

function openTable(file: CorpusFile, options: FormatOptions): Contents {
  const { name } = file, top = file.top.split(file.lineEnd, SAMPLE_LINES);
  const start = Math.max(0, top.findIndex((line) => !PREAMBLE.test(line)));
  const preamble = top.slice(0, start).join("\n").replaceAll("\r", "");
  const sample = findSeparator(top.fill("", 0, start), preamble, options.hasNotes);
  const found = sample && findLayout(sample, preamble, options);
  if (!found || (looksLikeProse(sample) && !found.header && !/\.csv(?:\.gz)?$/i.test(name))) {
    const forms = "TMX, XLIFF, PO, MO, CSV, or the two sides parted by a tab or by |||";
    throw new InputError(`is no corpus: expected ${forms}`, { file: name });
  }
  const { separator, width } = sample;
  const { columns, headings, header } = options.columns
    ? chosenLayout(sample, options.columns, name, found.header)
    : narrowed(found);
  if (columns.length < 2) {
    const cause = `has ${width} columns, but not two of text; choose them with --columns`;
    throw new InputError(cause, { file: name });
  }
  const firstLine = (header?.line ?? start) + 1,
    body = sample.rows.filter(({ line }) => line >= firstLine);
  const readCell = cellReader(
    body.flatMap(({ cells }) => columns.map((at) => cells[at])),
    separator,
  );
  const headerTexts = header && columns.map((at) => unquoted(header.cells[at]));
  const parting = SEPARATORS.get(separator)!.replace(/\w$/, "$&s");

  const unitOf = ({ line, cells, isUnclosed }: Row): Unit => {
    if (line < firstLine || cells.every(isBlank)) return { line, texts: [] };
    const fits = options.hasNotes
      ? cells.length > 1
      : cells.length >= width && cells.slice(width).every(isBlank);
    const fault = cells.map((cell) => file.faultIn(cell)).find(Boolean) ??
      (isUnclosed ? "a quotation mark opens a cell, and none closes it" : undefined) ??
      (fits ? undefined : `expected ${width} columns parted by ${parting}, found ${cells.length}`);
    if (fault) return { line, texts: [], fault };
    const texts = columns.map((at) => readCell(cells[at] ?? ""));
    // Files that were joined repeat their header.
    if (headerTexts?.every((text, at) => text === texts[at])) return { line, texts: [] };
    if (!options.hasNotes) return { line, texts };
    return { line, texts, notes: cells.filter((_, at) => !columns.includes(at)).map(unquoted) };
  };
  const data = columns.find((at) =>
    holdsData(body.map(({ cells }) => unquoted(cells[at])).filter(Boolean))
  );
  const remarks = [
    width > 2 && !options.columns && `has ${width} columns`,
    header && `has a header in line ${header.line}`,
    data !== undefined && !options.columns && `has numbers or codes in column ${data + 1}`,
  ];
  return {
    languages: columns.map((_, at) => headings[at]?.language),
    names: columns.map((at) =>
      `column ${at + 1}${header ? ` (${unquoted(header.cells[at])})` : ""}`
    ),
    usual: [0, 1],
    remark: remarks.filter(Boolean).join(" and "),
    otherRemedy: ", or two columns with --columns",
    async *units() {
      const reader = new RowReader({ separator, width });
      for await (const lines of file.lines()) yield reader.read(lines).map(unitOf);
      yield reader.end().map(unitOf);
    },
  };
}

/** It takes any file, so it is tried last. */
export const TABLE: CorpusFormat = { name: "a table", recognizes: () => true, open: openTable };
