/**
 * Counts n-grams by their first word. All that Kneser-Ney needs of an n-gram (its count, the words
 * before it, and its siblings) lies among the occurrences of that word. So words can be taken in
 * batches that fit in memory, and only the n-grams that pruning leaves are ever stored.
 */
import { intList, type List, release } from "../../arrays.ts";
import type { Tick } from "../../progress.ts";
import { InputError, type Location } from "../../text/input_error.ts";
import { firstOccurrences } from "../align/text.ts";
import { rowCount, type RowFile, RowReader } from "../scratch/row_file.ts";
import { type Range, rangesOfWeight } from "../shards/work.ts";

/** The words that every language model has, by number. */
export const MARKERS = ["<unk>", "<s>", "</s>"];
export const SENTENCE_START = 1, SENTENCE_END = 2;

export function reservedMarker(marker: string, at: Location): InputError {
  return new InputError(`${marker} is reserved in a language model; remove it from the text`, at);
}

/** Adjusted counts up to this decide the discounts. */
const MOST_TALLIED = 4;

/**
 * The n-grams of one order that pruning leaves, sorted by context and word. Every word is a
 * unigram, with its own number.
 */
export class Ngrams {
  readonly words: List<Int32Array> = intList();
  /** The number of distinct words before each, or its count where there can be none. */
  readonly adjusted: List<Int32Array> = intList();
  /** Where the n-grams that continue each begin, in the order above. */
  readonly firstLonger: List<Int32Array> = intList();
  /** The sum of the adjusted counts of its continuations that were pruned. */
  readonly prunedLonger: List<Int32Array> = intList();
  /** How many n-grams, pruned or not, have each low adjusted count. */
  readonly having: Float64Array = new Float64Array(MOST_TALLIED + 1);

  /** @param threshold the highest count that is dropped */
  constructor(readonly threshold: number) {}
}

interface NumberedText {
  rows: RowFile;
  /** How often each word occurs, the markers of the sentences' ends too. */
  counts: Int32Array;
}

/** @param prune for each order, the highest count that is dropped; the last holds for the rest */
export function countNgrams(
  text: NumberedText,
  order: number,
  prune: readonly number[],
  memory: number,
  tick: Tick,
): Ngrams[] {
  const levels = Array.from({ length: order }, (_, at) => new Ngrams(prune[at] ?? prune.at(-1)));
  const { counts } = text, counter = new Counter(levels, counts.length);
  let done = 0;
  for (const batch of rangesOfWeight(counts.length, (word) => counts[word], memory / 4 / order)) {
    const windows = gather(text, batch, order);
    for (let word = batch.from, first = 0; word < batch.to; first += counts[word++]) {
      counter.countWord(word, windows, first, counts[word]);
      tick(done += counts[word]);
    }
    release(windows);
  }
  levels.slice(1).forEach(({ words }, at) => levels[at].firstLonger.push(words.length));
  return levels;
}

/** Stands after a sentence's end. No n-gram has the unknown word. */
const NONE = 0;

/**
 * For each occurrence of a batch's words, word by word: the word before it, then those after it.
 */
function gather({ rows, counts }: NumberedText, { from, to }: Range, order: number): Int32Array {
  const next = firstOccurrences(counts, { from, to });
  const windows = new Int32Array(order * next[to - from]);
  using reader = new RowReader(rows);
  for (let row = 0; row < rowCount(rows); row++) {
    const words = reader.get(row), { length } = words;
    for (let at = -1, before = NONE; at <= length; at++) {
      const word = at < 0 ? SENTENCE_START : at < length ? words[at] : SENTENCE_END;
      if (word >= from && word < to) {
        const window = order * next[word - from]++;
        windows[window] = before;
        for (let i = 1; i < order && at + i <= length; i++) {
          windows[window + i] = at + i < length ? words[at + i] : SENTENCE_END;
        }
      }
      before = word;
    }
  }
  return windows;
}

class Counter {
  /** The occurrences of the word at hand: each one's window, and the word that it is sorted by. */
  #keys = new BigUint64Array(0);
  #halves = new Int32Array(0);
  #windows: Int32Array = new Int32Array(0);
  /** For each word, the last n-gram that it was seen before. */
  readonly #seenBefore: Float64Array;
  #serial = 0;
  #opensSentence = false;

  constructor(readonly levels: Ngrams[], vocabularySize: number) {
    this.#seenBefore = new Float64Array(vocabularySize);
  }

  countWord(word: number, windows: Int32Array, first: number, count: number): void {
    if (count > this.#keys.length) {
      this.#keys = new BigUint64Array(count);
      this.#halves = new Int32Array(this.#keys.buffer);
    }
    for (let i = 0; i < count; i++) this.#halves[2 * i] = first + i;
    this.#windows = windows;
    this.#opensSentence = word === SENTENCE_START;
    this.#count(0, word, 0, count);
  }

  /**
   * Counts the n-gram that a range of occurrences share, and the longer ones. Returns what pruning
   * takes.
   */
  #count(level: number, word: number, first: number, end: number): number {
    const { levels } = this, ngrams = levels[level], isLongest = level + 1 === levels.length;
    const count = end - first;
    let adjusted = isLongest || this.#opensSentence || count < 2
      ? count
      : this.#distinctBefore(first, end);
    // The start of a sentence is never predicted.
    if (level === 0 && this.#opensSentence) adjusted = 0;
    if (adjusted <= MOST_TALLIED) ngrams.having[adjusted]++;
    const isKept = level === 0 || count > ngrams.threshold;
    if (isKept) {
      ngrams.words.push(word);
      ngrams.adjusted.push(adjusted);
    }
    if (!isLongest) {
      if (isKept) ngrams.firstLonger.push(levels[level + 1].words.length);
      const pruned = this.#countLonger(level + 1, first, end);
      if (isKept) ngrams.prunedLonger.push(pruned);
    }
    return isKept ? 0 : adjusted;
  }

  #distinctBefore(first: number, end: number): number {
    const halves = this.#halves, windows = this.#windows, seen = this.#seenBefore;
    const serial = ++this.#serial, order = this.levels.length;
    let distinct = 0;
    for (let i = first; i < end; i++) {
      const before = windows[order * halves[2 * i]];
      if (seen[before] !== serial) distinct++;
      seen[before] = serial;
    }
    return distinct;
  }

  #countLonger(level: number, first: number, end: number): number {
    const halves = this.#halves, windows = this.#windows, order = this.levels.length;
    for (let i = first; i < end; i++) halves[2 * i + 1] = windows[order * halves[2 * i] + level];
    if (end - first > 1) this.#keys.subarray(first, end).sort();
    let pruned = 0;
    for (let next = first; first < end; first = next) {
      const word = halves[2 * first + 1];
      while (next < end && halves[2 * next + 1] === word) next++;
      if (word !== NONE) pruned += this.#count(level, word, first, next);
    }
    return pruned;
  }
}
