/**
 * The search hypergraph of one sentence, in arenas that are reused. A hypothesis is a forest node
 * with a state; an arc is one way to build it from a rule and child hypotheses.
 */
import { grown, sharedDoubles, sharedInts } from "../arrays.ts";
import { FRAGMENT_SIZE } from "../lm/fragments.ts";
import type { Model } from "../model/model.ts";
import { Forest, NONE } from "../parse/forest.ts";
import { lmStateSize } from "../score/batch.ts";
import type { ConstraintScorer } from "./constraint_scorer.ts";
import type { Limits } from "./limits.ts";
import { Plan } from "./plan.ts";

/** The fields of an arc. Its children follow them. */
export enum Arc {
  /** Another arc of the same hypothesis, or NONE. */
  Next,
  Edge,
  /** A ranked rule. */
  Rule,
  /** The arc's own part of the score, without its children's. */
  Score,
  Children,
}

export class Chart {
  readonly forest: Forest = new Forest();
  readonly plan: Plan = new Plan();
  limits!: Limits;
  /** Absent unless constraints guide the search. It holds their part of the states. */
  constraints?: ConstraintScorer;
  candidateCount = 0;
  /** By node, the range of its hypotheses, which lie best first. */
  firstHypothesis: Int32Array = sharedInts(256);
  endHypothesis: Int32Array = sharedInts(256);
  scores: Float64Array = sharedDoubles(256);
  states: Int32Array;
  /** By hypothesis, the offset of its best arc, or NONE for a literal. */
  bestArcs: Int32Array = sharedInts(256);
  arcs: Int32Array = sharedInts(1024);
  #hypothesisCount = 0;
  #arcsEnd = 0;
  readonly stateSize: number;

  /** Arcs other than the best are kept only if `keepsAllArcs`, for k-best lists. */
  constructor(readonly model: Model, readonly keepsAllArcs: boolean) {
    this.stateSize = lmStateSize(model);
    this.states = sharedInts(256 * this.stateSize);
  }

  /** Prepares to search the forest, which must have a goal. */
  begin(limits: Limits): void {
    const { forest } = this;
    this.limits = limits;
    this.plan.make(forest, limits.forestBeam);
    if (this.firstHypothesis.length < forest.nodeCount) {
      this.firstHypothesis = grown(this.firstHypothesis, forest.nodeCount);
      this.endHypothesis = grown(this.endHypothesis, forest.nodeCount);
    }
    this.firstHypothesis.fill(0, 0, forest.nodeCount);
    this.endHypothesis.fill(0, 0, forest.nodeCount);
    this.#hypothesisCount = this.#arcsEnd = 0;
    for (const [node, { score, states }] of forest.literals) this.#addLiteral(node, score, states);
  }

  /** Makes room for `count` hypotheses and returns the first. */
  reserveHypotheses(count: number): number {
    const first = this.#hypothesisCount, end = this.#hypothesisCount += count;
    if (end > this.scores.length) {
      this.scores = grown(this.scores, end);
      this.bestArcs = grown(this.bestArcs, end);
      this.states = grown(this.states, this.scores.length * this.stateSize);
    }
    return first;
  }

  /** Makes room for an arc and returns its offset. */
  reserveArc(rank: number): number {
    const at = this.#arcsEnd;
    this.#arcsEnd += Arc.Children + rank;
    if (this.#arcsEnd > this.arcs.length) this.arcs = grown(this.arcs, this.#arcsEnd);
    return at;
  }

  #addLiteral(node: number, score: number, fragments: Int32Array): void {
    const hypothesis = this.firstHypothesis[node] = this.reserveHypotheses(1);
    this.endHypothesis[node] = hypothesis + 1;
    this.scores[hypothesis] = score;
    this.bestArcs[hypothesis] = NONE;
    this.constraints?.keepLiteral(hypothesis);
    for (let at = 0; at < fragments.length; at += FRAGMENT_SIZE) {
      const firstBlock = hypothesis * this.stateSize + at * this.model.grammar.maxBlocks;
      this.states.set(fragments.subarray(at, at + FRAGMENT_SIZE), firstBlock);
    }
  }
}
