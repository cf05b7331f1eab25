import { isWord, type Tree } from "../../text/trees/tree.ts";

/** Labels with a smaller share of the rare words are not offered for unknown words. */
const MIN_UNKNOWN_SHARE = 0.03;

/** What glue rules and unknown-word labels are made from. Labels are numbers. */
export class LabelStatistics {
  /** The labels of nodes that span a whole sentence. */
  readonly topLabels = new Set<number>();
  readonly #words = new Map<string, { count: number; label: number }>();

  /** With `keepsUnary`, a word's label is its tag; else the highest label over that word alone. */
  constructor(readonly labelId: (label: string) => number, readonly keepsUnary: boolean) {}

  add(tree: Tree): void {
    for (let node = tree; !isWord(node); node = node.children[0]) {
      this.topLabels.add(this.labelId(node.label));
      if (node.children.length > 1) break;
    }
    this.#addWords(tree, tree.label);
  }

  #addWords(node: Tree, label: string): void {
    for (const child of node.children) {
      const inherits = node.children.length === 1 && !this.keepsUnary;
      if (!isWord(child)) this.#addWords(child, inherits ? label : child.label);
      else {
        const count = (this.#words.get(child.label)?.count ?? 0) + 1;
        this.#words.set(child.label, { count, label: this.labelId(label) });
      }
    }
  }

  /** The common labels of the rarest words, usually those seen once, with their shares. */
  unknownWordLabels(): [label: number, probability: number][] {
    const words = [...this.#words.values()];
    const fewest = words.reduce((least, { count }) => Math.min(least, count), Infinity);
    const rare = words.filter(({ count }) => count === fewest);
    const shares = [...Map.groupBy(rare, ({ label }) => label)]
      .map(([label, group]): [number, number] => [label, group.length / rare.length]);
    const threshold = Math.min(MIN_UNKNOWN_SHARE, Math.max(...shares.map(([, share]) => share)));
    return shares.filter(([, share]) => share >= threshold);
  }
}
