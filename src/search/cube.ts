/**
 * Cube pruning (Chiang 2007) for one cell, in rounds, so that any scorer can drive it:
 *
 *   for (cube.open(chart, cell); cube.isWaiting; cube.advance()) scorer.score(cube.batch, ...);
 *
 * A candidate's priority is its score plus its node's outside estimate. Of equal priorities, the
 * candidate made first wins; that order does not depend on the scorer or on other cells.
 *
 * Constraints have their say only when a candidate leads the cell or is about to be kept. One that
 * fails is thus popped like any other and yields its neighbours, within the same pop limit.
 */
import { grown } from "../arrays.ts";
import type { Model } from "../model/model.ts";
import * as modelModule from "../model/model.ts";
import * as forestModule from "../parse/forest.ts";
import { Batch } from "../score/batch.ts";
import * as batchModule from "../score/batch.ts";
import type { Chart } from "./chart.ts";
import { Heap } from "./heap.ts";
import * as limitsModule from "./limits.ts";
import type { Popped } from "./popped.ts";
import { Recombiner } from "./recombine.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { RankedGroup, RankedRule } = modelModule;
const { Edge, NONE } = forestModule;
const { Candidate } = batchModule;
const { KEEP_GAP_COST, POP_GAP_COST, popsFor } = limitsModule;

/** Priorities are whole numbers, so this much for each earlier candidate only breaks ties. */
const TIE_STEP = 2 ** -20;
/** The rule is dimension 0 of a cube, and child `i` is dimension `i + 1`. */
const RULE_DIMENSION = 0;
const LEAST_ROUND_POPS = 3;
/** Under wide beams, more than this would spend the pop limit on poor candidates. */
const MOST_UNORDERED_POPS = 384;
/** Lets a priority pass a floor that it equals, whatever its tie steps. */
const TIE_ROOM = 0.5;

