import { sharedArray } from "../../arrays.ts";
import { scanTrees } from "../../languages/train.ts";
import { describeLocation, InputError, type Location, type Warn } from "../../text/input_error.ts";
import { scanLines, scanText } from "../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../text/trees/match_leaves.ts";
import { isWord, type Tree } from "../../text/trees/tree.ts";
import { type Vocabulary, VocabularyBuilder, vocabularySize } from "../../text/vocabulary.ts";
import type { AlignedFiles } from "../align/aligned_text.ts";
import { parseLinks } from "../align/links.ts";
import { numberText } from "../corpus/numbered_text.ts";
import { type WeightedRange, weightOf } from "../corpus/weights.ts";
import { rowCount, type RowFile, RowReader, writeRows } from "../scratch/row_file.ts";
import type { Resources } from "../shards/work.ts";
import { LexicalCounter, type LexicalCounts } from "./lexical_table.ts";
import type { Side } from "./options.ts";
import { type Place, PlaceholderLinks } from "./placeholders.ts";
import { MAX_LINKS, MAX_WORDS, packLink } from "./rule.ts";
import { NULL_WORD, RESERVED_WORDS, speller } from "./symbols.ts";
import { TreePacker, type TreeTables } from "./syntax.ts";

/** Labels with a smaller share of the rare words are not offered for unknown words. */
const MIN_UNKNOWN_SHARE = 0.03;

/** What glue rules and unknown-word labels are made from. Labels are numbers. */
export class LabelStatistics {
  /** The labels of nodes that span a whole sentence. */
  readonly topLabels = new Set<number>();
  readonly #words = new Map<string, { count: number; label: number }>();

  /** With `keepsUnary`, a word's label is its tag; else the highest label over that word alone. */
  constructor(readonly labelId: (label: string) => number, readonly keepsUnary: boolean) {}

  add(tree: Tree): void {
    for (let node = tree; !isWord(node); node = node.children[0]) {
      this.topLabels.add(this.labelId(node.label));
      if (node.children.length > 1) break;
    }
    this.#addWords(tree, tree.label);
  }

  #addWords(node: Tree, label: string): void {
    for (const child of node.children) {
      const inherits = node.children.length === 1 && !this.keepsUnary;
      if (!isWord(child)) this.#addWords(child, inherits ? label : child.label);
      else {
        const count = (this.#words.get(child.label)?.count ?? 0) + 1;
        this.#words.set(child.label, { count, label: this.labelId(label) });
      }
    }
  }

