/** Finds the corrections that have something to say of a sentence, and aligns them when first asked. */
import { hashPair } from "../../arrays.ts";
import { cached } from "../../maps.ts";
import type { Correction } from "../../model/corrections.ts";
import type { Model } from "../../model/model.ts";
import { subwordsOf, textProcessingOf } from "../../model/text.ts";
import type { TextProcessing } from "../../text/reading.ts";
import type { Subwords } from "../../text/subwords.ts";
import { PairAligner } from "../pair_aligner.ts";
import type { AlignedPair } from "./extraction.ts";

const LONGEST_NGRAM = 4, PAIRS_A_TOKEN = 4;
/** Longer pairs only serve the memory. */
const MOST_TOKENS = 250;
const WORD = /[\p{L}\p{N}]/u;

interface Entry {
  correction: Correction;
  source: string[];
  aligned?: AlignedPair;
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
  pairsFor(tokens: readonly string[]): AlignedPair[] {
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
    return [...found].sort((a, b) => b - a).map((at) => this.#aligned(this.#entries[at]));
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

  #aligned(entry: Entry): AlignedPair {
    if (entry.aligned) return entry.aligned;
    const { source } = entry;
    const target = this.#divide(this.#text.encodeTarget(entry.correction.target), 1);
    const links = target.length > 2 * MOST_TOKENS ? [] : this.#aligner.align(source, target);
    // A hyphen that went with one half of a compound would be left hanging.
    const isStray = ([i, j]: number[]): boolean => WORD.test(source[i]) && !WORD.test(target[j]);
    return entry.aligned = { source, target, links: links.filter((link) => !isStray(link)) };
  }
}

const indexes = new WeakMap<Model, PairIndex>();

/** All decoders of a model on one thread share it. */
export function indexOf(model: Model): PairIndex {
  if (!indexes.has(model)) indexes.set(model, new PairIndex(model));
  return indexes.get(model)!;
}
