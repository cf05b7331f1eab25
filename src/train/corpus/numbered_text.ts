import { intList } from "../../arrays.ts";
import type { Meter } from "../../progress.ts";
import { scanLines } from "../../text/lines.ts";
import type { VocabularyBuilder } from "../../text/vocabulary.ts";
import { type RowFile, writeRows } from "../scratch/row_file.ts";

const isSpace = (byte: number): boolean => byte === 32 || (byte >= 9 && byte <= 13);

interface Numbering {
  vocabulary: VocabularyBuilder;
  meter: Meter;
  /** Sees each line's words before they are written. */
  visit?(words: Int32Array, line: number): void;
}

/** Writes a tokenised UTF-8 file to `path` as rows of word numbers. */
export function numberText(
  file: string,
  path: string,
  { vocabulary, meter, visit }: Numbering,
): Promise<RowFile> {
  const words = intList();
  return writeRows(path, (add) =>
    scanLines(file, (bytes, at, end, line) => {
      for (words.length = 0; at < end; at++) {
        const start = at;
        while (at < end && !isSpace(bytes[at])) at++;
        if (at > start) words.push(vocabulary.intern(bytes, start, at));
      }
      const row = words.view();
      visit?.(row, line);
      add(row);
    }, { meter }));
}
