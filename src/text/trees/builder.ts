import { InputError, type Location } from "../input_error.ts";
import { MAX_DEPTH, tooDeep } from "./depth.ts";
import { isWord, type Tree } from "./tree.ts";

/** Builds one tree from the opening marks, words and closing marks of a bracketed notation. */
export class TreeBuilder {
  #top: Tree[] = [];
  #open: Tree[] = [];

  constructor(readonly at?: Location) {}

  get depth(): number {
    return this.#open.length;
  }

  open(label: string): void {
    if (this.depth >= MAX_DEPTH) throw tooDeep(this.at);
    this.#open.push({ label, children: [] });
  }

  word(text: string): void {
    if (this.depth === 0) throw new InputError(`"${text}" stands outside the tree`, this.at);
    this.#open.at(-1)!.children.push({ label: text, children: [] });
  }

  /** Closes the innermost node. Traces are dropped, and so is a node that is left without words. */
  close(): void {
    const node = this.#open.pop();
    if (!node) throw new InputError("the tree closes more nodes than it opens", this.at);
    if (isWord(node) || node.label === "-NONE-") return;
    (this.#open.at(-1)?.children ?? this.#top).push(node);
  }

  /** The tree, or null if it has no words. */
  finish(): Tree | null {
    if (this.depth > 0) {
      throw new InputError(`the tree leaves "${this.#open.at(-1)!.label}" open`, this.at);
    }
    if (this.#top.length > 1) {
      throw new InputError(`${this.#top.length} trees stand where one is expected`, this.at);
    }
    return this.#top[0] ?? null;
  }
}
