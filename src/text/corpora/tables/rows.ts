/** Cuts the lines of a table into cells, whether a spreadsheet quoted them or nothing did. */

export interface Row {
  line: number;
  /** As they stand in the file, with any quotation marks. */
  cells: string[];
  /** A cell of a CSV file opens a quotation that never ends. */
  isUnclosed?: boolean;
}

export interface Dialect {
  separator: string;
  /** The number of cells that a row should have, once that is known. */
  width?: number;
}

/** Such files have quotation marks around any cell that holds the separator. */
export const isCsv = (separator: string): boolean => separator !== "\t" && separator !== "|||";

/** The most lines of one row. */
const LOOKAHEAD = 200;

/** Where the quotation that opens at `start` closes, or -1. */
function closingQuote(text: string, start: number): number {
  let at = text.indexOf('"', start + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** Reads a row as RFC 4180 does. A cell that is not quoted properly is taken as it stands. */
function quotedRow(lines: string[], first: number, separator: string) {
  const cells: string[] = [], limit = Math.min(lines.length, first + LOOKAHEAD);
  let text = lines[first], next = first + 1, isUnclosed = false;
  const endFrom = (text: string, at: number): number => {
    const end = text.indexOf(separator, at);
    return end < 0 ? text.length : end;
  };
  for (let start = 0, end; start <= text.length; start = end + separator.length) {
    end = endFrom(text, start);
    const plain = text.slice(start, end);
    if (plain.trimStart().startsWith('"')) {
      const open = text.indexOf('"', start);
      let longer = text, taken = next, close = closingQuote(text, open);
      while (close < 0 && taken < limit) {
        longer += `\n${lines[taken]}`;
        if (lines[taken++].includes('"')) close = closingQuote(longer, open);
      }
      const after = endFrom(longer, close);
      if (close >= 0 && longer.slice(close + 1, after).trim() === "") {
        [text, next, end] = [longer, taken, after];
      } else isUnclosed ||= plain.split('"').length % 2 === 0;
    }
    cells.push(text.slice(start, end));
  }
  return { cells, next, isUnclosed };
}

const isQuoted = (cell: string): boolean =>
  cell.startsWith('"') && closingQuote(cell, 0) === cell.length - 1;

/** Between tabs, a quotation mark is mostly speech, which may run on into the next pair. */
function isSpreadsheetRow(quoted: string[], plain: string[], width?: number): boolean {
  if (quoted.some((cell) => cell.includes('"') && !isQuoted(cell.trim()))) return false;
  const isOneLine = !quoted.some((cell) => cell.includes("\n"));
  if (isOneLine) return plain.length !== width && quoted.length === width;
  return quoted.length === (width ?? quoted.length) && !quoted.some((cell) => cell.includes("\t"));
}

/** Takes a table's lines in batches. Call `end` after the last. */
export class RowReader {
  #lines: string[] = [];
  #linesBefore = 0;

  constructor(readonly dialect: Dialect) {}

  read(lines: string[]): Row[] {
    this.#lines = this.#lines.concat(lines);
    return this.#rowsUpTo(this.#lines.length - LOOKAHEAD);
  }

  end(): Row[] {
    return this.#rowsUpTo(this.#lines.length);
  }

  #rowsUpTo(end: number): Row[] {
    const lines = this.#lines, { separator, width } = this.dialect, rows: Row[] = [];
    let at = 0;
    while (at < end) {
      const line = this.#linesBefore + at + 1, cells = lines[at].split(separator);
      const quoted = separator !== "|||" && lines[at].includes('"') &&
        quotedRow(lines, at, separator);
      const holds = quoted && (isCsv(separator) || isSpreadsheetRow(quoted.cells, cells, width));
      const isUnclosed = holds && isCsv(separator) && quoted.isUnclosed;
      rows.push({ line, cells: holds ? quoted.cells : cells, isUnclosed });
      at = holds ? quoted.next : at + 1;
    }
    this.#lines = lines.slice(at);
    this.#linesBefore += at;
    return rows;
  }
}

/** Takes off a cell's quotation marks, if it has any. */
export function unquoted(given: string): string {
  const cell = given.trim();
  return isQuoted(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
}

/**
 * Between tabs, a spreadsheet quotes the cells that hold a quotation mark, a tab or a line break.
 * Some also quote those with a comma, or all. Speech does none of this.
 */
export function cellReader(sample: string[], separator: string): (cell: string) => string {
  const cells = sample.map((cell) => cell.trim()).filter(Boolean);
  const needsQuotes = (cell: string): boolean => /""|[\t\n]/.test(cell.slice(1, -1));
  const quotesCommas = cells.some((cell) => cell.includes(",")) &&
    cells.every((cell) => isQuoted(cell) === (cell.includes(",") || needsQuotes(cell)));
  if (isCsv(separator) || quotesCommas || cells.every(isQuoted)) return unquoted;
  return (given) => {
    const cell = given.trim();
    return cell.startsWith('"') && needsQuotes(cell) ? unquoted(cell) : cell;
  };
}
