import { sharedArray } from "../../arrays.ts";
import { scanTrees } from "../../languages/treebanks.ts";
import { describeLocation, InputError, type Location, type Warn } from "../../text/input_error.ts";
import { scanText, splitTokens } from "../../text/lines.ts";
import {
  type Vocabulary,
  VocabularyBuilder,
  vocabularySize,
  wordOf,
} from "../../text/vocabulary.ts";
import { leafMismatch, respellLeaves } from "../../trees/match_leaves.ts";
import type { Tree } from "../../trees/tree.ts";
import { parseLinks } from "../align/links.ts";
import { LabelStatistics } from "./label_statistics.ts";
import { LexicalCounter, type LexicalCounts } from "./lexical_table.ts";
import type { CorpusFiles } from "./options.ts";
import { rowCount, type RowFile, RowReader, writeRows } from "./row_file.ts";
import { MAX_LINKS, MAX_WORDS, packLink } from "./rule.ts";
import { RESERVED_WORDS } from "./symbols.ts";
import { TreePacker, type TreeTables } from "./syntax.ts";

/** A checked corpus as integers. It can be sent to a worker. */
export interface Corpus {
  source: RowFile;
  target: RowFile;
  /** A pair with an empty row here or in `trees` gives no rules. */
  links: RowFile;
  trees?: RowFile;
  /** Of both languages. */
  words: Vocabulary;
  /** 1 for each word that a rule table would read as something else. */
  unwritable: Uint8Array;
  lexicalCounts: LexicalCounts;
  treeTables: TreeTables;
  topLabels: number[];
  unknownWordLabels: [label: number, probability: number][];
}

const TABLE_SYNTAX = /^\[.*\]$|\|\|\||^<(\/?s|gap)>$/;
const MAX_REPORTS = 10;
/** With more trees that differ from the text, the files probably do not belong together. */
const MAX_MISMATCH_SHARE = 0.1;

/** Reads and checks the files, and leaves their rows in `folder`. */
export async function readCorpus(
  files: CorpusFiles,
  folder: string,
  keepsUnary: boolean,
  warn: Warn,
): Promise<Corpus> {
  const vocabulary = new VocabularyBuilder();
  for (const word of RESERVED_WORDS) vocabulary.internWord(word);
  const odd = new Set<number>();
  const source = await readText(files.source, `${folder}/source`, vocabulary, odd, warn);
  const target = await readText(files.target, `${folder}/target`, vocabulary, odd, warn);
  checkLength(files.target, rowCount(target), "lines", files.source, source);
  const words = vocabulary.finish({ searchable: false });
  const unwritable = sharedArray<Uint8Array>(Uint8Array, vocabularySize(words));
  for (const word of odd) unwritable[word] = 1;

  const lexicon = new LexicalCounter();
  const links = await readLinks(files, `${folder}/links`, source, target, lexicon, warn);
  const packer = new TreePacker();
  const labels = new LabelStatistics((label) => packer.labelId(label), keepsUnary);
  const trees = files.targetTrees === undefined ? undefined : await writeRows(
    `${folder}/trees`,
    (add) =>
      scanMatchingTrees(files, target, speller(words), warn, (tree) => {
        add(tree ? packer.pack(tree) : []);
        if (tree) labels.add(tree);
      }),
  );
  return {
    source,
    target,
    links,
    trees,
    words,
    unwritable,
    lexicalCounts: lexicon.finish(vocabularySize(words)),
    treeTables: packer.tables(),
    topLabels: [...labels.topLabels],
    unknownWordLabels: labels.unknownWordLabels(),
  };
}

/** Gives a word's text, and remembers it. */
export function speller(words: Vocabulary): (word: number) => string {
  const texts = new Array<string | undefined>(vocabularySize(words));
  RESERVED_WORDS.forEach((text, word) => texts[word] = text.trim());
  return (word) => texts[word] ??= wordOf(words, word);
}

