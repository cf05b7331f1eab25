/** Approved pairs with their index, as flat arrays that workers read without a copy. */
import { Buffer } from "node:buffer";
import {
  hashPair,
  intList,
  List,
  type NumberArray,
  powerOfTwoAtLeast,
  release,
  toShared,
} from "../../arrays.ts";
import { InputError } from "../../text/input_error.ts";
import { type Vocabulary, wordOf } from "../../text/vocabulary.ts";
import { hashText, wordsOf } from "./words.ts";

/** Raise it whenever the arrays or the hashes of words.ts change. */
export const MEMORY_VERSION = 1;

export interface TextPair {
  source: string;
  target: string;
}

/** A pair as a model's tokens, which are words even if it has subwords. */
export interface LinkedPair {
  source: string[];
  target: string[];
  links: [source: number, target: number][];
}

/** The pairs of one corpus, oldest first. */
export interface Pairs {
  version: number;
  /** A record of `Text` for each pair. */
  texts: Vocabulary;
  /** The `wordsOf` of each source, end to end. */
  words: Int32Array;
  firstWord: Int32Array;
  /** For each bucket of keys, the pairs that have one of them, newest first. */
  postings: Int32Array;
  firstPosting: Int32Array;
}

enum Text {
  Source,
  Target,
  /** A `LinkedPair`, or empty. Each part is a line, and each position a character. */
  Linked,
  Size,
}

const ZERO = 48, MOST_BYTES = 2 ** 31 - 1;
/** Longer texts are only matched exactly. */
export const MOST_NEAR_WORDS = 200;

export function pairCount({ firstWord }: Pairs): number {
  return firstWord.length - 1;
}

export function sourceAt({ texts }: Pairs, pair: number): string {
  return wordOf(texts, pair * Text.Size + Text.Source);
}

export function targetAt({ texts }: Pairs, pair: number): string {
  return wordOf(texts, pair * Text.Size + Text.Target);
}

/** Nothing if the pair came without links. */
export function linkedAt({ texts }: Pairs, pair: number): LinkedPair | undefined {
  const [source, target, positions] = wordOf(texts, pair * Text.Size + Text.Linked).split("\n");
  if (!positions) return undefined;
  const links: LinkedPair["links"] = [];
  for (let at = 0; at < positions.length; at += 2) {
    links.push([positions.charCodeAt(at) - ZERO, positions.charCodeAt(at + 1) - ZERO]);
  }
  return { source: source.split(" "), target: target.split(" "), links };
}

/** The pairs whose `LinkedPair` has this text in it, oldest first. It reads all of the memory. */
export function* linkedWith({ texts: { bytes, starts } }: Pairs, text: string): Generator<number> {
  const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), key = Buffer.from(text);
  for (let at, entry = 0; (at = all.indexOf(key, starts[entry])) >= 0; entry++) {
    while (starts[entry + 1] <= at) entry++;
    if (entry % Text.Size === Text.Linked) yield (entry - Text.Linked) / Text.Size;
  }
}

function spell({ source, target, links }: LinkedPair): string {
  const positions = links.map(([from, to]) => String.fromCharCode(ZERO + from, ZERO + to));
  return `${source.join(" ")}\n${target.join(" ")}\n${positions.join("")}`;
}

/** A pair is found by three kinds of key: its source's `hashText`, this, and each `bigramKey`. */
export function sentenceKey(words: ArrayLike<number>, start: number, end: number): number {
  let key = end - start;
  for (let at = start; at < end; at++) key = hashPair(key, words[at]);
  return key;
}

/** Of the words before and after `at`, which is from `start` to `end`. The edges count as words. */
export function bigramKey(
  words: ArrayLike<number>,
  start: number,
  end: number,
  at: number,
): number {
  return hashPair(at > start ? words[at - 1] : 0, at < end ? words[at] : 0);
}

export function bucketOf(firstPosting: Int32Array, key: number): number {
  return hashPair(key, 0) & (firstPosting.length - 2);
}

const encoder = new TextEncoder();

export class PairsBuilder {
  readonly #bytes = new List(new Uint8Array(1024));
  readonly #starts = intList();
  readonly #words = intList();
  readonly #firstWord = intList();
  readonly #textKeys = intList();

  constructor() {
    this.#starts.push(0);
    this.#firstWord.push(0);
  }

  add({ source, target }: TextPair, linked?: LinkedPair): void {
    for (const text of [source, target, linked ? spell(linked) : ""]) {
      const bytes = this.#bytes, at = bytes.extend(3 * text.length);
      bytes.length = at + encoder.encodeInto(text, bytes.items.subarray(at)).written;
      this.#starts.push(bytes.length);
    }
    if (this.#bytes.length > MOST_BYTES) {
      throw new InputError("a translation memory holds at most 2 GiB of text in one file");
    }
    for (const word of wordsOf(source)) this.#words.push(word);
    this.#firstWord.push(this.#words.length);
    this.#textKeys.push(hashText(source));
  }

  /** The builder is spent. Arrays that only this thread reads are freed sooner if they are not shared. */
  finish({ isShared = true } = {}): Pairs {
    const keys = this.#words.length + 3 * this.#textKeys.length;
    const ends = new Int32Array(powerOfTwoAtLeast(keys / 2) + 1);
    this.#eachKey((key) => ends[bucketOf(ends, key)]++);
    for (let at = 1; at < ends.length; at++) ends[at] += ends[at - 1];
    const postings = new Int32Array(ends.at(-1)!);
    // Each bucket fills from its end, which so moves to its start.
    this.#eachKey((key, pair) => postings[--ends[bucketOf(ends, key)]] = pair);
    const kept = <T extends NumberArray>(array: T): T => {
      const copy = isShared ? toShared(array) : array.slice() as T;
      release(array);
      return copy;
    };
    return {
      version: MEMORY_VERSION,
      texts: {
        bytes: kept(this.#bytes.view()),
        starts: kept(this.#starts.view()),
        slots: kept(new Int32Array(0)),
      },
      words: kept(this.#words.view()),
      firstWord: kept(this.#firstWord.view()),
      postings: kept(postings),
      firstPosting: kept(ends),
    };
  }

  #eachKey(visit: (key: number, pair: number) => void): void {
    const words = this.#words.items, firstWord = this.#firstWord.items;
    for (let pair = 0; pair < this.#textKeys.length; pair++) {
      const start = firstWord[pair], end = firstWord[pair + 1];
      visit(this.#textKeys.items[pair], pair);
      visit(sentenceKey(words, start, end), pair);
      if (end - start > MOST_NEAR_WORDS) continue;
      for (let at = start; at <= end; at++) visit(bigramKey(words, start, end, at), pair);
    }
  }
}
