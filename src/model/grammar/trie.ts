/** A trie of source sides. Words are found by hash, and a node's labels lie side by side. */
import { hashPair, intList, release, sharedInts, toShared } from "../../arrays.ts";
import { followerBit } from "../lm/table.ts";
import { labelOf } from "./symbols.ts";

/** Met by any words ahead, even none. */
const NO_NEED = 1;

/**
 * Lets a parser give up early on rules that want a word which the rest of the sentence lacks; most
 * dotted rules of a labelled grammar end that way. A set of rules *needs* a set of words, one from
 * each rule, and can match only if one of them lies ahead. Both sets are 32-bit filters.
 */
function needBit(word: number): number {
  return 2 << (Math.imul(word, 0x85ebca6b) >>> 16) % 31;
}

/** Roughly how likely a word's bit is to be set ahead, given its share of the grammar's symbols. */
function chanceAhead(share: number): number {
  const wordsAhead = 6;
  return wordsAhead * (share + 1 / 31);
}

/** For each position, the filter of the words from there on. */
export function wordsAhead(words: Int32Array): Int32Array {
  const ahead = new Int32Array(words.length + 1).fill(NO_NEED);
  for (let i = words.length - 1; i >= 0; i--) ahead[i] = ahead[i + 1] | needBit(words[i]);
  return ahead;
}

export interface Trie {
  /** Records of `TrieNode`, and one more that ends the ranges of the last. */
  nodes: Int32Array;
  /** An open-addressing table from parent and symbol to node. */
  index: Int32Array;
  /** Records of `LabelArc`. */
  labelArcs: Int32Array;
}

/** No node has this number. */
export const NO_CHILD = 0;

/** A `First` field begins a range that the next node's ends. */
export enum TrieNode {
  Parent,
  Symbol,
  /** One bit for each symbol that may follow, by `followerBit`. */
  Followers,
  FirstLabelArc,
  /** The owner's records for the sequence that ends here. */
  FirstValue,
  /** What the longer sequences need of the words ahead; see `needBit`. */
  Needs,
  Size,
}

export enum LabelArc {
  Label,
  Child,
  /** What the child and the sequences below it need of the words ahead. */
  Needs,
  Size,
}

export function findChild(
  nodes: Int32Array,
  index: Int32Array,
  parent: number,
  symbol: number,
): number {
  if (!(nodes[parent * TrieNode.Size + TrieNode.Followers] & followerBit(symbol))) return NO_CHILD;
  const mask = index.length - 1;
  for (let slot = hashPair(parent, symbol) & mask;; slot = (slot + 1) & mask) {
    const child = index[slot], at = child * TrieNode.Size;
    if (child === NO_CHILD) return NO_CHILD;
    if (nodes[at + TrieNode.Parent] === parent && nodes[at + TrieNode.Symbol] === symbol) {
      return child;
    }
  }
}

export function firstValue(nodes: Int32Array, node: number): number {
  return nodes[node * TrieNode.Size + TrieNode.FirstValue];
}

export function firstLabelArc(nodes: Int32Array, node: number): number {
  return nodes[node * TrieNode.Size + TrieNode.FirstLabelArc];
}

/** The root that a node descends from, and the symbols on the way. */
export function pathTo({ nodes }: Trie, node: number): { root: number; symbols: number[] } {
  const symbols: number[] = [];
  for (let parent; (parent = nodes[node * TrieNode.Size + TrieNode.Parent]); node = parent) {
    symbols.push(nodes[node * TrieNode.Size + TrieNode.Symbol]);
  }
  return { root: node, symbols: symbols.reverse() };
}

export class TrieBuilder {
  #nodes = intList();
  #index = new Int32Array(1024);

  constructor() {
    this.#nodes.extend(TrieNode.Size);
  }

  get size(): number {
    return this.#nodes.length / TrieNode.Size;
  }

  addRoot(): number {
    return this.#nodes.extend(TrieNode.Size) / TrieNode.Size;
  }