function checkLength(file: string, count: number, unit: string, otherFile: string, other: RowFile) {
  if (count === rowCount(other)) return;
  const cause = `has ${count} ${unit}, but ${otherFile} has ${rowCount(other)} lines`;
  throw new InputError(cause, { file });
}

function readText(
  file: string,
  path: string,
  vocabulary: VocabularyBuilder,
  unwritable: Set<number>,
  warn: Warn,
): Promise<RowFile> {
  const known = new Map<string, number>();
  const learn = (token: string, line: number): number => {
    const word = vocabulary.internWord(token);
    known.set(vocabulary.word(word), word);
    if (TABLE_SYNTAX.test(token) && unwritable.add(word).size <= MAX_REPORTS) {
      warn(`${file}:${line}: a rule table cannot hold the word "${token}"; no rule will have it`);
    }
    return word;
  };
  return writeRows(path, (add) =>
    scanText(file, (text, line) => {
      add(splitTokens(text).map((token) => known.get(token) ?? learn(token, line)));
    }));
}

async function readLinks(
  files: CorpusFiles,
  path: string,
  sourceRows: RowFile,
  targetRows: RowFile,
  lexicon: LexicalCounter,
  warn: Warn,
): Promise<RowFile> {
  using sources = new RowReader(sourceRows);
  using targets = new RowReader(targetRows);
  const file = files.alignment;
  // A missing line also puts links outside their sentences, so the count is checked first.
  let lines = 0;
  await scanText(file, () => lines++);
  checkLength(file, lines, "lines", files.source, sourceRows);
  return await writeRows(path, (add) =>
    scanText(file, (text, line) => {
      const [source, target] = [sources.get(line - 1), targets.get(line - 1)];
      const shape = { source: source.length, target: target.length };
      const parsed = parseLinks(text, shape, { file, line });
      if (Math.max(source.length, target.length) > MAX_WORDS || parsed.length > MAX_LINKS) {
        warn(`${file}:${line}: pair left out; it exceeds ${MAX_WORDS} words or ${MAX_LINKS} links`);
        return add([]);
      }
      const links = Int32Array.from(new Set(parsed.map((link) => packLink(...link)))).sort();
      if (links.length > 0) lexicon.add(source, target, links);
      add(links);
    }));
}

/** Visits each pair's tree, spelled as the text, or null if it has none or one of other words. */
async function scanMatchingTrees(
  files: CorpusFiles,
  targetRows: RowFile,
  spell: (word: number) => string,
  warn: Warn,
  visit: (tree: Tree | null) => void,
): Promise<void> {
  using targets = new RowReader(targetRows);
  const file = files.targetTrees!;
  const reports: { cause: string; at: Location }[] = [];
  let [trees, compared, mismatches] = [0, 0, 0];
  await scanTrees(file, (tree, line) => {
    // Blank lines after the last tree are no failed parses.
    if (!tree && trees === rowCount(targetRows)) return;
    if (trees++ >= rowCount(targetRows)) return;
    const tokens = Array.from(targets.get(trees - 1), spell);
    if (!tree || tokens.length === 0) return visit(null);
    compared++;
    const mismatch = leafMismatch(tree, tokens);
    if (mismatch === undefined) respellLeaves(tree, tokens);
    else if (mismatches++ < MAX_REPORTS) {
      reports.push({ cause: `${mismatch} (${files.target}:${trees})`, at: { file, line } });
    }
    visit(mismatch === undefined ? tree : null);
  });
  checkLength(file, trees, "trees", files.target, targetRows);
  const summary = `${mismatches} of ${compared} trees differ from the text`;
  if (mismatches > compared * MAX_MISMATCH_SHARE) {
    throw new InputError(`${reports[0].cause}; ${summary}`, reports[0].at);
  }
  for (const { cause, at } of reports) warn(`${describeLocation(at)}: ${cause}`);
  if (mismatches > 0) warn(`${file}: ${summary}; their pairs give no rules`);
}
