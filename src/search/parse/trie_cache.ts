import { hashPair } from "../../arrays.ts";
import { findChild, type Trie } from "../../model/grammar/trie.ts";

enum Step {
  Parent,
  Symbol,
  Child,
  Size,
}

const STEPS = 2 ** 15;

/** Remembers recent steps in a trie, for a parser that repeats each for many pairs of ranges. */
export class TrieCache {
  readonly #steps = new Int32Array(STEPS * Step.Size);

  constructor(readonly trie: Trie) {}

  child(parent: number, symbol: number): number {
    const steps = this.#steps, at = (hashPair(parent, symbol) & (STEPS - 1)) * Step.Size;
    if (steps[at + Step.Parent] !== parent || steps[at + Step.Symbol] !== symbol) {
      steps[at + Step.Parent] = parent;
      steps[at + Step.Symbol] = symbol;
      steps[at + Step.Child] = findChild(this.trie.nodes, this.trie.index, parent, symbol);
    }
    return steps[at + Step.Child];
  }
}
