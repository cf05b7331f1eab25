/**
 * Reads KenLM's probing structure, which keeps hashes in place of the words of n-grams. The words are
 * found again one length at a time: an n-gram is a known prefix and a known suffix that overlap in
 * all but their outer words. KenLM's flags tell which n-grams are a prefix or a suffix at all.
 */
import { intList } from "../../arrays.ts";
import type { Warn } from "../../text/input_error.ts";
import { type KenlmFile, Structure, type Unigrams } from "./kenlm_file.ts";
import { Halves, KeySet } from "./kenlm_hashes.ts";
import type { NgramTable } from "./table.ts";

const KEY_BYTES = 8, VOCABULARY_HEADER_BYTES = 8, VOCABULARY_ENTRY_BYTES = 12;
const NEGATIVE_ZERO = -0x80000000;
/** A vocabulary above this makes the search for bigrams take many seconds. */
const LARGE_VOCABULARY = 50_000;

/** An array of entries, each a key (0 if unused), a probability and, except in the last, a back-off. */
interface HashTable {
  start: number;
  entries: number;
  entryBytes: number;
}

/** The n-grams of one length whose words are known. */
class Known {
  /** KenLM's number for the first word. */
  readonly firstWords = intList();
  /** The n-gram without its last word, and without its first, among those one word shorter. */
  readonly prefixes = intList();
  readonly suffixes = intList();
  /** The index in the hash table; for a unigram, its word. */
  readonly entries = intList();

  constructor(readonly table: HashTable) {}

  get count(): number {
    return this.entries.length;
  }

  add(firstWord: number, prefix: number, suffix: number, entry: number): void {
    this.firstWords.push(firstWord);
    this.prefixes.push(prefix);
    this.suffixes.push(suffix);
    this.entries.push(entry);
  }

  keyAt(ngram: number): number {
    return this.table.start + this.entries.items[ngram] * this.table.entryBytes;
  }

  probabilityAt(ngram: number): number {
    return this.keyAt(ngram) + KEY_BYTES;
  }

  backoffAt(ngram: number): number {
    return this.probabilityAt(ngram) + 4;
  }
}

function layOut(file: KenlmFile): { tables: HashTable[]; wordsStart: number } {
  const { counts, probingMultiplier } = file;
  if (!(probingMultiplier >= 1)) file.damaged(0, `the header's multiplier is ${probingMultiplier}`);
  const entriesFor = (count: number) =>
    Math.max(count + 1, Math.floor(Math.fround(probingMultiplier * Math.fround(count))));
  const weightBytes = file.structure === Structure.RestProbing ? 12 : 8;
  let at = file.bodyStart + VOCABULARY_HEADER_BYTES +
    entriesFor(counts[0]) * VOCABULARY_ENTRY_BYTES;
  const tables = counts.map((count, i) => {
    // Unigrams have no keys; starting early lets their weights be found like any others.
    const table = i === 0
      ? { start: at - KEY_BYTES, entries: count + 1, entryBytes: weightBytes }
      : {
        start: at,
        entries: entriesFor(count),
        entryBytes: KEY_BYTES + (i + 1 < counts.length ? weightBytes : 4),
      };
    at += table.entries * table.entryBytes;
    return table;
  });
  return { tables, wordsStart: at };
}

export function readKenlmProbing(file: KenlmFile, warn?: Warn): NgramTable {
  const { tables: [unigramTable, ...tables], wordsStart } = layOut(file);
  const levels = [new Known(unigramTable)];
  const unigrams = file.readUnigrams(
    wordsStart,
    unigramTable.start + KEY_BYTES,
    unigramTable.entryBytes,
  );
  if (unigrams.ids.length > LARGE_VOCABULARY) {
    warn?.(
      `${file.path}: a probing file of ${unigrams.ids.length} words is slow to load, as its ` +
        "n-grams must be searched for; use the ARPA or trie file, or run chartloom compile once",
    );
  }
  for (let word = 0; word < unigrams.ids.length; word++) levels[0].add(word, 0, 0, word);
  for (const table of tables) {
    levels.push(recover(file, levels, table));
    addLongest(file, levels, unigrams);
  }
  return unigrams.builder.finish(levels.length);
}

