import { intList } from "../../arrays.ts";
import { InputError } from "../../text/input_error.ts";
import { isPreterminal, isWord, type Tree } from "../../text/trees/tree.ts";
import { PairIndex } from "../pair_index.ts";
import { MAX_LABELS, RESERVED_LABELS } from "./symbols.ts";

/** A node of a tree, over the words from `start` up to `end`. */
export interface SyntaxNode extends Tree {
  children: SyntaxNode[];
  parent?: SyntaxNode;
  symbol: number;
  start: number;
  end: number;
  depth: number;
  /** The natural logarithm of the PCFG probability of the whole subtree. */
  inside: number;
}

/** What the numbers in a packed tree stand for. */
export interface TreeTables {
  labels: string[];
  productionLogProbabilities: Float64Array;
}

// A packed tree lists its nodes top down: a word as WORD, others as label, production, arity.
const WORD = -1;
const NO_PRODUCTION = -1;

/** Packs trees as integers, and estimates a PCFG from them on the way. */
export class TreePacker {
  readonly #labels = new Map(RESERVED_LABELS.map((label, id) => [label, id]));
  /** A trie of productions: the left-hand side, then the label of each child. */
  readonly #productions = new PairIndex();
  readonly #counts = intList();
  readonly #parents = intList();

  /** A label's number, counted in order of first sight. */
  labelId(label: string): number {
    const known = this.#labels.get(label);
    if (known !== undefined) return known;
    if (this.#labels.size === MAX_LABELS) {
      throw new InputError(`the trees have more than ${MAX_LABELS} different labels`);
    }
    this.#labels.set(label, this.#labels.size);
    return this.#labels.size - 1;
  }

  pack(tree: Tree, packed: number[] = []): number[] {
    if (isWord(tree)) packed.push(WORD);
    else packed.push(this.labelId(tree.label), this.#countProduction(tree), tree.children.length);
    for (const child of tree.children) this.pack(child, packed);
    return packed;
  }

  #countProduction(tree: Tree): number {
    if (isPreterminal(tree)) return NO_PRODUCTION;
    const lhs = this.#productions.intern(NO_PRODUCTION, this.labelId(tree.label));
    let id = lhs;
    for (const child of tree.children) {
      id = this.#productions.intern(id, isWord(child) ? WORD : this.labelId(child.label));
    }
    for (const list of [this.#counts, this.#parents]) {
      list.extend(this.#productions.size - list.length);
    }
    this.#counts.items[lhs]++;
    this.#counts.items[id]++;
    this.#parents.items[id] = lhs;
    return id;
  }

  /** Characters of a label that mean something in a rule table are escaped. */
  tables(): TreeTables {
    const counts = this.#counts.items;
    const escape = (label: string): string =>
      label.replace(/[[\]|\s]/g, (character) => `&#${character.charCodeAt(0)};`);
    return {
      labels: [...this.#labels.keys()].map(escape),
      productionLogProbabilities: Float64Array.from(
        { length: this.#counts.length },
        (_, id) => Math.log(counts[id] / counts[this.#parents.items[id]]),
      ),
    };
  }
}

/** The tree that `packed` stands for, over the given words. */
export function unpackTree(
  packed: ArrayLike<number>,
  words: Int32Array,
  tables: TreeTables,
  spell: (word: number) => string,
): SyntaxNode {
  let at = 0;
  let position = 0;
  const unpack = (parent?: SyntaxNode): SyntaxNode => {
    const label = packed[at++];
    const node: SyntaxNode = {
      label: label === WORD ? spell(words[position]) : tables.labels[label],
      children: [],
      parent,
      symbol: label === WORD ? words[position] : ~label,
      start: position,
      end: position,
      depth: parent ? parent.depth + 1 : 0,
      inside: 0,
    };
    if (label === WORD) position++;
    else {
      const production = packed[at++];
      if (production !== NO_PRODUCTION) node.inside = tables.productionLogProbabilities[production];
      for (let arity = packed[at++]; arity > 0; arity--) node.children.push(unpack(node));
      for (const child of node.children) node.inside += child.inside;
    }
    node.end = position;
    return node;
  };
  return unpack();
}

/** All nodes but the words, each before its descendants. */
export function phraseNodes(node: SyntaxNode, found: SyntaxNode[] = []): SyntaxNode[] {
  if (!isWord(node)) found.push(node);
  for (const child of node.children) phraseNodes(child, found);
  return found;
}
