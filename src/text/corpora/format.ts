/** What a format of corpus files provides. `corpora.ts` lists the formats, and makes pairs of this. */
import type { Warn } from "../input_error.ts";
import type { CorpusFile } from "./corpus_file.ts";

/** A row, a translation unit or a message. */
export interface Unit<Text = string> {
  line: number;
  /** In the order of `Contents.languages`. A row that only lays the file out has none. */
  texts: (Text | undefined)[];
  /** The other cells of a row, if `hasNotes`. */
  notes?: string[];
  /** Why it could not be read. */
  fault?: string;
  /** Why it is sound and yet no translation, as in "marked fuzzy". */
  unfinished?: string;
}

export interface Contents<Text = string> {
  /** A tag such as `en-GB` for each text of a unit, where the file names one. */
  languages: (string | undefined)[];
  /** Which of those the file itself takes for the source and for the target, if any. */
  usual: [source?: number, target?: number];
  /** What the user knows each text by, if not by its language. */
  names?: string[];
  /** What was guessed about the file, as in "has 4 columns". */
  remark?: string;
  /** How else than by their languages the user can choose the sides. */
  otherRemedy?: string;
  /** Reads the file from its top, in batches. */
  units(): AsyncIterable<Unit<Text>[]>;
}

export interface FormatOptions {
  sourceLanguage?: string;
  targetLanguage?: string;
  /** Of a table: the source's and the target's, by number from 1 or by heading. */
  columns?: readonly string[];
  /** Whether a table's rows may have any number of further cells, as those of a glossary do. */
  hasNotes?: boolean;
}

export interface CorpusFormat<Text = string> {
  /** Completes "The file is". */
  name: string;
  /** Whether a file that begins with this text, or with these bytes, is of the format. */
  recognizes(top: string, bytes?: Uint8Array): boolean;
  open(
    file: CorpusFile,
    options: FormatOptions,
    warn: Warn,
  ): Contents<Text> | Promise<Contents<Text>>;
}
