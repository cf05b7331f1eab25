/** Finds the corrections that have something to say of a sentence, and aligns them when first asked. */
import { hashPair } from "../../arrays.ts";
import { cached } from "../../maps.ts";
import type { Correction } from "../../model/corrections.ts";
import { LOG10_UNIT, unigramProbability } from "../../model/lm/table.ts";
import type { Model } from "../../model/model.ts";
import { subwordsOf, textProcessingOf } from "../../model/text.ts";
import type { TextProcessing } from "../../text/reading.ts";
import type { Subwords } from "../../text/subwords.ts";
import { findWord, NOT_FOUND } from "../../text/vocabulary.ts";
import { dictionaryOf, PairAligner } from "../pair_aligner.ts";
import { type AlignedPair, commonRuns, type Run } from "./extraction.ts";

const LONGEST_NGRAM = 4, PAIRS_A_TOKEN = 4;
/** Longer pairs only serve the memory. */
const MOST_TOKENS = 250;
const WORD = /[\p{L}\p{N}]/u;

/** Training knows a word well from this count on. */
const FAMILIAR_LOG_COUNT = 7;
const COMMON_LOG10_PROBABILITY = -2;
/** Of a word that has rules but no count; and what any token weighs beside its rarity. */
const USUAL_RARITY = 0.3, LEAST_WEIGHT = 0.1;

/** A correction that shares tokens with a sentence. */
export interface SimilarPair {
  correction: Correction;
  pair: AlignedPair;
  runs: Run[];
  /** From 0 to 1: the share of both sources that they have in common, by `weightOf`. */
  likeness: number;
}

/** The weight of tokens with these rarities; with `runs`, only of those that lie in one. */
export function weightOf(rarities: number[], runs?: Run[]): number {
  const isCounted = new Uint8Array(rarities.length).fill(runs ? 0 : 1);
  for (const { at, length } of runs ?? []) isCounted.fill(1, at, at + length);
  return rarities.reduce((sum, rarity, at) => sum + isCounted[at] * (rarity + LEAST_WEIGHT), 0);
}

interface Entry {
  correction: Correction;
  source: string[];
  /** These two are made when a sentence first needs the pair. */
  aligned?: AlignedPair;
  weight?: number;
  /** By a later pair with the same source. */
  isReplaced?: boolean;
}

export class PairIndex {
  readonly #text: TextProcessing;
  readonly #subwords?: Subwords[];
  readonly #aligner: PairAligner;
  readonly #known = new WeakMap<Correction, Entry>();
  readonly #numbers = new Map<string, number>();
  readonly #bySource = new Map<string, Entry>();
  /** By the hash of an n-gram, the entries that have it, oldest first. */
  readonly #holders = new Map<number, number[]>();
  #entries: Entry[] = [];
  #indexed: readonly Correction[] = [];

  constructor(readonly model: Model) {
    this.#text = textProcessingOf(model);
    this.#subwords = subwordsOf(model);
    this.#aligner = new PairAligner(model);
  }

