/** A trie of source sides. Words are found by hash, and a node's labels lie side by side. */
import { hashPair, intList, release, sharedInts, toShared } from "../arrays.ts";
import { followerBit } from "../lm/table.ts";
import { labelOf } from "./symbols.ts";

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
  Size,
}

export enum LabelArc {
  Label,
  Child,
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
    const labelArcs = sharedInts(arcCount * LabelArc.Size);
    for (let node = size - 1; node > 0; node--) {
      const parent = parentOfLabel(node);
      if (parent === NO_CHILD) continue;
      const at = --nodes[parent * TrieNode.Size + TrieNode.FirstLabelArc] * LabelArc.Size;
      labelArcs[at + LabelArc.Label] = labelOf(nodes[node * TrieNode.Size + TrieNode.Symbol]);
      labelArcs[at + LabelArc.Child] = node;
    }
    const index = toShared(this.#index);
    release(this.#index);
    return { nodes, index, labelArcs };
  }

  #enter(node: number): void {
    const nodes = this.#nodes.items, at = node * TrieNode.Size, mask = this.#index.length - 1;
    if (nodes[at + TrieNode.Parent] === NO_CHILD) return;
    let slot = hashPair(nodes[at + TrieNode.Parent], nodes[at + TrieNode.Symbol]) & mask;
    while (this.#index[slot] !== NO_CHILD) slot = (slot + 1) & mask;
    this.#index[slot] = node;
  }
}
