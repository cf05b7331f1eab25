import { X } from "./symbols.ts";
import type { SyntaxNode } from "./syntax.ts";

/** Longer sentences are left out of extraction. */
export const MAX_WORDS = 1000;
export const MAX_LINKS = 8 * MAX_WORDS;

/** A link as one integer. Such integers sort by target position, then by source position. */
export function packLink(source: number, target: number): number {
  return target << 16 | source;
}

export function linkSource(link: number): number {
  return link & 0xffff;
}

export function linkTarget(link: number): number {
  return link >> 16;
}

export interface SentencePair {
  /** The pair's line, counted from 0. */
  index: number;
  source: Int32Array;
  target: Int32Array;
  /** Packed and sorted. There is at least one. */
  links: Int32Array;
  /** Of the target, except in a tree-to-string grammar. */
  tree?: SyntaxNode;
}

/** One rule under construction. An extractor fills the same object again and again. */
export class Rule {
  lhs: number = X;
  /** In a tree-to-string grammar, the last symbol is the label of the whole source side. */
  readonly source: Int32Array = new Int32Array(2 * MAX_WORDS);
  sourceLength = 0;
  readonly target: Int32Array = new Int32Array(2 * MAX_WORDS);
  targetLength = 0;
  /** Between words and between non-terminals, packed and sorted. */
  readonly links: Int32Array = new Int32Array(2 * MAX_LINKS);
  linkCount = 0;
  /** The tree nodes that the left-hand side and each target symbol stand for, if there are any. */
  root?: SyntaxNode = undefined;
  readonly nodes: (SyntaxNode | undefined)[] = [];

  reset(lhs: number, root?: SyntaxNode): void {
    this.lhs = lhs;
    this.root = root;
    this.sourceLength = this.targetLength = this.linkCount = 0;
  }

  /** Appends a symbol and returns its position. */
  addSource(symbol: number): number {
    this.source[this.sourceLength] = symbol;
    return this.sourceLength++;
  }

  /** Appends a symbol and returns its position. */
  addTarget(symbol: number, node?: SyntaxNode): number {
    this.target[this.targetLength] = symbol;
    this.nodes[this.targetLength] = node;
    return this.targetLength++;
  }

  link(source: number, target: number): void {
    const { links } = this;
    const link = packLink(source, target);
    let at = this.linkCount++;
    for (; at > 0 && links[at - 1] > link; at--) links[at] = links[at - 1];
    links[at] = link;
  }
}