  /** The common labels of the rarest words, usually those seen once, with their shares. */
  unknownWordLabels(): [label: number, probability: number][] {
    const words = [...this.#words.values()];
    const fewest = words.reduce((least, { count }) => Math.min(least, count), Infinity);
    const rare = words.filter(({ count }) => count === fewest);
    const shares = [...Map.groupBy(rare, ({ label }) => label)]
      .map(([label, group]): [number, number] => [label, group.length / rare.length]);
    const threshold = Math.min(MIN_UNKNOWN_SHARE, Math.max(...shares.map(([, share]) => share)));
    return shares.filter(([, share]) => share >= threshold);
  }
}

/** A checked corpus as integers. It can be sent to a worker. */
export interface NumberedCorpus {
  source: RowFile;
  target: RowFile;
  /** A pair with an empty row here or in `trees` gives no rules. */
  links: RowFile;
  trees?: RowFile;
  /** The side whose trees label the rules. Without one, any trees are the target's, for constraints. */
  labelled?: Side;
  /** Of both languages. */
  words: Vocabulary;
  /** 1 for each word that a rule table would read as something else. */
  unwritable: Uint8Array;
  /** In raw text, 1 for each word that is or holds a number. */
  numeric?: Uint8Array;
  lexicalCounts: LexicalCounts;
  treeTables: TreeTables;
  topLabels: number[];
  unknownWordLabels: [label: number, probability: number][];
}

const TABLE_SYNTAX = /^\[.*\]$|\|\|\||^<(\/?s|gap)>$/;
const MAX_REPORTS = 10;
/** With more trees that differ from the text, the files probably do not belong together. */
const MAX_MISMATCH_SHARE = 0.1;

interface Reading extends AlignedFiles, Pick<Resources, "folder" | "meter"> {
  trees?: string;
  labelled?: Side;
  weights?: WeightedRange[];
  /** Whether its text processing knows placeholders. */
  isRaw?: boolean;
  warn: Warn;
}

/** Reads and checks the files, and leaves their rows in the temporary folder. */
export async function readCorpus(reading: Reading, keepsUnary: boolean): Promise<NumberedCorpus> {
  const vocabulary = new VocabularyBuilder();
  for (const word of RESERVED_WORDS) vocabulary.internWord(word);
  const odd = new Set<number>();
  const source = await readText(reading, "source", vocabulary, odd);
  const target = await readText(reading, "target", vocabulary, odd);
  checkLength(reading.target, rowCount(target), "lines", reading.source, source);
  const words = vocabulary.finish({ searchable: false });
  const unwritable = sharedArray<Uint8Array>(Uint8Array, vocabularySize(words));
  for (const word of odd) unwritable[word] = 1;

  const lexicon = new LexicalCounter();
  const placeholders = reading.isRaw ? new PlaceholderLinks(words) : undefined;
  const links = await readLinks(reading, source, target, lexicon, placeholders);
  const packer = new TreePacker();
  const labels = new LabelStatistics((label) => packer.labelId(label), keepsUnary);
  const { labelled } = reading, side = labelled ?? "target";
  const trees = reading.trees === undefined ? undefined : await writeRows(
    `${reading.folder}/trees`,
    (add) =>
      scanMatchingTrees(reading, side, { source, target }[side], speller(words), (tree) => {
        add(tree ? packer.pack(tree) : []);
        if (tree && labelled === "target") labels.add(tree);
      }),
  );
  return {
    source: await withoutWords(source, placeholders?.unpaired.source ?? [], unwritable),
    target: await withoutWords(target, placeholders?.unpaired.target ?? [], unwritable),
    links,
    trees,
    labelled,
    words,
    unwritable,
    lexicalCounts: lexicon.finish(vocabularySize(words)),
    treeTables: packer.tables(),
    topLabels: [...labels.topLabels],
    unknownWordLabels: labels.unknownWordLabels(),
  };
}

/** The rows with a word that no rule can hold in each of these places. */
export async function withoutWords(
  rows: RowFile,
  places: readonly Place[],
  unwritable: Uint8Array,
): Promise<RowFile> {
  if (places.length === 0) return rows;
  unwritable[NULL_WORD] = 1;
  const byRow = Map.groupBy(places, ({ index }) => index);
  using reader = new RowReader(rows);
  return await writeRows(`${rows.path}.checked`, (add) => {
    for (let index = 0; index < rowCount(rows); index++) {
      const row = reader.get(index);
      for (const { at } of byRow.get(index) ?? []) row[at] = NULL_WORD;
      add(row);
    }
    return Promise.resolve();
  });
}

function checkLength(file: string, count: number, unit: string, otherFile: string, other: RowFile) {
  if (count === rowCount(other)) return;
  const cause = `has ${count} ${unit}, but ${otherFile} has ${rowCount(other)} lines`;
  throw new InputError(cause, { file });
}

function readText(
  { folder, meter, warn, ...files }: Reading,
  side: Side,
  vocabulary: VocabularyBuilder,
  unwritable: Set<number>,
): Promise<RowFile> {
  const file = files[side];
  let checked = vocabulary.size;
  const visit = (_: Int32Array, line: number): void => {
    for (; checked < vocabulary.size; checked++) {
      const token = vocabulary.word(checked);
      if (TABLE_SYNTAX.test(token) && unwritable.add(checked).size <= MAX_REPORTS) {
        warn(`${file}:${line}: a rule table cannot hold the word "${token}"; no rule will have it`);
      }
    }
  };
  return numberText(file, `${folder}/${side}`, { vocabulary, meter, visit });
}

async function readLinks(
  { alignment: file, source: sourceFile, folder, meter, warn, weights }: Reading,
  sourceRows: RowFile,
  targetRows: RowFile,
  lexicon: LexicalCounter,
  placeholders?: PlaceholderLinks,
): Promise<RowFile> {
  using sources = new RowReader(sourceRows);
  using targets = new RowReader(targetRows);
  // A missing line also puts links outside their sentences, so the count is checked first.
  let lines = 0;
  await scanLines(file, () => lines++);
  checkLength(file, lines, "lines", sourceFile, sourceRows);
  return await writeRows(`${folder}/links`, (add) =>
    scanText(file, (text, line) => {
      const [source, target] = [sources.get(line - 1), targets.get(line - 1)];
      const shape = { source: source.length, target: target.length };
      const parsed = parseLinks(text, shape, { file, line });
      if (Math.max(source.length, target.length) > MAX_WORDS || parsed.length > MAX_LINKS) {
        warn(`${file}:${line}: pair left out; it exceeds ${MAX_WORDS} words or ${MAX_LINKS} links`);
        return add([]);
      }
      const given = parsed.map(([from, to]) => packLink(from, to));
      const sorted = new Int32Array(placeholders?.relink(line - 1, source, target, given) ?? given)
        .sort();
      const links = sorted.filter((link, i) => i === 0 || link !== sorted[i - 1]);
      if (links.length > 0) lexicon.add(source, target, links, weightOf(weights, line - 1));
      add(links);
    }, { meter }));
}

/** Visits each pair's tree, spelled as the text, or null if it has none or one of other words. */
async function scanMatchingTrees(
  { warn, ...files }: Reading,
  side: Side,
  rows: RowFile,
  spell: (word: number) => string,
  visit: (tree: Tree | null) => void,
): Promise<void> {
  using sentences = new RowReader(rows);
  const file = files.trees!;
  const reports: { cause: string; at: Location }[] = [];
  let [trees, compared, mismatches] = [0, 0, 0];
  await scanTrees(file, (tree, line) => {
    // Blank lines after the last tree are no failed parses.
    if (!tree && trees === rowCount(rows)) return;
    if (trees++ >= rowCount(rows)) return;
    const tokens = Array.from(sentences.get(trees - 1), spell);
    if (!tree || tokens.length === 0) return visit(null);
    compared++;
    const mismatch = leafMismatch(tree, tokens);
    if (mismatch === undefined) respellLeaves(tree, tokens);
    else if (mismatches++ < MAX_REPORTS) {
      reports.push({ cause: `${mismatch} (${files[side]}:${trees})`, at: { file, line } });
    }
    visit(mismatch === undefined ? tree : null);
  });
  checkLength(file, trees, "trees", files[side], rows);
  const summary = `${mismatches} of ${compared} trees differ from the text`;
  if (mismatches > compared * MAX_MISMATCH_SHARE) {
    throw new InputError(`${reports[0].cause}; ${summary}`, reports[0].at);
  }
  for (const { cause, at } of reports) warn(`${describeLocation(at)}: ${cause}`);
  if (mismatches > 0) warn(`${file}: ${summary}; their pairs give no rules`);
}
