const ROOT = 0;
const ABSENT = -1;

/** Counts the n-grams that a hypothesis shares with the references of one sentence. */
export class NgramMatcher {
  readonly #symbols = new Map<string, number>();
  /** A trie of the references' n-grams, keyed by node and symbol. */
  readonly #children = new Map<number, number>();
  /** For each node, the most times that any one reference holds its n-gram. */
  readonly #allowed: number[] = [0];
  readonly #used: Int32Array;

  constructor(references: readonly (readonly string[])[], readonly order: number) {
    for (const symbol of references.flat()) {
      if (!this.#symbols.has(symbol)) this.#symbols.set(symbol, this.#symbols.size);
    }
    for (const reference of references) this.#insert(this.#encode(reference));
    this.#used = new Int32Array(this.#allowed.length);
  }

  /** Clipped matches for each n-gram length, shortest first. */
  count(hypothesis: readonly string[]): number[] {
    const symbols = this.#encode(hypothesis);
    const matches = new Array<number>(this.order).fill(0);
    const used = this.#used.fill(0);
    for (let start = 0; start < symbols.length; start++) {
      const end = Math.min(start + this.order, symbols.length);
      for (let at = start, node = ROOT; at < end && symbols[at] !== ABSENT; at++) {
        node = this.#children.get(this.#key(node, symbols[at])) ?? ABSENT;
        if (node === ABSENT) break;
        if (used[node]++ < this.#allowed[node]) matches[at - start]++;
      }
    }
    return matches;
  }

  #encode(symbols: readonly string[]): number[] {
    return symbols.map((symbol) => this.#symbols.get(symbol) ?? ABSENT);
  }

  #key(node: number, symbol: number): number {
    return node * this.#symbols.size + symbol;
  }

  #insert(symbols: number[]): void {
    const counts = new Map<number, number>();
    for (let start = 0; start < symbols.length; start++) {
      let node = ROOT;
      for (const symbol of symbols.slice(start, start + this.order)) {
        const key = this.#key(node, symbol);
        node = this.#children.get(key) ?? this.#allowed.push(0) - 1;
        this.#children.set(key, node);
        counts.set(node, (counts.get(node) ?? 0) + 1);
      }
    }
    for (const [node, count] of counts) this.#allowed[node] = Math.max(this.#allowed[node], count);
  }
}
