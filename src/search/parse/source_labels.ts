/**
 * A child such as `[NP][X]` matches a node with the target label X, where the input's tree has an NP.
 * Such a node gets an alias with the pair as its label, so the parsers match pairs as they do labels.
 * A rule whose left-hand side is such a pair makes a node with the label X, where the tree has an NP.
 */
import type { Grammar } from "../../model/grammar/grammar.ts";
import { splitPairLabel } from "../../model/grammar/symbols.ts";
import { escapeToken } from "../../text/escape.ts";
import { findWord, vocabularySize, wordOf } from "../../text/vocabulary.ts";
import { NONE } from "../layout.ts";

/** A node of the input's tree, over the tokens from `start` up to `end`. */
export interface LabelledSpan {
  start: number;
  end: number;
  label: string;
}

/** By source label, and then by target label, the label of the pair. Empty for most grammars. */
export function pairLabels({ labels }: Grammar): Map<string, Map<number, number>> {
  const pairs = new Map<string, Map<number, number>>();
  for (let label = 0; label < vocabularySize(labels); label++) {
    const [source, target] = splitPairLabel(wordOf(labels, label)) ?? [];
    if (source === undefined) continue;
    pairs.set(source, (pairs.get(source) ?? new Map()).set(findWord(labels, target!), label));
  }
  return pairs;
}

export function hasSourceLabels(grammar: Grammar): boolean {
  return pairLabels(grammar).size > 0;
}

export class SourceLabels {
  /** By alias, its node. */
  readonly #originals = new Map<number, number>();
  /** By the start and the end of a span of the sentence, its entries of `pairs`. */
  readonly #bySpan = new Map<string, Set<Map<number, number>>>();
  readonly #tails: Int32Array;
  /** By the label of a pair, its entry of `pairs` and its target label. */
  readonly #parts = new Map<number, [Map<number, number>, number]>();
  #hasTree = false;

  constructor(readonly pairs: Map<string, Map<number, number>>, maxRank: number) {
    this.#tails = new Int32Array(maxRank);
    for (const entry of pairs.values()) {
      entry.forEach((pair, target) => this.#parts.set(pair, [entry, target]));
    }
  }

  begin(spans: readonly LabelledSpan[]): void {
    this.#originals.clear();
    this.#bySpan.clear();
    this.#hasTree = spans.length > 0;
    for (const { start, end, label } of spans) {
      // Moses's converters escape a label such as ''.
      const pairs = this.pairs.get(label) ?? this.pairs.get(escapeToken(label));
      // Positions in the forest count the start marker.
      const key = `${start + 1} ${end + 1}`;
      if (pairs) this.#bySpan.set(key, (this.#bySpan.get(key) ?? new Set()).add(pairs));
    }
  }

  /** The label that a left-hand side gives, or NONE. Without a tree, words are still translated. */
  headLabel(start: number, end: number, label: number): number {
    const parts = this.#parts.get(label);
    if (!parts) return label;
    return !this.#hasTree || this.#bySpan.get(`${start} ${end}`)?.has(parts[0]) ? parts[1] : NONE;
  }

  /** The labels of the aliases that a node needs. */
  aliasLabels(start: number, end: number, label: number): number[] {
    return [...this.#bySpan.get(`${start} ${end}`) ?? []].flatMap((pairs) =>
      pairs.get(label) ?? []
    );
  }

  addAlias(alias: number, node: number): void {
    this.#originals.set(alias, node);
  }

  /** The tails with nodes in place of their aliases. Valid until the next call. */
  originals(tails: Int32Array, rank: number): Int32Array {
    for (let i = 0; i < rank; i++) this.#tails[i] = this.#originals.get(tails[i]) ?? tails[i];
    return this.#tails;
  }
}
