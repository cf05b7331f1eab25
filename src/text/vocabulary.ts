import { intList, List, release, toShared } from "../arrays.ts";

/** Byte strings numbered from 0, in shared memory. */
export interface Vocabulary {
  bytes: Uint8Array;
  /** String `id` is `bytes[starts[id]..starts[id + 1])`. */
  starts: Int32Array;
  /** An open-addressing table of `id + 1`; empty where strings are only read by number. */
  slots: Int32Array;
}

export const NOT_FOUND = -1;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash ^ (hash >>> 15);
}

/** The slot that holds the key, or the empty one where it belongs. */
function slotOf(
  bytes: Uint8Array,
  starts: Int32Array,
  slots: Int32Array,
  key: Uint8Array,
  start: number,
  end: number,
): number {
  const mask = slots.length - 1;
  for (let slot = hashBytes(key, start, end) & mask;; slot = (slot + 1) & mask) {
    const entry = slots[slot];
    if (entry === 0) return slot;
    let at = starts[entry - 1];
    if (starts[entry] - at !== end - start) continue;
    let i = start;
    while (i < end && key[i] === bytes[at++]) i++;
    if (i === end) return slot;
  }
}

export function vocabularySize(vocabulary: Vocabulary): number {
  return vocabulary.starts.length - 1;
}

export function findBytes(words: Vocabulary, key: Uint8Array, start: number, end: number): number {
  return words.slots[slotOf(words.bytes, words.starts, words.slots, key, start, end)] - 1;
}

const wordBuffer = new Uint8Array(1024);

export function findWord(words: Vocabulary, word: string): number {
  const key = 3 * word.length <= wordBuffer.length ? wordBuffer : new Uint8Array(3 * word.length);
  return findBytes(words, key, 0, encoder.encodeInto(word, key).written);
}

/** V8 would keep a longer string as a chain of its parts. */
const SHORT_WORD = 12;

export function wordOf({ bytes, starts }: Vocabulary, id: number): string {
  const start = starts[id], end = starts[id + 1];
  // For a short word in ASCII, this is several times faster than a decoder.
  let word = "", at = start;
  while (at < end && bytes[at] < 0x80 && end - start <= SHORT_WORD) {
    word += String.fromCharCode(bytes[at++]);
  }
  return at === end ? word : decoder.decode(bytes.slice(start, end));
}

/** `wordOf(words, id) < other`, which as a rule needs no string. */
export function comesBefore(words: Vocabulary, id: number, other: string): boolean {
  const { bytes, starts } = words, start = starts[id], length = starts[id + 1] - start;
  for (let i = 0; i < length && i < other.length; i++) {
    const byte = bytes[start + i];
    if (byte >= 0x80) return wordOf(words, id) < other;
    if (byte !== other.charCodeAt(i)) return byte < other.charCodeAt(i);
  }
  return length < other.length;
}

/** Numbers byte strings in order of first sight. */
export class VocabularyBuilder {
  #bytes = new List(new Uint8Array(1024));
  #starts = intList();
  #slots = new Int32Array(64);

  constructor() {
    this.#starts.push(0);
  }

  get size(): number {
    return this.#starts.length - 1;
  }

  find(key: Uint8Array, start: number, end: number): number {
    return this.#slots[this.#slotOf(key, start, end)] - 1;
  }

  intern(key: Uint8Array, start: number, end: number): number {
    const slot = this.#slotOf(key, start, end);
    if (this.#slots[slot] !== 0) return this.#slots[slot] - 1;
    const offset = this.#bytes.extend(end - start) - start;
    const bytes = this.#bytes.items;
    for (let i = start; i < end; i++) bytes[offset + i] = key[i];
    this.#starts.push(this.#bytes.length);
    this.#slots[slot] = this.size;
    if (2 * this.size > this.#slots.length) this.#rehash();
    return this.size - 1;
  }

  internWord(word: string): number {
    const key = encoder.encode(word);
    return this.intern(key, 0, key.length);
  }

  word(id: number): string {
    return wordOf({ bytes: this.#bytes.items, starts: this.#starts.items, slots: this.#slots }, id);
  }

  /** Moves the strings to shared memory. The builder is spent. */
  finish({ searchable = true } = {}): Vocabulary {
    const slots = toShared(this.#slots, searchable ? this.#slots.length : 0);
    release(this.#slots);
    return { bytes: this.#bytes.share(), starts: this.#starts.share(), slots };
  }

  #slotOf(key: Uint8Array, start: number, end: number): number {
    return slotOf(this.#bytes.items, this.#starts.items, this.#slots, key, start, end);
  }

  #rehash(): void {
    const slots = new Int32Array(2 * this.#slots.length);
    const mask = slots.length - 1;
    const starts = this.#starts.items;
    for (let id = 0; id < this.size; id++) {
      let slot = hashBytes(this.#bytes.items, starts[id], starts[id + 1]) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
    release(this.#slots);
    this.#slots = slots;
  }
}