  /** For each token, the latest pairs among those that share the most around it. Latest first. */
  pairsFor(tokens: readonly string[]): SimilarPair[] {
    this.#update();
    const found = new Set<number>(), ngrams = this.#ngramsOf(tokens);
    for (let at = 0; at < tokens.length; at++) {
      const own = new Set<number>();
      for (const hash of ngrams[at].toReversed()) {
        const holders = this.#holders.get(hash) ?? [];
        for (let i = holders.length - 1; i >= 0 && own.size < PAIRS_A_TOKEN; i--) {
          if (!this.#entries[holders[i]].isReplaced) own.add(holders[i]);
        }
      }
      for (const entry of own) found.add(entry);
    }
    const rarities = this.raritiesOf(tokens), whole = weightOf(rarities);
    return [...found].sort((a, b) => b - a).map((at) => {
      const entry = this.#entries[at], { correction, source } = entry;
      const runs = commonRuns(tokens, source);
      entry.weight ??= weightOf(this.raritiesOf(source));
      const likeness = Math.min(1, 2 * weightOf(rarities, runs) / (whole + entry.weight));
      return { correction, pair: entry.aligned ??= this.#align(entry), runs, likeness };
    });
  }

  /** From 1 for a word that training never saw, to 0 for a familiar one or a mark. */
  raritiesOf(tokens: readonly string[]): number[] {
    const dictionary = dictionaryOf(this.model);
    return tokens.map((token) => {
      const logCount = dictionary?.logCounts[findWord(dictionary.words, token)];
      if (logCount !== undefined) return Math.max(0, 1 - logCount / FAMILIAR_LOG_COUNT);
      if (!/\p{L}{2}|\p{Lo}/u.test(token)) return 0;
      return findWord(this.model.grammar.sourceWords, token) === NOT_FOUND ? 1 : USUAL_RARITY;
    });
  }

  #update(): void {
    const { corrections = [] } = this.model;
    if (corrections === this.#indexed) return;
    if (this.#indexed.some((each, at) => each !== corrections[at])) {
      this.#entries = [];
      for (const map of [this.#numbers, this.#bySource, this.#holders]) map.clear();
    }
    for (const correction of corrections.slice(this.#entries.length)) this.#add(correction);
    this.#indexed = corrections;
  }

  #add(correction: Correction): void {
    const entry = this.#known.get(correction) ??
      { correction, source: this.#divide(this.#text.read([correction.source]).tokens, 0) };
    const at = this.#entries.push(entry) - 1, earlier = this.#bySource.get(correction.source);
    if (earlier) earlier.isReplaced = true;
    entry.isReplaced = false;
    this.#known.set(correction, entry);
    this.#bySource.set(correction.source, entry);
    if (entry.source.length > MOST_TOKENS) return;
    for (const token of entry.source) cached(this.#numbers, token, () => this.#numbers.size + 1);
    for (const hashes of this.#ngramsOf(entry.source)) {
      for (const hash of hashes) {
        const holders = cached(this.#holders, hash, () => []);
        if (holders.at(-1) !== at) holders.push(at);
      }
    }
  }

  /** By start, the hashes of the n-grams whose tokens some pair has, shortest first. */
  #ngramsOf(tokens: readonly string[]): number[][] {
    const numbers = tokens.map((token) => this.#numbers.get(token) ?? 0);
    return numbers.map((_, start) => {
      const hashes: number[] = [];
      for (let at = start; numbers[at] && at < start + LONGEST_NGRAM; at++) {
        hashes.push(hashPair(hashes.at(-1) ?? 0, numbers[at]));
      }
      return hashes;
    });
  }

  #divide(tokens: string[], side: 0 | 1): string[] {
    const subwords = this.#subwords?.[side];
    return subwords ? tokens.flatMap((token) => subwords.split(token)) : tokens;
  }

  #align({ source, correction }: Entry): AlignedPair {
    const target = this.#divide(this.#text.encodeTarget(correction.target), 1);
    const links = target.length > 2 * MOST_TOKENS ? [] : this.#aligner.align(source, target);
    // A hyphen that went with one half of a compound would be left hanging.
    const isStray = ([i, j]: number[]): boolean => WORD.test(source[i]) && !WORD.test(target[j]);
    return this.#withLooseWords({ source, target, links: links.filter((link) => !isStray(link)) });
  }

  /**
   * Links each target word that has no link to the rarer source word of its neighbours, unless it is as
   * common as an article. Otherwise "schläft" as "is asleep" could teach that it means "is".
   */
  #withLooseWords({ source, target, links }: AlignedPair): AlignedPair {
    const all = [...links], rarities = this.raritiesOf(source), forward = [...target.keys()];
    const sourcesOf = (j: number): number[] =>
      WORD.test(target[j] ?? "") ? all.filter((link) => link[1] === j).map(([i]) => i) : [];
    for (const j of [...forward, ...forward.toReversed()]) {
      if (!WORD.test(target[j]) || sourcesOf(j).length > 0 || this.#isCommon(target[j])) continue;
      const [i] = [j - 1, j + 1].flatMap(sourcesOf).sort((a, b) => rarities[b] - rarities[a]);
      if (i !== undefined) all.push([i, j]);
    }
    return { source, target, links: all.sort((a, b) => a[0] - b[0] || a[1] - b[1]) };
  }

  #isCommon(word: string): boolean {
    const table = this.model.languageModels[0]?.table;
    return table && unigramProbability(table, word) >= COMMON_LOG10_PROBABILITY * LOG10_UNIT;
  }
}

const indexes = new WeakMap<Model, PairIndex>();

/** All decoders of a model on one thread share it. */
export function indexOf(model: Model): PairIndex {
  return cached(indexes, model, () => new PairIndex(model));
}
