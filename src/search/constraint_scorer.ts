/**
 * Applies the constraint models to one chart's candidates. It runs on the host after either scorer,
 * and only for the few candidates that lead a cell or are about to be kept.
 */
import { grown } from "../arrays.ts";
import { UNCONSTRAINED } from "../constraints/value_sets.ts";
import type { SourceClause } from "../languages/english/clause.ts";
import { type Model, RankedRule } from "../model/model.ts";
import { type Forest, NONE } from "../parse/forest.ts";
import { type Batch, Candidate } from "../score/batch.ts";
import type { OpenConstraintModel } from "./constraint_models.ts";
import type { Derivation } from "./derivation.ts";
import type { Popped } from "./popped.ts";

/** The score of a candidate that hard constraints rule out. */
const RULED_OUT = -Infinity;
const MAX_SCORE = 2 ** 31 - 1;

export interface ChildFilter {
  /** False if the rule fails with this hypothesis as that child, whatever the others are. */
  admits(child: number, hypothesis: number): boolean;
}

export class ConstraintScorer implements ChildFilter {
  /** Whether a failure rules a candidate out. */
  isHard = true;
  /** By hypothesis, a state for each model. */
  #states: Int32Array = new Int32Array(1024);
  #clauses: readonly SourceClause[] = [];
  /** For each clause, its label in the verb table. */
  #labels: number[] = [];
  #filteredRule = NONE;
  readonly #children: Int32Array;
  readonly #rules: Int32Array;

  constructor(model: Model, readonly models: OpenConstraintModel[], readonly forest: Forest) {
    this.#children = new Int32Array(model.grammar.maxRank);
    this.#rules = model.ranking.rules;
  }

  /** The verb features apply to the items over these clauses. */
  setClauses(clauses: readonly SourceClause[]): void {
    const verbs = this.models.find(({ verbs }) => verbs)?.verbs;
    this.#clauses = verbs ? clauses : [];
    this.#labels = this.#clauses.map((clause) => verbs!.labelOf(clause));
  }

  /** Sets the states of the candidate at `at`, and returns what they add to its score. */
  #score({ records, constraintOffset }: Batch, at: number): number {
    const { models } = this, children = this.#children, states = this.#states;
    const rule = this.#rules[records[at + Candidate.Rule] * RankedRule.Size + RankedRule.Rule];
    const rank = records[at + Candidate.Rank];
    const clause = this.#clauses.length > 0 ? this.#clauseOf(records[at + Candidate.Edge]) : NONE;
    let score = 0;
    for (let m = 0; m < models.length; m++) {
      const { evaluator, weights, verbs } = models[m];
      let state = UNCONSTRAINED;
      if (evaluator.constrains(rule)) {
        for (let i = 0; i < rank; i++) {
          children[i] = states[records[at + Candidate.Children + i] * models.length + m];
        }
        const outcome = evaluator.evaluate(rule, children);
        if (outcome.failures > 0 && this.isHard) return RULED_OUT;
        score += outcome.failures * weights.failures +
          outcome.logProbability * weights.logProbability;
        state = outcome.state;
      }
      records[at + constraintOffset + m] = state;
      if (clause === NONE || !verbs) continue;
      score += verbs.complexScore(this.#labels[clause], state) * weights.verbComplex +
        verbs.missingVerb(state) * weights.missingVerb;
    }
    const own = records[at + Candidate.Score];
    return Math.min(Math.max(own + Math.round(score), -MAX_SCORE), MAX_SCORE) - own;
  }

  /**
   * How far below its priority a cell's leading candidate sets the beam. One that is ruled out costs
   * a whole `beam`: the cell looks that much deeper, but a hopeless one does not run on.
   */
  costOfLeader(batch: Batch, at: number, beam: number): number {
    const score = this.#score(batch, at);
    return score === RULED_OUT ? beam : Math.max(-score, 0);
  }

