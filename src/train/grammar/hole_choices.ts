import { grown, intList } from "../../arrays.ts";
import { type AlignedPair, type Phrase, scopeOf } from "./aligned_pair.ts";
import type { HieroOptions } from "./options.ts";
import { MAX_WORDS } from "./rule.ts";

/** The integers of a hole that lies within the phrase at hand. */
const SOURCE_START = 0,
  SOURCE_END = 1,
  TARGET_START = 2,
  TARGET_END = 3,
  LINKS = 4,
  NUMBER = 5;
/** The first hole that lies after it in the target. */
const AFTER = 6, SIZE = 7;

/** Finds each set of holes, the empty one too, that leaves a phrase a rule within the limits. */
export class HoleChoices {
  /** The number of choices. */
  length = 0;
  #aligned!: AlignedPair;
  /**
   * All that the sentence offers, in order of target start, and the first that may lie in the
   * phrase.
   */
  #holes: Phrase[] = [];
  #firstHole = 0;
  readonly #inner = intList();
  readonly #firstAt = new Int32Array(MAX_WORDS + 1);
  /** The holes of the choice under way, as offsets into `#inner`. */
  readonly #chosen: Int32Array;
  /** For each choice, in a row of one length, its number of holes and then theirs. */
  #found: Int32Array = new Int32Array(1024);
  /** One array of each length, so that a choice allocates nothing. */
  readonly #lists: Phrase[][];

  constructor(readonly options: HieroOptions) {
    this.#chosen = new Int32Array(options.maxNonTerminals);
    this.#lists = Array.from({ length: options.maxNonTerminals + 1 }, () => []);
  }

  /** Begins a sentence. Its phrases must then be taken in order of target start. */
  offer(aligned: AlignedPair, labelled: Phrase[][]): void {
    this.#aligned = aligned;
    this.#holes = [];
    this.#firstHole = 0;
    for (const phrases of labelled) {
      const { sourceStart, sourceEnd } = phrases[0];
      if (sourceEnd - sourceStart >= this.options.minHoleSource) this.#holes.push(...phrases);
    }
  }

  find(phrase: Phrase): void {
    const { sourceStart, sourceEnd, targetStart, targetEnd } = phrase, holes = this.#holes;
    this.#inner.length = this.length = 0;
    while (this.#firstHole < holes.length && holes[this.#firstHole].targetStart < targetStart) {
      this.#firstHole++;
    }
    for (let i = this.#firstHole; i < holes.length && holes[i].targetStart < targetEnd; i++) {
      const hole = holes[i];
      if (
        hole.targetEnd > targetEnd || hole.sourceStart < sourceStart || hole.sourceEnd > sourceEnd
      ) continue;
      const at = this.#inner.extend(SIZE), inner = this.#inner.items;
      inner[at + SOURCE_START] = hole.sourceStart;
      inner[at + SOURCE_END] = hole.sourceEnd;
      inner[at + TARGET_START] = hole.targetStart;
      inner[at + TARGET_END] = hole.targetEnd;
      inner[at + LINKS] = this.#aligned.targetLinkCount(hole.targetStart, hole.targetEnd);
      inner[at + NUMBER] = i;
    }
    this.#linkHoles(targetStart, targetEnd);
    const links = this.#aligned.targetLinkCount(targetStart, targetEnd);
    if (this.#take(phrase, 0, sourceEnd - sourceStart, targetEnd - targetStart, links)) {
      this.#extend(phrase, 0, 0, sourceEnd - sourceStart, targetEnd - targetStart, links);
    }
  }

  #linkHoles(targetStart: number, targetEnd: number): void {
    const inner = this.#inner.items, end = this.#inner.length, firsts = this.#firstAt;
    for (let position = targetStart, at = 0; position <= targetEnd; position++) {
      while (at < end && inner[at + TARGET_START] < position) at += SIZE;
      firsts[position] = at;
    }
    for (let at = 0; at < end; at += SIZE) inner[at + AFTER] = firsts[inner[at + TARGET_END]];
  }

  /** In target order. The array is valid until the next call. */
  holesOf(choice: number): Phrase[] {
    const found = this.#found, at = choice * this.#lists.length, list = this.#lists[found[at]];
    for (let i = 0; i < found[at]; i++) list[i] = this.#holes[found[at + 1 + i]];
    return list;
  }

  /** Takes the `count` chosen holes if they leave a rule. Returns whether more may be added. */
  #take(
    phrase: Phrase,
    count: number,
    sourceWords: number,
    targetWords: number,
    links: number,
  ): boolean {
    const { options } = this;
    if (sourceWords === 0 || targetWords === 0 || (links === 0 && options.requireAlignedWord)) {
      return false;
    }
    if (options.maxScope <= count && this.#scope(phrase, count) > options.maxScope) return false;
    if (
      sourceWords + count <= options.maxSourceSymbols &&
      targetWords + count <= options.maxTargetSymbols
    ) {
      const at = this.length++ * this.#lists.length,
        inner = this.#inner.items,
        chosen = this.#chosen;
      if (at + count >= this.#found.length) this.#found = grown(this.#found, at + count + 1);
      const found = this.#found;
      found[at] = count;
      for (let i = 0; i < count; i++) found[at + 1 + i] = inner[chosen[i] + NUMBER];
    }
    return count < options.maxNonTerminals;
  }

  /**
   * Tries each hole from `next` on after the `count` chosen ones, which leave these words and
   * links.
   */
  #extend(
    phrase: Phrase,
    count: number,
    next: number,
    sourceWords: number,
    targetWords: number,
    links: number,
  ): void {
    const { options } = this,
      inner = this.#inner.items,
      end = this.#inner.length,
      chosen = this.#chosen;
    const excess = sourceWords + count - options.maxSourceSymbols;
    const narrowest = count + 1 === options.maxNonTerminals ? excess + 1 : 0;
    const distance = options.adjacentNonTerminals ? 0 : 1;
    holes: for (let at = next; at < end; at += SIZE) {
      const from = inner[at + SOURCE_START], to = inner[at + SOURCE_END];
      if (to - from < narrowest) continue;
      for (let i = 0; i < count; i++) {
        if (
          from - inner[chosen[i] + SOURCE_END] < distance &&
          inner[chosen[i] + SOURCE_START] - to < distance
        ) continue holes;
      }
      chosen[count] = at;
      const targetLeft = targetWords - inner[at + TARGET_END] + inner[at + TARGET_START];
      const sourceLeft = sourceWords - to + from, linksLeft = links - inner[at + LINKS];
      if (!this.#take(phrase, count + 1, sourceLeft, targetLeft, linksLeft)) continue;
      this.#extend(phrase, count + 1, inner[at + AFTER], sourceLeft, targetLeft, linksLeft);
    }
  }

  #scope(phrase: Phrase, count: number): number {
    const list = this.#lists[count];
    for (let i = 0; i < count; i++) {
      list[i] = this.#holes[this.#inner.items[this.#chosen[i] + NUMBER]];
    }
    return scopeOf(phrase, list);
  }
}