function readKeys({ view }: KenlmFile, { start, entries, entryBytes }: HashTable): KeySet {
  const high = (entry: number) => view.getInt32(start + entry * entryBytes + 4, true);
  const low = (entry: number) => view.getInt32(start + entry * entryBytes, true);
  const isUsed = (entry: number) => (high(entry) | low(entry)) !== 0;
  let used = 0;
  for (let entry = 0; entry < entries; entry++) if (isUsed(entry)) used++;
  const keys = new KeySet(used);
  for (let entry = 0; entry < entries; entry++) {
    if (isUsed(entry)) keys.add(high(entry), low(entry), entry);
  }
  return keys;
}

/** Linked lists of the n-grams that pass `keep`, one for each overlap. A list ends in -1. */
function chains(
  overlaps: Int32Array,
  overlapCount: number,
  count: number,
  keep: (ngram: number) => boolean,
): { first: Int32Array; next: Int32Array } {
  const first = new Int32Array(overlapCount).fill(-1), next = new Int32Array(count);
  for (let ngram = 0; ngram < count; ngram++) {
    if (!keep(ngram)) continue;
    next[ngram] = first[overlaps[ngram]];
    first[overlaps[ngram]] = ngram;
  }
  return { first, next };
}

/** Finds the words of every key of `table`, whose n-grams are one longer than the last of `levels`. */
function recover(file: KenlmFile, levels: Known[], table: HashTable): Known {
  const int = (at: number) => file.view.getInt32(at, true);
  const shorter = levels.at(-1)!, areWords = levels.length === 1;
  const overlaps = levels.at(-2)?.count ?? 1;
  const isPrefix = (ngram: number) => int(shorter.backoffAt(ngram)) !== NEGATIVE_ZERO;
  // KenLM overwrites the flag of an <unk> that it had to supply.
  const isSuffix = (ngram: number) =>
    int(shorter.probabilityAt(ngram)) >= 0 || (areWords && ngram === 0);
  const ending = chains(shorter.suffixes.items, overlaps, shorter.count, isPrefix);
  const starting = chains(shorter.prefixes.items, overlaps, shorter.count, isSuffix);

  const keys = readKeys(file, table), known = new Known(table);
  const words = new Halves(), suffixes = new Halves();
  const isFound = new Uint8Array(table.entries);
  let missing = keys.size;
  const visit = (prefix: number, suffix: number, entry: number) => {
    known.add(shorter.firstWords.items[prefix], prefix, suffix, entry);
    missing -= 1 - isFound[entry];
    isFound[entry] = 1;
  };
  for (let overlap = 0; overlap < overlaps; overlap++) {
    if (ending.first[overlap] < 0 || starting.first[overlap] < 0) continue;
    words.clear();
    suffixes.clear();
    for (let ngram = ending.first[overlap]; ngram >= 0; ngram = ending.next[ngram]) {
      words.addWord(shorter.firstWords.items[ngram], ngram);
    }
    for (let ngram = starting.first[overlap]; ngram >= 0; ngram = starting.next[ngram]) {
      if (areWords) suffixes.addSuffix(0, ngram, ngram);
      else suffixes.addSuffix(int(shorter.keyAt(ngram) + 4), int(shorter.keyAt(ngram)), ngram);
    }
    keys.join(words, suffixes, visit);
  }
  if (missing > 0) {
    file.damaged(table.start, `${missing} hashes of ${levels.length + 1}-grams match no words`);
  }
  return known;
}

function addLongest(file: KenlmFile, levels: Known[], { builder, ids }: Unigrams): void {
  const length = levels.length, longest = levels[length - 1];
  const hasBackoff = length < file.counts.length;
  const float = (at: number) => file.weight(file.view.getFloat32(at, true), at);
  const words = new Int32Array(length);
  for (let ngram = 0; ngram < longest.count; ngram++) {
    for (let i = 0, rest = ngram; i < length; i++) {
      const level = levels[length - 1 - i];
      words[i] = ids[level.firstWords.items[rest]];
      rest = level.suffixes.items[rest];
    }
    const backoff = hasBackoff ? float(longest.backoffAt(ngram)) : 0;
    builder.addNgram(words, length, -Math.abs(float(longest.probabilityAt(ngram))), backoff);
  }
}
