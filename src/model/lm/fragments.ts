/**
 * Scores fragments of a sentence whose left context is not yet known (Heafield et al. 2011).
 *
 * A fragment's state is two integers, both minimal. `right` is the node of its longest ending that
 * can affect a later word. `left` is the node of its longest beginning that an earlier word can
 * affect, times two, plus OPEN if that beginning is the whole fragment. Its score counts the
 * beginning by its estimate and all else exactly. kernels/gpu/ngrams.wgsl has the same join.
 */
import type { NgramTable } from "./table.ts";
import * as tableModule from "./table.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { findNgram, Mark, Ngram, probabilityOf, ROOT, SENTENCE_START, shortestContext, SLOT } =
  tableModule;

export const OPEN = 1;
export const EMPTY_LEFT = ROOT * 2 + OPEN;
/** Integers in a fragment's state: left, then right. */
export const FRAGMENT_SIZE = 2;

/** A fragment under construction: `reset`, append words or fragments, then read the fields. */
export class Fragment {
  left: number = EMPTY_LEFT;
  right: number = ROOT;
  /** In LOG10_UNITs. Appended fragments add only the correction to their own scores. */
  score = 0;
  readonly #nodes: Int32Array;
  readonly #index: Int32Array;
  readonly #beginning: Int32Array;

  constructor(table: NgramTable) {
    this.#nodes = table.nodes;
    this.#index = table.index;
    this.#beginning = new Int32Array(table.order);
  }

  reset(left: number = EMPTY_LEFT, right: number = ROOT): void {
    this.left = left;
    this.right = right;
    this.score = 0;
  }

  appendWord(word: number): void {
    const nodes = this.#nodes, index = this.#index;
    if (word === SENTENCE_START) {
      this.left &= ~OPEN;
      this.right = shortestContext(nodes, 2 * word);
      return;
    }
    let context = this.right, node: number;
    while ((node = findNgram(nodes, index, context, word)) === ROOT) {
      this.score += nodes[context * SLOT + Ngram.Backoff];
      context = nodes[context * SLOT + Ngram.Suffix];
    }
    this.right = shortestContext(nodes, node);
    const at = node * SLOT, isWhole = this.left === context * 2 + OPEN;
    if (isWhole && nodes[at + Ngram.Marked] & Mark.ExtendsLeft) {
      this.score += nodes[at + Ngram.Estimate] - nodes[context * SLOT + Ngram.Estimate];
      this.left = node * 2 + OPEN;
    } else {
      this.score += probabilityOf(nodes, node);
      this.left &= ~OPEN;
    }
  }

  appendFragment(left: number, right: number): void {
    const nodes = this.#nodes, beginning = this.#beginning;
    let length = 0;
    for (let node = left >> 1; node !== ROOT; node = nodes[node * SLOT + Ngram.Context]) {
      beginning[length++] = node;
    }
    this.score -= nodes[(left >> 1) * SLOT + Ngram.Estimate];
    for (let i = length - 1; i >= 0; i--) {
      this.appendWord(nodes[beginning[i] * SLOT + Ngram.Word]);
      const reach = nodes[this.right * SLOT + Ngram.Length];
      if (i === 0 || this.left & OPEN || reach > length - i) continue;
      // No context reaches across the join any more, so the beginning's own n-grams apply.
      while (--i >= 0) this.score += probabilityOf(nodes, beginning[i]);
      this.right = left & OPEN ? shortestContext(nodes, left >> 1) : right;
      return;
    }
    if (left & OPEN) return;

    // The word after the beginning backs off from every context that reaches across the join.
    let at = this.right * SLOT;
    while ((nodes[at + Ngram.Length]) > length) {
      this.score += nodes[at + Ngram.Backoff];
      at = nodes[at + Ngram.Suffix] * SLOT;
    }
    this.left &= ~OPEN;
    this.right = right;
  }
}