  /** The child of `parent` for `symbol`, added if it is new. */
  child(parent: number, symbol: number): number {
    const known = findChild(this.#nodes.items, this.#index, parent, symbol);
    if (known !== NO_CHILD) return known;
    const at = this.#nodes.extend(TrieNode.Size), nodes = this.#nodes.items;
    nodes[at + TrieNode.Parent] = parent;
    nodes[at + TrieNode.Symbol] = symbol;
    nodes[parent * TrieNode.Size + TrieNode.Followers] |= followerBit(symbol);
    const child = at / TrieNode.Size;
    if (child > 0.6 * this.#index.length) {
      const length = 2 * this.#index.length;
      release(this.#index);
      this.#index = new Int32Array(length);
      for (let node = 1; node < child; node++) this.#enter(node);
    }
    this.#enter(child);
    return child;
  }

  /** `firstValues` has one entry for each node and one for the end. The builder is spent. */
  finish(firstValues: Int32Array): Trie {
    const size = this.size;
    this.#nodes.extend(TrieNode.Size);
    const nodes = this.#nodes.share();
    const parentOfLabel = (node: number): number => {
      const at = node * TrieNode.Size;
      return nodes[at + TrieNode.Symbol] < 0 ? nodes[at + TrieNode.Parent] : NO_CHILD;
    };
    // Counts become range ends, which filling from the back turns into range starts.
    for (let node = 1; node < size; node++) {
      const parent = parentOfLabel(node);
      if (parent !== NO_CHILD) nodes[parent * TrieNode.Size + TrieNode.FirstLabelArc]++;
    }
    let arcCount = 0;
    for (let node = 0; node <= size; node++) {
      const at = node * TrieNode.Size;
      nodes[at + TrieNode.FirstLabelArc] = arcCount += nodes[at + TrieNode.FirstLabelArc];
      nodes[at + TrieNode.FirstValue] = firstValues[node];
    }
    const needs = this.#setNeeds(nodes, size);
    const labelArcs = sharedInts(arcCount * LabelArc.Size);
    for (let node = size - 1; node > 0; node--) {
      const parent = parentOfLabel(node);
      if (parent === NO_CHILD) continue;
      const at = --nodes[parent * TrieNode.Size + TrieNode.FirstLabelArc] * LabelArc.Size;
      labelArcs[at + LabelArc.Label] = labelOf(nodes[node * TrieNode.Size + TrieNode.Symbol]);
      labelArcs[at + LabelArc.Child] = node;
      labelArcs[at + LabelArc.Needs] = needs[node];
    }
    const index = toShared(this.#index);
    [this.#index, needs].forEach(release);
    return { nodes, index, labelArcs };
  }

  /** Returns each node's needs with its own sequence counted. Children come after their parents. */
  #setNeeds(nodes: Int32Array, size: number): Int32Array {
    const symbolOf = (node: number): number => nodes[node * TrieNode.Size + TrieNode.Symbol];
    let wordCount = 0;
    for (let node = 1; node < size; node++) wordCount = Math.max(wordCount, symbolOf(node) + 1);
    const uses = new Int32Array(wordCount);
    for (let node = 1; node < size; node++) if (symbolOf(node) >= 0) uses[symbolOf(node)]++;

    const needs = new Int32Array(size), chances = new Float32Array(size);
    for (let node = size - 1; node > 0; node--) {
      const isEnd = firstValue(nodes, node) < firstValue(nodes, node + 1);
      let need = needs[node] = isEnd ? NO_NEED : nodes[node * TrieNode.Size + TrieNode.Needs];
      let chance = isEnd ? Infinity : chances[node];
      const word = symbolOf(node), parent = nodes[node * TrieNode.Size + TrieNode.Parent];
      const wordChance = word < 0 ? Infinity : chanceAhead(uses[word] / size);
      if (wordChance < chance) [need, chance] = [needBit(word), wordChance];
      nodes[parent * TrieNode.Size + TrieNode.Needs] |= need;
      chances[parent] += chance;
    }
    release(chances);
    return needs;
  }

  #enter(node: number): void {
    const nodes = this.#nodes.items, at = node * TrieNode.Size, mask = this.#index.length - 1;
    if (nodes[at + TrieNode.Parent] === NO_CHILD) return;
    let slot = hashPair(nodes[at + TrieNode.Parent], nodes[at + TrieNode.Symbol]) & mask;
    while (this.#index[slot] !== NO_CHILD) slot = (slot + 1) & mask;
    this.#index[slot] = node;
  }
}
