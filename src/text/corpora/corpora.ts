/** Parallel text as people have it: one file in any of the formats, or two files of lines. */
import { count } from "../../maps.ts";
import { asLine } from "../encodings.ts";
import { InputError, type Warn } from "../input_error.ts";
import { type ReadOptions, scanText } from "../lines.ts";
import { CorpusFile } from "./corpus_file.ts";
import { chooseSides, type Languages } from "./direction.ts";
import type { Contents, CorpusFormat, FormatOptions } from "./format.ts";
import { MO } from "./gettext/mo.ts";
import { PO } from "./gettext/po.ts";
import { baseLanguage } from "./language_tags.ts";
import { requireLength } from "./parallel_lines.ts";
import { Skipping } from "./skipping.ts";
import { TABLE } from "./tables/table.ts";
import { TMX } from "./tmx.ts";
import { XLIFF } from "./xliff.ts";
import { rootOf } from "./xml_units.ts";

export interface CorpusOptions extends ReadOptions, FormatOptions {
  /** Those of the data that the file goes with. They decide what the options leave open. */
  expected?: Languages;
  /** Whether each side stays as it was written, with its margins and line ends. */
  keepsSpaces?: boolean;
}

/** Each side is one line of text. A unit that gives no pair keeps its place, with both empty. */
export interface Pair {
  source: string;
  target: string;
  /** From 1. An MO file has no lines, so there it counts the messages. */
  line: number;
}

export interface OpenCorpus {
  /** Where the file names them. */
  languages: Languages;
  /** Streams the pairs in batches, and at the end reports what was left out. */
  pairs(): AsyncIterable<Pair[]>;
}

/** The format that a file's top shows beyond doubt. */
export function markedFormat(top: string, bytes?: Uint8Array): CorpusFormat | undefined {
  return [MO, TMX, XLIFF, PO].find((format) => format.recognizes(top, bytes));
}

/** Their commas and tabs would pass for those of a table. */
function refuseOtherFormats({ top, name: file }: CorpusFile): void {
  const root = /^\s*<[?!]/.test(top) && rootOf(top);
  const format = root ? `XML with the root <${root}>` : /^\s*(?:\[\s*)?\{\s*"/.test(top) && "JSON";
  if (format) {
    throw new InputError(`is ${format}, not a corpus; convert it to TSV or TMX`, { file });
  }
  if (top.trim() === "") throw new InputError("is empty", { file });
}

async function* pairsOf(
  contents: Contents,
  sides: number[][],
  file: string,
  warn: Warn,
  keepsSpaces = false,
) {
  const skipping = new Skipping(), omitted = new Map<string, number>();
  let total = 0;
  for await (const units of contents.units()) {
    yield units.map(({ line, texts, fault, unfinished }): Pair => {
      const [source, target] = sides.map((own) => {
        const text = texts[own.find((at) => texts[at])!];
        return keepsSpaces && text?.trim() ? text : asLine(text);
      });
      if (fault || texts.length > 0) total++;
      if (fault) skipping.add(new InputError(fault, { file, line }));
      else if (source && target && !unfinished) return { source, target, line };
      else if (texts.length > 0) {
        count(omitted, (source && target && unfinished) || "with no text on one side");
      }
      return { source: "", target: "", line };
    });
  }
  skipping.finish(total, "pairs", warn);
  for (const [reason, count] of omitted) {
    warn(`${file}: left out ${count} of ${total} pairs, ${reason}`);
  }
}

/** Opens a file, which may be of one `other` format too, and chooses the texts of its two sides. */
export async function openSides<Text = string>(
  path: string,
  options: CorpusOptions,
  warn: Warn,
  other?: CorpusFormat<Text>,
): Promise<{ contents: Contents<Text | string>; sides: number[][]; languages: Languages }> {
  const { sourceLanguage, targetLanguage, expected = [] } = options;
  if (/\.(?:xlsx?|ods|numbers)$/i.test(path)) {
    throw new InputError("is a spreadsheet; save it as CSV in UTF-8", { file: path });
  }
  const file = await CorpusFile.open(path, options);
  const format = other?.recognizes(file.top) ? other : markedFormat(file.top, file.topBytes);
  if (!format) refuseOtherFormats(file);
  const contents = await (format ?? TABLE).open(file, options, warn);
  if (options.encoding && file.encoding !== "utf-8" && file.looksLikeUtf8) {
    warn(`${path}: looks like UTF-8, but is read as ${file.encoding}; check --encoding`);
  }
  const sides = chooseSides(contents, [sourceLanguage, targetLanguage], expected, path);
  const languages = sides.map(([first]) => contents.languages[first]) as Languages;

  const { names = contents.languages, usual, remark } = contents;
  if (remark || names.length > 2 || sides[1].includes(usual[0]!)) {
    const [source, target] = sides.map((own) => own.map((at) => names[at]).join(" or "));
    warn(
      `${path}: ${
        remark ? `${remark}; ` : ""
      }taking ${source} as the source and ${target} as the target`,
    );
  }
  languages.forEach((own, side) => {
    if (!own || !expected[side] || baseLanguage(own) === baseLanguage(expected[side])) return;
    warn(
      `${path}: its ${side ? "target" : "source"} is in ${own}, where ${
        expected[side]
      } was expected`,
    );
  });
  return { contents, sides, languages };
}

/** Opens a file of pairs. Its format is told by its content. */
export async function openCorpus(
  path: string,
  options: CorpusOptions,
  warn: Warn,
): Promise<OpenCorpus> {
  const { contents, sides, languages } = await openSides(path, options, warn);
  return { languages, pairs: () => pairsOf(contents, sides, path, warn, options.keepsSpaces) };
}

/** Visits the lines of both sides, one file after the other. */
export async function scanTwoFiles(
  files: { source: string; target: string },
  visit: (side: "source" | "target", text: string) => void,
  { encoding, meter }: ReadOptions,
  warn: Warn,
): Promise<number> {
  const skipping = new Skipping(), options = { encoding, meter, onUndecodable: skipping.add };
  const lengths = { source: 0, target: 0 };
  for (const side of ["source", "target"] as const) {
    await scanText(files[side], (text, line) => (lengths[side] = line, visit(side, text)), options);
  }
  requireLength({ length: lengths.target }, files.target, {
    name: files.source,
    lines: lengths.source,
  });
  skipping.finish(lengths.source, "pairs", warn);
  return lengths.source;
}
