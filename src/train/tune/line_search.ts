// The exact line search of Och (2003). Along a line through weight space, each candidate's model
// score is a straight line, and the objective changes only where a sentence's upper envelope bends.
import type { Candidates } from "./candidates.ts";

/** Plateaus narrower than this share of the searched range are rounding noise, not optima. */
const NARROWEST = 1e-6;

/** Searches one set of candidates many times, in buffers that it allocates once. */
export class LineSearch {
  /** The middle of the best plateau that the last search found. */
  step = 0;

  readonly #totals: Float64Array;
  /** Lines of the current sentence that may still be on its envelope. */
  readonly #contenders: Int32Array;
  /** Bends as `position * count + line entering`, so that a native numeric sort orders them. */
  readonly #bends: Float64Array;
  /** For a line that enters an envelope, the line that it replaces. */
  readonly #replaced: Int32Array;
  readonly #positions: number;
  #bendCount = 0;
  #reach = 1;
  #heights: Float64Array = new Float64Array(0);
  #slopes: Float32Array = new Float32Array(0);

  constructor(readonly candidates: Candidates) {
    this.#totals = new Float64Array(candidates.objective.size);
    this.#contenders = new Int32Array(candidates.count);
    this.#bends = new Float64Array(candidates.count);
    this.#replaced = new Int32Array(candidates.count);
    this.#positions = Math.floor(2 ** 52 / candidates.count);
  }

  /**
   * The best score for model scores `heights + step * slopes`, with the step between `-reach`
   * and `reach`. Of equally good plateaus, it takes the nearest.
   */
  run(heights: Float64Array, slopes: Float32Array, reach: number): number {
    const { starts, sentences } = this.candidates;
    this.#heights = heights;
    this.#slopes = slopes;
    this.#reach = reach;
    this.#bendCount = 0;
    this.#totals.fill(0);
    for (let s = 0; s < sentences; s++) this.#traceEnvelope(starts[s], starts[s + 1]);
    return this.#sweep();
  }

  /** Quickhull, seeded with the winners at both ends and in the middle: two passes and no sort. */
  #traceEnvelope(start: number, end: number): void {
    const heights = this.#heights, slopes = this.#slopes, reach = this.#reach;
    let left = start, middle = start, right = start;
    let leftTop = -Infinity, middleTop = -Infinity, rightTop = -Infinity;
    for (let c = start; c < end; c++) {
      const height = heights[c], rise = reach * slopes[c];
      if (height - rise > leftTop) leftTop = height - rise, left = c;
      if (height > middleTop) middleTop = height, middle = c;
      if (height + rise > rightTop) rightTop = height + rise, right = c;
    }
    this.candidates.addStatistics(this.#totals, left, 1);
    if (slopes[left] >= slopes[right]) return;
    if (slopes[middle] <= slopes[left] || slopes[middle] >= slopes[right]) middle = left;
    const late = this.#crossing(middle, right);
    const early = middle === left ? late : this.#crossing(left, middle);
    const earlyTop = heights[middle] + early * slopes[middle];
    const lateTop = heights[middle] + late * slopes[middle];
    const contenders = this.#contenders;
    let count = 0;
    for (let c = start; c < end; c++) {
      const height = heights[c], slope = slopes[c];
      contenders[count] = c;
      count += +(height + early * slope > earlyTop) | +(height + late * slope > lateTop);
    }
    if (middle !== left) this.#traceBetween(left, middle, count);
    this.#traceBetween(middle, right, count);
  }

  /** Records the bends between two lines of the envelope, reordering the first `count` contenders. */
  #traceBetween(left: number, right: number, count: number): void {
    const heights = this.#heights, slopes = this.#slopes, contenders = this.#contenders;
    const step = this.#crossing(left, right);
    const floor = heights[left] + step * slopes[left];
    let highest = left, top = floor, above = 0;
    for (let i = 0; i < count; i++) {
      const c = contenders[i], value = heights[c] + step * slopes[c];
      if (value <= floor || slopes[c] <= slopes[left] || slopes[c] >= slopes[right]) continue;
      contenders[i] = contenders[above];
      contenders[above++] = c;
      if (value > top || (value === top && c < highest)) top = value, highest = c;
    }
    if (above > 0) {
      this.#traceBetween(left, highest, above);
      this.#traceBetween(highest, right, above);
      return;
    }
    const share = Math.min(1, Math.max(0, (step / this.#reach + 1) / 2));
    const position = Math.floor(share * this.#positions);
    this.#bends[this.#bendCount++] = position * this.candidates.count + right;
    this.#replaced[right] = left;
  }

  #crossing(flatter: number, steeper: number): number {
    return (this.#heights[flatter] - this.#heights[steeper]) /
      (this.#slopes[steeper] - this.#slopes[flatter]);
  }

  /** Walks the plateaus from left to right, keeping the statistics of the winners up to date. */
  #sweep(): number {
    const candidates = this.candidates, totals = this.#totals, positions = this.#positions;
    const bends = this.#bends.subarray(0, this.#bendCount).sort();
    let best = -Infinity;
    for (let i = 0, from = 0;; i++) {
      const to = i < bends.length ? Math.floor(bends[i] / candidates.count) : positions;
      if (to - from > NARROWEST * positions) {
        const score = candidates.objective.score(totals);
        const step = ((from + to) / positions - 1) * this.#reach;
        if (score > best || (score === best && Math.abs(step) < Math.abs(this.step))) {
          best = score;
          this.step = step;
        }
      }
      if (i === bends.length) return best;
      const entering = bends[i] - to * candidates.count;
      candidates.addStatistics(totals, entering, 1);
      candidates.addStatistics(totals, this.#replaced[entering], -1);
      from = to;
    }
  }
}
