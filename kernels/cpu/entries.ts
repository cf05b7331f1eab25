// The derivations of a k-best list and their words, in memory that the next list uses again.
import { loadLiteral } from "./host";
import { Arc, END_MARKER, Entry, FIRST_CHILD, NONE, TARGET_GAP } from "./layout";
import { targetStart, targetSymbol } from "./model";
import { allocateBlock, get, INT, set } from "./records";

const CHUNK_BYTES: i32 = 1 << 18;

/** Each chunk starts with the address of the next. */
let firstChunk: usize = 0, chunk: usize = 0, chunkUsed: i32 = 0;
let words: usize = 0;
let wordCount: i32 = 0, wordCapacity: i32 = 0;

function nextChunk(): void {
  let next: usize = chunk ? get(chunk, 0) : firstChunk;
  if (!next) {
    set(next = allocateBlock(CHUNK_BYTES), 0, 0);
    if (chunk) set(chunk, 0, <i32> next);
    else firstChunk = next;
  }
  chunk = next;
  chunkUsed = 8;
}

export function forgetEntries(): void {
  chunk = wordCount = 0;
  nextChunk();
}

// @inline
export function allocate(bytes: i32): usize {
  if (chunkUsed + bytes > CHUNK_BYTES) nextChunk();
  chunkUsed += bytes;
  return chunk + chunkUsed - bytes;
}

// @inline
/** The caller sets its score and its children. */
export function newEntry(arc: usize, rank: i32, dimension: i32): usize {
  const entry = allocate((Entry.Children + rank) * INT);
  set(entry, Entry.Arc, <i32> arc);
  set(entry, Entry.Dimension, dimension);
  set(entry, Entry.Start, NONE);
  set(entry, Entry.Next, 0);
  set(entry, Entry.Rest, 0);
  set(entry, Entry.Shown, NONE);
  return entry;
}

export function firstWord(): usize {
  return words;
}

/** Returns the address of the next word. It may move them all. */
export function reserveWords(count: i32): usize {
  if (wordCount + count > wordCapacity) {
    wordCapacity = 2 * (wordCount + count) + 1024;
    words = allocateBlock(wordCapacity * INT, words);
  }
  return words + wordCount * INT;
}

/** The entry of a literal, which is a child of this arc. */
export function newLiteral(arc: usize, child: i32): usize {
  const entry = newEntry(0, 0, 0);
  set(entry, Entry.Start, wordCount);
  wordCount += loadLiteral(entry, get(arc, Arc.Edge), child);
  set(entry, Entry.Gap, wordCount);
  set(entry, Entry.End, wordCount);
  return entry;
}

/** Writes an entry's words, without sentence markers, unless they are written already. */
export function spell(entry: usize): void {
  if (get(entry, Entry.Start) != NONE) return;
  for (let i = 0; i < get(get(entry, Entry.Arc), Arc.Rank); i++) {
    spell(get(entry, Entry.Children + i));
  }
  let gap = NONE;
  set(entry, Entry.Start, wordCount);
  const rule = get(get(entry, Entry.Arc), Arc.Rule);
  for (let at = targetStart(rule, 0), end = targetStart(rule, 1); at < end; at++) {
    const symbol = targetSymbol(at);
    if (symbol > END_MARKER) {
      set(reserveWords(1), 0, symbol);
      wordCount++;
    } else if (symbol == TARGET_GAP) gap = wordCount;
    else if (symbol < 0) {
      const childBlock = FIRST_CHILD - symbol, block = childBlock & 1;
      const child = get(entry, Entry.Children + (childBlock >> 1));
      const start = get(child, Entry.Start + block), count = get(child, Entry.Gap + block) - start;
      const to = reserveWords(count), from = words + start * INT;
      for (let i = 0; i < count; i++) set(to, i, get(from, i));
      wordCount += count;
    }
  }
  set(entry, Entry.Gap, gap == NONE ? wordCount : gap);
  set(entry, Entry.End, wordCount);
}

/** Forgets the words of the entry that was spelled last. */
export function discard(entry: usize): void {
  wordCount = get(entry, Entry.Start);
}

export function hashOf(entry: usize): i32 {
  let hash = 0;
  for (let i = get(entry, Entry.Start), end = get(entry, Entry.End); i < end; i++) {
    hash = hash * 0x01000193 + get(words, i);
  }
  return hash;
}

export function areAlike(a: usize, b: usize): bool {
  const start = get(a, Entry.Start), end = get(a, Entry.End), shift = get(b, Entry.Start) - start;
  if (get(b, Entry.Gap) - get(a, Entry.Gap) != shift || get(b, Entry.End) - end != shift) {
    return false;
  }
  for (let i = start; i < end; i++) if (get(words, i) != get(words, i + shift)) return false;
  return true;
}
