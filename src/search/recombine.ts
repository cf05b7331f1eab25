/** Moves a finished cell's popped candidates into the chart, merging those with equal states. */
import * as arraysModule from "../arrays.ts";
import * as forestModule from "../parse/forest.ts";
import type { Batch } from "../score/batch.ts";
import * as batchModule from "../score/batch.ts";
import type { Chart } from "./chart.ts";
import * as chartModule from "./chart.ts";
import { Heap } from "./heap.ts";
import type { Popped } from "./popped.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { hashPair, powerOfTwoAtLeast } = arraysModule;
const { NONE } = forestModule;
const { Candidate } = batchModule;
const { Arc } = chartModule;

/** Scratch space that all cubes of a thread can share. A *pop* is a place in `Popped`. */
export class Recombiner {
  /** An open-addressing table, by node and state, of the best pop. */
  #winners = new Int32Array(0);
  /** By pop, its node, and its slot in that table or NONE if it is not kept. */
  #heads = new Int32Array(0);
  #slots = new Int32Array(0);
  /** By winning pop, its hypothesis. */
  #hypotheses = new Int32Array(0);
  readonly #ranking = new Heap();

  /** Keeps the candidates whose keys reach `floor`. */
  store(batch: Batch, popped: Popped, floor: number, chart: Chart): void {
    this.#findWinners(batch, popped, floor, chart);
    this.#addHypotheses(batch, popped, chart);
    if (chart.keepsAllArcs) this.#addOtherArcs(batch, popped, chart);
  }

  #findWinners(
    batch: Batch,
    { candidates, keys, count }: Popped,
    floor: number,
    chart: Chart,
  ): void {
    const slotCount = powerOfTwoAtLeast(2 * count), mask = slotCount - 1;
    if (this.#winners.length < slotCount) this.#reserve(slotCount);
    const winners = this.#winners, heads = this.#heads, slots = this.#slots;
    const { records, stateOffset, stride } = batch;
    for (let slot = 0; slot < slotCount; slot++) winners[slot] = NONE;
    for (let pop = 0; pop < count; pop++) {
      slots[pop] = NONE;
      if (keys[pop] < floor) continue;
      const at = candidates[pop] * stride;
      const head = heads[pop] = chart.forest.headOf(records[at + Candidate.Edge]);
      let hash = head;
      for (let i = stateOffset; i < stride; i++) hash = hashPair(hash, records[at + i]);
      let slot = hash & mask, rival: number;
      for (; (rival = winners[slot]) !== NONE; slot = (slot + 1) & mask) {
        const rivalAt = candidates[rival] * stride;
        let i = stateOffset;
        while (i < stride && records[at + i] === records[rivalAt + i]) i++;
        if (i === stride && heads[rival] === head) break;
      }
      slots[pop] = slot;
      if (rival === NONE || keys[pop] > keys[rival]) winners[slot] = pop;
    }
  }

  #addHypotheses(batch: Batch, { candidates, keys, count }: Popped, chart: Chart): void {
    const { firstHypothesis, endHypothesis } = chart, ranking = this.#ranking;
    const winners = this.#winners, heads = this.#heads, slots = this.#slots;
    // Until a node is given its range, its end counts its hypotheses, below zero.
    for (let pop = 0; pop < count; pop++) {
      if (slots[pop] === NONE || winners[slots[pop]] !== pop) continue;
      endHypothesis[heads[pop]]--;
      ranking.push(keys[pop], pop);
    }
    while (ranking.size > 0) {
      const pop = ranking.pop(), head = heads[pop];
      if (endHypothesis[head] < 0) {
        endHypothesis[head] = firstHypothesis[head] = chart.reserveHypotheses(-endHypothesis[head]);
      }
      this.#hypotheses[pop] = endHypothesis[head];
      addHypothesis(chart, endHypothesis[head]++, batch, candidates[pop] * batch.stride);
    }
  }

  #addOtherArcs({ records, stride }: Batch, { candidates, count }: Popped, chart: Chart): void {
    for (let pop = 0; pop < count; pop++) {
      const slot = this.#slots[pop];
      if (slot === NONE || this.#winners[slot] === pop) continue;
      const best = chart.bestArcs[this.#hypotheses[this.#winners[slot]]];
      const arc = addArc(chart, records, candidates[pop] * stride);
      chart.arcs[arc + Arc.Next] = chart.arcs[best + Arc.Next];
      chart.arcs[best + Arc.Next] = arc;
    }
  }

  #reserve(size: number): void {
    this.#winners = new Int32Array(size);
    this.#heads = new Int32Array(size);
    this.#slots = new Int32Array(size);
    this.#hypotheses = new Int32Array(size);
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
  chart.constraints?.keep(hypothesis, batch, at);
}
