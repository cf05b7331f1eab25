/** What the words around an item are worth: the best score of continuous nodes side by side. */
import { NONE } from "../layout.ts";
import type { Forest } from "./forest.ts";
import type { SpanChart } from "./span_chart.ts";

export class CoverScores {
  #scores = new Float64Array(0);
  #length = 0;

  begin(length: number): void {
    this.#length = length;
    if (this.#scores.length < (length + 1) ** 2) this.#scores = new Float64Array((length + 1) ** 2);
    this.#scores[this.#at(length, length)] = 0;
  }

  /** Call it once the start's spans are finished. A word that no node covers counts for nothing. */
  addStart(start: number, spans: SpanChart, forest: Forest): void {
    this.#scores.fill(-Infinity, this.#at(start, start), this.#at(start + 1, 0));
    this.#scores[this.#at(start, start)] = 0;
    if (spans.firstInSpan[start + 1] === NONE) this.#addFirstPiece(start, start + 1, 0);
    for (let end = start + 1; end <= this.#length; end++) {
      for (let node = spans.firstInSpan[end]; node !== NONE; node = forest.nextInSpan(node)) {
        this.#addFirstPiece(start, end, forest.insideOf(node));
      }
    }
  }

  /** The score of an item's gap and of all that follows the item. */
  around(gapStart: number, gapEnd: number, end: number): number {
    return this.#scores[this.#at(gapStart, gapEnd)] + this.#scores[this.#at(end, this.#length)];
  }

  #addFirstPiece(start: number, middle: number, score: number): void {
    const scores = this.#scores;
    for (let end = middle; end <= this.#length; end++) {
      const at = this.#at(start, end);
      scores[at] = Math.max(scores[at], score + scores[this.#at(middle, end)]);
    }
  }

  #at(start: number, end: number): number {
    return start * (this.#length + 1) + end;
  }
}
