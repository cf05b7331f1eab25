/** Counts what each source word is translated as, whether or not a rule could hold it alone. */
import { intList, sharedArray, toShared } from "../../arrays.ts";
import { type Dictionary, isPlainWord, keyOf } from "../../features/guess/dictionary.ts";
import { findWord, VocabularyBuilder, wordOf } from "../../text/vocabulary.ts";
import type { AlignedText, NumberedPair } from "../align/aligned_text.ts";
import { PairCounter, PairIndex } from "../pair_index.ts";

/** A word's first occurrences tell its translations well enough, and bound the memory. */
const OCCURRENCES_A_WORD = 60;
const TRANSLATIONS_A_WORD = 3, WORDS_A_TRANSLATION = 3;
/**
 * What an occurrence counts: without a link; with links that scatter, or whose words also translate
 * others; and with clean ones.
 */
const UNLINKED = 1, SHARED = 2, LINKED = 4;
const NO_WORDS = -1;

export class TranslationCounter {
  /** A phrase is a pair of the phrase before its last word, and that word. */
  readonly #phrases = new PairIndex();
  readonly #entries = new PairCounter();
  readonly #occurrences: Int32Array;
  /** By source word, the same word of the target side, if there is one. */
  readonly #twins: Int32Array;
  readonly #spellings: string[];
  readonly #isPlainTarget: boolean[];

  constructor(readonly text: AlignedText) {
    const { source, target } = text;
    this.#spellings = source.counts.map((_, word) => wordOf(source.words, word));
    this.#occurrences = Int32Array.from(
      this.#spellings,
      (word) => isPlainWord(word) ? 0 : OCCURRENCES_A_WORD,
    );
    this.#twins = Int32Array.from(this.#spellings, (word) => findWord(target.words, word));
    // Only words are guessed at, and a number in a word's place would be an invention.
    this.#isPlainTarget = target.counts.map((_, word) =>
      /^\p{L}[^\s\[\]|<>\p{N}]*$/u.test(wordOf(target.words, word))
    );
  }

  add(pair: NumberedPair): void {
    const { source, target, links } = pair, linkCounts = new Int32Array(target.length);
    for (let i = 1; i < links.length; i += 2) linkCounts[links[i]]++;
    for (let at = 0, link = 0; at < source.length; at++) {
      const word = source[at], first = link;
      while (link < links.length && links[link] === at) link += 2;
      if (this.#occurrences[word] >= OCCURRENCES_A_WORD) continue;
      this.#occurrences[word]++;
      const linked: number[] = [];
      for (let i = first; i < link; i += 2) linked.push(links[i + 1]);
      const twin = this.#twins[word], isRare = this.text.source.counts[word] < OCCURRENCES_A_WORD;
      const isCopied = isRare && target.includes(twin);
      const words = isCopied ? [twin] : this.#core(linked, target);
      const isClean = isCopied ||
        words.length === linked.length && linked.every((j) => linkCounts[j] === 1);
      if (words.length > 0) this.#count(word, words, isClean ? LINKED : SHARED);
      else if (isRare) this.#count(word, this.#leftOver(pair, at), UNLINKED);
    }
  }

  /**
   * The run of linked words around the rarest. A rare word gathers links that belong to nothing
   * else.
   */
  #core(linked: number[], target: Int32Array): number[] {
    const plain = linked.filter((at) => this.#isPlainTarget[target[at]]);
    if (plain.length === 0) return [];
    const count = (at: number): number => this.text.target.counts[target[at]];
    let start = plain.reduce((best, at) => count(at) < count(best) ? at : best), end = start + 1;
    while (end - start < WORDS_A_TRANSLATION) {
      const [next] = [start - 1, end].filter((at) => plain.includes(at))
        .sort((a, b) => count(a) - count(b));
      if (next === undefined) break;
      if (next === end) end++;
      else start--;
    }
    return [...target.subarray(start, end)];
  }

  /**
   * For a word without links: a rare target word near its place, and if possible one without links
   * too.
   */
  #leftOver({ source, target, links }: NumberedPair, at: number): number[] {
    const linked = new Set(links.filter((_, i) => i % 2 === 1));
    const place = (at + 0.5) / source.length * target.length;
    const costs = Array.from(
      target,
      (word, j) =>
        this.#isPlainTarget[word]
          ? Math.log(this.text.target.counts[word]) + Math.abs(j - place) / 2 +
            (linked.has(j) ? 4 : 0)
          : Infinity,
    );
    const least = Math.min(...costs);
    return least < Infinity ? [target[costs.indexOf(least)]] : [];
  }

  #count(word: number, translation: number[], amount: number): void {
    if (translation.length === 0) return;
    const phrase = translation.reduce((head, last) => this.#phrases.intern(head, last), NO_WORDS);
    this.#entries.add(word, phrase, amount);
  }

  #spell(phrase: number): string {
    const head = this.#phrases.first(phrase);
    const last = wordOf(this.text.target.words, this.#phrases.second(phrase));
    return head === NO_WORDS ? last : `${this.#spell(head)} ${last}`;
  }

  finish(): Omit<Dictionary, "nameWeights" | "reliability"> {
    const counts = this.#entries.counts.view();
    const byWord = Map.groupBy(counts.keys(), (entry) => this.#entries.first(entry));
    const sorted = [...byWord.keys()].map((word) => ({ word, key: keyOf(this.#spellings[word]) }))
      .sort((a, b) => a.key < b.key ? -1 : Number(a.key > b.key));
    const [words, keys, phrases] = [0, 1, 2].map(() => new VocabularyBuilder());
    const [firstWord, firstEntry, translations] = [0, 1, 2].map(intList);
    const logCounts = sharedArray<Float32Array>(Float32Array, sorted.length);
    const logProbabilities: number[] = [];
    for (const { word, key } of sorted) {
      if (keys.internWord(key) === firstWord.length) firstWord.push(words.size);
      logCounts[words.internWord(this.#spellings[word])] = Math.log(this.text.source.counts[word]);
      firstEntry.push(translations.length);
      const entries = byWord.get(word)!.sort((a, b) => counts[b] - counts[a]);
      // One more occurrence, so that a single one proves little.
      const total = LINKED * (this.#occurrences[word] + 1);
      for (const entry of entries.slice(0, TRANSLATIONS_A_WORD)) {
        translations.push(phrases.internWord(this.#spell(this.#entries.second(entry))));
        logProbabilities.push(Math.log(counts[entry] / total));
      }
    }
    firstWord.push(words.size);
    firstEntry.push(translations.length);
    return {
      words: words.finish(),
      keys: keys.finish({ searchable: false }),
      firstWord: firstWord.share(),
      logCounts,
      firstEntry: firstEntry.share(),
      translations: translations.share(),
      logProbabilities: toShared(Float32Array.from(logProbabilities)),
      phrases: phrases.finish({ searchable: false }),
    };
  }
}
