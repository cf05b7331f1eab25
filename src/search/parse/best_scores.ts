import { List } from "../../arrays.ts";

/** Picks the best few of some scores in two passes: `offer` each, then ask `admits` of each. */
export class BestScores {
  readonly #best = new List(new Float64Array(32));
  #size = 0;
  /** How many more may pass that tie with the last of the best; -1 until the second pass. */
  #tiesLeft = -1;

  begin(size: number): void {
    this.#best.length = 0;
    this.#size = size;
    this.#tiesLeft = -1;
  }

  offer(score: number): void {
    const best = this.#best;
    if (best.length < this.#size) best.extend(1);
    else if (score <= best.items[best.length - 1]) return;
    const scores = best.items;
    let place = best.length - 1;
    for (; place > 0 && scores[place - 1] < score; place--) scores[place] = scores[place - 1];
    scores[place] = score;
  }

  /** Whether enough better scores have been offered already. */
  excludes(score: number): boolean {
    const { items, length } = this.#best;
    return length === this.#size && score < items[length - 1];
  }

  /** Of those that tie at the limit, the first to ask pass. */
  admits(score: number): boolean {
    const { items: scores, length } = this.#best, least = scores[length - 1];
    if (this.#tiesLeft < 0) this.#tiesLeft = length - scores.indexOf(least);
    if (score !== least || this.#tiesLeft === 0) return score > least;
    this.#tiesLeft--;
    return true;
  }
}
