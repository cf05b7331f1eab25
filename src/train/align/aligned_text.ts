/**
 * The prepared corpus as numbered words with their links, for the models that learn from it in
 * passes.
 */
import { scanText } from "../../text/lines.ts";
import { type Vocabulary, VocabularyBuilder } from "../../text/vocabulary.ts";
import { numberText } from "../corpus/numbered_text.ts";
import { rowCount, type RowFile, RowReader, writeRows } from "../scratch/row_file.ts";
import type { Resources } from "../shards/work.ts";
import { parseLinks } from "./links.ts";

export interface NumberedSide {
  rows: RowFile;
  words: Vocabulary;
  /** By word. */
  counts: number[];
}

export interface AlignedText {
  source: NumberedSide;
  target: NumberedSide;
  links: RowFile;
}

export interface NumberedPair {
  source: Int32Array;
  target: Int32Array;
  /** Source and target positions in turn, ordered by source and then by target. */
  links: Int32Array;
}

export interface AlignedFiles {
  source: string;
  target: string;
  /** Links `source-target`. */
  alignment: string;
}

export async function readNumberedSide(
  file: string,
  name: string,
  { folder, meter }: Resources,
): Promise<NumberedSide> {
  const vocabulary = new VocabularyBuilder(), counts: number[] = [];
  const visit = (words: Int32Array): void => {
    for (const word of words) counts[word] = (counts[word] ?? 0) + 1;
  };
  const rows = await numberText(file, `${folder}/${name}`, { vocabulary, meter, visit });
  return { rows, words: vocabulary.finish(), counts };
}

export async function readAlignedText(
  files: AlignedFiles,
  resources: Resources,
): Promise<AlignedText> {
  const { folder, meter } = resources;
  const source = await readNumberedSide(files.source, "source", resources);
  const target = await readNumberedSide(files.target, "target", resources);
  const file = files.alignment, shape = { source: Infinity, target: Infinity };
  const links = await writeRows(`${folder}/links`, (add) =>
    scanText(file, (text, line) => {
      const row: number[] = [];
      for (const [from, to] of parseLinks(text, shape, { file, line })) row.push(from, to);
      add(row);
    }, { meter }));
  return { source, target, links };
}

/** The pairs that have links. `tick` gets the number of lines that were read. */
export function* pairsOf(
  text: AlignedText,
  tick: (lines: number) => void,
): Generator<NumberedPair> {
  using sources = new RowReader(text.source.rows);
  using targets = new RowReader(text.target.rows);
  using allLinks = new RowReader(text.links);
  for (let line = 0; line < rowCount(text.links); line++) {
    const links = allLinks.get(line);
    if (links.length > 0) yield { source: sources.get(line), target: targets.get(line), links };
    if (line % 1024 === 0) tick(line);
  }
}
