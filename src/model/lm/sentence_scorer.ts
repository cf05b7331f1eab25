import * as arraysModule from "../../arrays.ts";
import type { NgramTable } from "./table.ts";
import * as tableModule from "./table.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { hashPair } = arraysModule;
const { findNgram, LOG10_UNIT, Ngram, probabilityOf, ROOT, SENTENCE_START, shortestContext, SLOT } =
  tableModule;

enum Step {
  Context,
  Word,
  Score,
  Next,
  Size,
}

const STEPS = 2 ** 10;

/** Scores whole sentences word by word. It remembers its steps, since those of a list are alike. */
export class SentenceScorer {
  readonly #steps = new Int32Array(STEPS * Step.Size).fill(-1);
  #context = 2 * SENTENCE_START;
  #total = 0;

  constructor(readonly table: NgramTable) {}

  begin(): void {
    this.#context = 2 * SENTENCE_START;
    this.#total = 0;
  }

  add(word: number): void {
    const steps = this.#steps, at = (hashPair(this.#context, word) & (STEPS - 1)) * Step.Size;
    if (steps[at + Step.Context] !== this.#context || steps[at + Step.Word] !== word) {
      this.#find(at, word);
    }
    this.#total += steps[at + Step.Score];
    this.#context = steps[at + Step.Next];
  }

  /** Of the words so far. */
  get log10Probability(): number {
    return this.#total / LOG10_UNIT;
  }

  #find(at: number, word: number): void {
    const { nodes, index } = this.table, steps = this.#steps;
    let context = steps[at + Step.Context] = this.#context, score = 0, node: number;
    while ((node = findNgram(nodes, index, context, word)) === ROOT) {
      score += nodes[context * SLOT + Ngram.Backoff];
      context = nodes[context * SLOT + Ngram.Suffix];
    }
    steps[at + Step.Word] = word;
    steps[at + Step.Score] = score + probabilityOf(nodes, node);
    steps[at + Step.Next] = shortestContext(nodes, node);
  }
}