  /** Scores a cell's pops from `floor` up and keeps those not ruled out. Returns the best priority. */
  finish(batch: Batch, popped: Popped, floor: number): number {
    const { candidates, keys, count } = popped;
    let kept = 0, best = -Infinity;
    for (let pop = 0; pop < count; pop++) {
      if (keys[pop] < floor) continue;
      const at = candidates[pop] * batch.stride, score = this.#score(batch, at);
      if (score === RULED_OUT) continue;
      batch.records[at + Candidate.Score] += score;
      candidates[kept] = candidates[pop];
      best = Math.max(best, keys[kept++] = keys[pop] + score);
    }
    popped.count = kept;
    return Math.ceil(best);
  }

  /**
   * The filter for the steps from the candidate at `at`, valid until the next call. There is one only
   * if that candidate fails: filtering the steps from all costs more time than it saves.
   */
  filterFrom(batch: Batch, at: number): ChildFilter | undefined {
    if (!this.isHard || this.#score(batch, at) !== RULED_OUT) return undefined;
    const rankedRule = batch.records[at + Candidate.Rule];
    this.#filteredRule = this.#rules[rankedRule * RankedRule.Size + RankedRule.Rule];
    return this;
  }

  admits(child: number, hypothesis: number): boolean {
    const { models } = this;
    for (let m = 0; m < models.length; m++) {
      const state = this.#states[hypothesis * models.length + m];
      if (state === UNCONSTRAINED) continue;
      if (!models[m].evaluator.admits(this.#filteredRule, child, state)) return false;
    }
    return true;
  }

  /** Gives a new hypothesis the states of the candidate at `at`. */
  keep(hypothesis: number, { records, constraintOffset }: Batch, at: number): void {
    const first = this.#reserve(hypothesis);
    for (let m = 0; m < this.models.length; m++) {
      this.#states[first + m] = records[at + constraintOffset + m];
    }
  }

  keepLiteral(hypothesis: number): void {
    const first = this.#reserve(hypothesis);
    this.#states.fill(UNCONSTRAINED, first, first + this.models.length);
  }

  /** Adds a derivation's unweighted constraint features to `values`. */
  addFeatures(derivation: Derivation, values: number[]): void {
    const add = (feature: number | undefined, value: number): void => {
      if (feature !== undefined) values[feature] += value;
    };
    for (const { evaluator, features, verbs } of this.models) {
      const visit = ({ edge, rule, children }: Derivation): number => {
        if (rule === NONE) return UNCONSTRAINED;
        const { state, failures, logProbability } = evaluator.evaluate(rule, children.map(visit));
        add(features.failures, failures);
        add(features.logProbability, logProbability);
        const clause = this.#clauseOf(edge);
        if (verbs && clause !== NONE) {
          add(features.verbComplex, verbs.complexScore(this.#labels[clause], state));
          add(features.missingVerb, verbs.missingVerb(state));
        }
        return state;
      };
      visit(derivation);
    }
  }

  #reserve(hypothesis: number): number {
    const end = (hypothesis + 1) * this.models.length;
    if (end > this.#states.length) this.#states = grown(this.#states, end);
    return end - this.models.length;
  }

  /** The clause that an edge completes. One that only relabels a clause must not count it again. */
  #clauseOf(edge: number): number {
    const { forest } = this, head = forest.headOf(edge), clauses = this.#clauses;
    const start = forest.startOf(head), end = forest.endOf(head);
    for (let i = 0; i < clauses.length; i++) {
      // Positions in the forest count the start marker.
      if (clauses[i].start !== start - 1 || clauses[i].end !== end - 1) continue;
      if (forest.rankOf(edge) !== 1) return i;
      const tail = forest.tailOf(edge, 0);
      const relabels = forest.startOf(tail) === start && forest.endOf(tail) === end;
      return relabels && !forest.literals.has(tail) ? NONE : i;
    }
    return NONE;
  }
}
