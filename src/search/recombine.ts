/** Moves a finished cell's popped candidates into the chart, merging those with equal states. */
import { hashPair, powerOfTwoAtLeast } from "../arrays.ts";
import { NONE } from "../parse/forest.ts";
import { type Batch, Candidate } from "../score/batch.ts";
import { Arc, type Chart } from "./chart.ts";
import type { Heap } from "./heap.ts";

/** Scratch space that all cubes of a thread can share. Places count the candidates, best first. */
export class Recombiner {
  #offsets = new Int32Array(0);
  #heads = new Int32Array(0);
  /** By place, the first place with the same node and state. */
  #winners = new Int32Array(0);
  #hypotheses = new Int32Array(0);
  #slots = new Int32Array(0);

  /** Takes the candidates of `popped` whose keys reach `floor`. */
  store(batch: Batch, popped: Heap, floor: number, chart: Chart): void {
    const slotCount = powerOfTwoAtLeast(2 * popped.size);
    if (this.#slots.length < slotCount) this.#reserve(slotCount);
    const offsets = this.#offsets, heads = this.#heads, winners = this.#winners;
    const { forest, firstHypothesis, endHypothesis } = chart;
    for (let slot = 0; slot < slotCount; slot++) this.#slots[slot] = NONE;

    // Until a node is given its range, its end counts its hypotheses, below zero.
    let count = 0;
    while (popped.size > 0 && popped.topKey >= floor) {
      const place = count++;
      offsets[place] = popped.pop() * batch.stride;
      heads[place] = forest.headOf(batch.records[offsets[place] + Candidate.Edge]);
      winners[place] = this.#findWinner(batch, place, slotCount - 1);
      if (winners[place] === place) endHypothesis[heads[place]]--;
    }
    for (let place = 0; place < count; place++) {
      const head = heads[place];
      if (endHypothesis[head] < 0) {
        endHypothesis[head] = firstHypothesis[head] = chart.reserveHypotheses(-endHypothesis[head]);
      }
      if (winners[place] === place) {
        this.#hypotheses[place] = endHypothesis[head];
        addHypothesis(chart, endHypothesis[head]++, batch, offsets[place]);
      } else if (chart.keepsAllArcs) {
        const best = chart.bestArcs[this.#hypotheses[winners[place]]];
        const arc = addArc(chart, batch.records, offsets[place]);
        chart.arcs[arc + Arc.Next] = chart.arcs[best + Arc.Next];
        chart.arcs[best + Arc.Next] = arc;
      }
    }
  }

  #findWinner({ records, stateOffset, stride }: Batch, place: number, mask: number): number {
    const at = this.#offsets[place], head = this.#heads[place], slots = this.#slots;
    let hash = head;
    for (let i = stateOffset; i < stride; i++) hash = hashPair(hash, records[at + i]);
    for (let slot = hash & mask;; slot = (slot + 1) & mask) {
      const other = slots[slot];
      if (other === NONE) return slots[slot] = place;
      if (this.#heads[other] !== head) continue;
      const otherAt = this.#offsets[other];
      let i = stateOffset;
      while (i < stride && records[at + i] === records[otherAt + i]) i++;
      if (i === stride) return other;
    }
  }

  #reserve(size: number): void {
    this.#offsets = new Int32Array(size);
    this.#heads = new Int32Array(size);
    this.#winners = new Int32Array(size);
    this.#hypotheses = new Int32Array(size);
    this.#slots = new Int32Array(size);
  }
}

function addArc(chart: Chart, records: Int32Array, at: number): number {
  const edge = records[at + Candidate.Edge], rank = records[at + Candidate.Rank];
  const arc = chart.reserveArc(rank), { arcs } = chart;
  arcs[arc + Arc.Next] = NONE;
  arcs[arc + Arc.Edge] = edge;
  arcs[arc + Arc.Rule] = records[at + Candidate.Rule];
  arcs[arc + Arc.Score] = records[at + Candidate.Score];
  for (let i = 0; i < rank; i++) {
    arcs[arc + Arc.Children + i] = records[at + Candidate.Children + i];
  }
  return arc;
}

function addHypothesis(chart: Chart, hypothesis: number, batch: Batch, at: number): void {
  const { records, stateOffset, stateSize } = batch, { scores, states } = chart;
  let score = records[at + Candidate.Score];
  for (let i = 0, rank = records[at + Candidate.Rank]; i < rank; i++) {
    score += scores[records[at + Candidate.Children + i]];
  }
  scores[hypothesis] = score;
  chart.bestArcs[hypothesis] = addArc(chart, records, at);
  for (let i = 0; i < stateSize; i++) {
    states[hypothesis * stateSize + i] = records[at + stateOffset + i];
  }
}
