/** From aligned sentences to what the network is asked, alike in training and in rescoring. */
import { intList } from "../../arrays.ts";
import { Head, Query, Request, Special } from "./network.ts";

export const NO_LINK = -1;

export interface Reach {
  window: number;
  history: number;
}

/** For each word of both sides, the other side's word that it goes with. */
export class Affiliation {
  /** By source position, or NO_LINK. */
  targetAt: Int32Array = new Int32Array(0);
  /** By target position. After `finish`, it is the complement for a word without links. */
  sourceAt: Int32Array = new Int32Array(0);

  begin(sourceLength: number, targetLength: number): void {
    if (this.targetAt.length < sourceLength) this.targetAt = new Int32Array(2 * sourceLength);
    if (this.sourceAt.length < targetLength) this.sourceAt = new Int32Array(2 * targetLength);
    this.targetAt.fill(NO_LINK, 0, sourceLength);
    this.sourceAt.fill(NO_LINK, 0, targetLength);
  }

  /** Of several links the last counts, which in many languages is the head's. */
  link(source: number, target: number): void {
    if (target > this.targetAt[source]) this.targetAt[source] = target;
    if (source > this.sourceAt[target]) this.sourceAt[target] = source;
  }

  /** A target word without links goes with the next one that has any, or with the source's end. */
  finish(sourceLength: number, targetLength: number): void {
    const { sourceAt } = this;
    for (let at = targetLength - 1, next = sourceLength - 1; at >= 0; at--) {
      if (sourceAt[at] === NO_LINK) sourceAt[at] = ~next;
      else next = sourceAt[at];
    }
  }
}

export class Queries {
  readonly windows = intList();
  /** Records of `Query`. */
  readonly records = intList();
  /** For each word that was asked about, its record's number. */
  readonly asked = intList();
  readonly size: number;
  sourceLength = 0;
  #firstWindow = 0;
  /** A record's number plus one. Absent if equal queries are not shared. */
  #slots?: Int32Array;

  constructor(readonly reach: Reach, sharesEquals: boolean) {
    this.size = Query.History + reach.history;
    if (sharesEquals) this.#slots = new Int32Array(1024);
  }

  get count(): number {
    return this.records.length / this.size;
  }

  get windowCount(): number {
    return this.windows.length / this.reach.window;
  }

  clear(): void {
    this.windows.length = this.records.length = this.asked.length = 0;
    this.#slots?.fill(0);
  }

  /** The sentence, never empty, that the next targets translate. */
  addSource(words: ArrayLike<number>): void {
    const half = this.reach.window >> 1;
    this.#firstWindow = this.windowCount;
    this.sourceLength = words.length;
    for (let centre = 0; centre < words.length; centre++) {
      for (let at = centre - half; at <= centre + half; at++) {
        this.windows.push(at >= 0 && at < words.length ? words[at] : Special.Edge);
      }
    }
  }

  /** Asks both joint heads about each word, at its place in the source, and about the edge. */
  addSequence(words: ArrayLike<number>, length: number, sourceAt: ArrayLike<number>): void {
    this.#add(Head.Backward, 0, words, length, -1, 1);
    for (let at = 0; at < length; at++) {
      const source = Math.max(sourceAt[at], ~sourceAt[at]);
      this.#add(Head.Forward, source, words, length, at, -1);
      this.#add(Head.Backward, source, words, length, at, 1);
    }
    this.#add(Head.Forward, this.sourceLength - 1, words, length, length, -1);
  }

  /** Asks the lexical head about each source word's translation. Its history is all edge. */
  addTranslations(words: ArrayLike<number>): void {
    const { sourceLength } = this;
    for (let at = 0; at < sourceLength; at++) {
      this.#add(Head.Lexical, at, words, sourceLength, at, sourceLength);
    }
  }

  #add(
    head: Head,
    source: number,
    words: ArrayLike<number>,
    length: number,
    at: number,
    step: number,
  ): void {
    const { records, size } = this, first = records.extend(size), { items } = records;
    items[first + Query.Head] = head;
    items[first + Query.Window] = this.#firstWindow + source;
    for (let field = Query.Word; field < size; field++, at += step) {
      items[first + field] = at >= 0 && at < length ? words[at] : Special.Edge;
    }
    const number = first / size, known = this.#slots ? this.#intern(number) : number;
    if (known < number) records.length = first;
    this.asked.push(known);
  }

  #intern(number: number): number {
    if (2 * number > this.#slots!.length) {
      this.#slots = new Int32Array(4 * this.#slots!.length);
      for (let earlier = 0; earlier < number; earlier++) this.#intern(earlier);
    }
    const { records: { items }, size } = this, slots = this.#slots!, first = number * size;
    let hash = 0;
    for (let field = 0; field < size; field++) {
      hash = Math.imul(hash ^ items[first + field], 0x9e3779b1);
    }
    for (
      let slot = hash >>> Math.clz32(slots.length - 1);;
      slot = (slot + 1) & (slots.length - 1)
    ) {
      if (slots[slot] === 0) slots[slot] = number + 1;
      const other = slots[slot] - 1;
      let field = 0;
      while (field < size && items[other * size + field] === items[first + field]) field++;
      if (field === size) return other;
    }
  }

  /** A record of `Request`. */
  request(): Int32Array {
    const { windows, records } = this;
    const request = new Int32Array(Request.Size + windows.length + records.length);
    request[Request.Length] = request.length;
    request[Request.Windows] = this.windowCount;
    request[Request.Queries] = this.count;
    request.set(windows.view(), Request.Size);
    request.set(records.view(), Request.Size + windows.length);
    return request;
  }
}