export class Cube {
  readonly batch: Batch;
  chart!: Chart;
  /** By candidate, its priority without the scorer's part. */
  #bases: Float64Array = new Float64Array(32);
  /** By scored candidate, its priority less its tie steps. */
  #keys: Float64Array = new Float64Array(32);
  #capacity = 32;
  readonly #queue = new Heap();
  readonly #popped: Popped = {
    candidates: new Int32Array(32),
    keys: new Float64Array(32),
    count: 0,
  };
  #best = 0;
  #pops = 0;
  #popBeam = 0;
  #keepBeam = 0;
  readonly #groups: Int32Array;
  readonly #rules: Int32Array;

  constructor(model: Model, readonly recombiner: Recombiner = new Recombiner()) {
    this.batch = new Batch(model);
    this.#groups = model.ranking.groups;
    this.#rules = model.ranking.rules;
  }

  get isWaiting(): boolean {
    return this.batch.scored < this.batch.count;
  }

  /** Queues the best corner of each edge that stands a chance. */
  open(chart: Chart, cell: number): void {
    this.chart = chart;
    this.batch.count = this.batch.scored = 0;
    this.#queue.size = this.#popped.count = 0;
    const { plan, limits } = chart, { nextEdge } = plan;
    this.#best = -Infinity;
    this.#pops = popsFor(limits, plan.gaps[cell]);
    this.#popBeam = Math.max(limits.popBeam - POP_GAP_COST * plan.gaps[cell], 0);
    this.#keepBeam = Math.max(limits.keepBeam - KEEP_GAP_COST * plan.gaps[cell], 0);
    let bestEstimate = -Infinity;
    for (let edge = plan.firstEdge[cell]; edge !== NONE; edge = nextEdge[edge]) {
      bestEstimate = Math.max(bestEstimate, this.#cornerBase(edge) + this.#bestRuleScore(edge));
    }
    const floor = Math.max(
      bestEstimate - this.#popBeam - limits.cornerMargin,
      -Number.MAX_VALUE,
    );
    for (let edge = plan.firstEdge[cell]; edge !== NONE; edge = nextEdge[edge]) {
      const base = this.#cornerBase(edge);
      if (base + this.#bestRuleScore(edge) >= floor) this.#addCorner(edge, base);
    }
  }

  /** Takes in the scored candidates and pops until others wait for scores or the cell is done. */
  advance(): void {
    const { batch } = this, { scored, count } = batch;
    this.#prioritise();
    const floor = this.#best - this.#popBeam - TIE_ROOM, queue = this.#queue, keys = this.#keys;
    // Order matters only near the pop limit, and most cells end at their beam long before it.
    const room = Math.min(this.#pops >> 1, MOST_UNORDERED_POPS);
    const isRoomy = queue.size === 0 && this.#popped.count + count - scored <= room;
    for (let candidate = scored; candidate < count; candidate++) {
      if (keys[candidate] < floor) continue;
      if (isRoomy) this.#expand(candidate, keys[candidate], floor);
      else queue.push(keys[candidate], candidate);
    }
    if (!isRoomy) this.#popBest(floor);
    if (!this.isWaiting) this.#store();
  }

  #popBest(floor: number): void {
    const queue = this.#queue, popped = this.#popped;
    // Rounds grow with the cell, so a wide search still takes few of them.
    const roundEnd = popped.count + LEAST_ROUND_POPS + (popped.count >> 4);
    while (
      queue.size > 0 && queue.topKey >= floor && (popped.count < roundEnd || !this.isWaiting)
    ) {
      const key = queue.topKey;
      this.#expand(queue.pop(), key, floor);
      if (popped.count < this.#pops) continue;
      this.batch.count = this.batch.scored;
      return;
    }
  }

  #expand(candidate: number, key: number, floor: number): void {
    const popped = this.#popped;
    popped.keys[popped.count] = key;
    popped.candidates[popped.count++] = candidate;
    this.#addNeighbours(
      candidate,
      key - floor + this.chart.limits.stepMargin,
      key >= this.#best - this.#keepBeam,
    );
  }

  #store(): void {
    const { batch, chart } = this, depth = this.#keepBeam + TIE_ROOM;
    const best = chart.constraints?.finish(batch, this.#popped, this.#best - depth) ?? this.#best;
    this.recombiner.store(batch, this.#popped, best - depth, chart);
  }

  #reserve(count: number): void {
    this.#keys = grown(this.#keys, count);
    this.#popped.keys = grown(this.#popped.keys, count);
    this.#popped.candidates = grown(this.#popped.candidates, count);
    this.#capacity = this.#keys.length;
  }

  #bestRuleScore(edge: number): number {
    return this.#groups[this.chart.forest.groupOf(edge) * RankedGroup.Size + RankedGroup.BestScore];
  }

  #cornerBase(edge: number): number {
    const { forest: { edges, tails }, plan, firstHypothesis, endHypothesis, scores } = this.chart;
    const at = edge * Edge.Size;
    let base = plan.outside[edges[at + Edge.Head]];
    for (let i = edges[at + Edge.Tails], end = i + edges[at + Edge.Rank]; i < end; i++) {
      const first = firstHypothesis[tails[i]];
      if (first === endHypothesis[tails[i]]) return -Infinity;
      base += scores[first];
    }
    return base;
  }

  #add(base: number): number {
    const candidate = this.batch.count;
    if (candidate === this.#bases.length) this.#bases = grown(this.#bases, 0);
    this.#bases[candidate] = base;
    return this.batch.add();
  }

  #addCorner(edge: number, base: number): void {
    const { forest, firstHypothesis } = this.chart;
    const at = this.#add(base), { records } = this.batch;
    records[at + Candidate.Edge] = edge;
    records[at + Candidate.Dimension] = RULE_DIMENSION;
    records[at + Candidate.Rule] =
      this.#groups[forest.groupOf(edge) * RankedGroup.Size + RankedGroup.First];
    const rank = records[at + Candidate.Rank] = forest.rankOf(edge);
    for (let child = 0; child < rank; child++) {
      records[at + Candidate.Children + child] = firstHypothesis[forest.tailOf(edge, child)];
    }
  }

  #prioritise(): void {
    const { batch } = this, { records, stride, count } = batch, { constraints } = this.chart;
    if (count > this.#capacity) this.#reserve(count);
    const bases = this.#bases, keys = this.#keys;
    let best = this.#best;
    for (let candidate = batch.scored; candidate < count; candidate++) {
      const priority = bases[candidate] + records[candidate * stride + Candidate.Score];
      keys[candidate] = priority - candidate * TIE_STEP;
      if (priority <= best) continue;
      const cost = constraints?.costOfLeader(batch, candidate * stride, this.#popBeam) ?? 0;
      best = Math.max(best, priority - cost);
    }
    this.#best = best;
    this.chart.candidateCount += count - batch.scored;
    batch.scored = count;
  }

  /**
   * A candidate advances only dimensions from its own last one on, so each point of a cube has one
   * predecessor and none is made twice. A step that loses more than `margin` is not worth scoring,
   * and one passes over the children that hard constraints would not let the rule take.
   */
  #addNeighbours(candidate: number, margin: number, isKept: boolean): void {
    const { forest, scores, endHypothesis, constraints } = this.chart, rules = this.#rules;
    const from = candidate * this.batch.stride, base = this.#bases[candidate];
    const edge = this.batch.records[from + Candidate.Edge], rank = forest.rankOf(edge);
    const rule = this.batch.records[from + Candidate.Rule];
    let dimension = this.batch.records[from + Candidate.Dimension];
    if (dimension === RULE_DIMENSION) {
      const at = rule * RankedRule.Size;
      const end = this.#groups[forest.groupOf(edge) * RankedGroup.Size + RankedGroup.End];
      if (
        rule + 1 < end &&
        rules[at + RankedRule.Score] - rules[at + RankedRule.Size + RankedRule.Score] <= margin
      ) this.#addCopy(from, rank, base, dimension, Candidate.Rule, rule + 1);
      dimension++;
    }
    const filter = isKept && dimension <= rank
      ? constraints?.filterFrom(this.batch, from)
      : undefined;
    for (; dimension <= rank; dimension++) {
      const field = Candidate.Children + dimension - 1, child = this.batch.records[from + field];
      const end = endHypothesis[forest.tailOf(edge, dimension - 1)];
      for (let next = child + 1; next < end && scores[child] - scores[next] <= margin; next++) {
        if (filter && !filter.admits(dimension - 1, next)) continue;
        this.#addCopy(from, rank, base - (scores[child] - scores[next]), dimension, field, next);
        break;
      }
      // Steps along the later dimensions would all keep this child.
      if (filter && dimension < rank && !filter.admits(dimension - 1, child)) return;
    }
  }

  #addCopy(
    from: number,
    rank: number,
    base: number,
    dimension: number,
    field: number,
    value: number,
  ): void {
    const at = this.#add(base), { records } = this.batch;
    records[at + Candidate.Edge] = records[from + Candidate.Edge];
    records[at + Candidate.Dimension] = dimension;
    for (let i = Candidate.Rule; i < Candidate.Children + rank; i++) {
      records[at + i] = records[from + i];
    }
    records[at + field] = value;
  }
}
