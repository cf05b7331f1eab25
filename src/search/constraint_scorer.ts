/**
 * Applies the constraint models without masks to one chart's candidates. It runs
 * only for the few candidates that are good enough to be kept. Set `isHard` and call
 * `setClauses` before each search; the kernel then calls `admits`, `programOf` and `score`.
 */
import type { Literal } from "../features/literals.ts";
import { type AdjacencyLexicon, readAdjacency } from "../model/constraints/adjacency.ts";
import { AdjacencyEvaluator } from "../model/constraints/adjacency_evaluator.ts";
import type { StandIns } from "../model/constraints/analogy.ts";
import { ConstraintEvaluator, type Evaluator } from "../model/constraints/evaluator.ts";
import type { ClauseModel, SourceClause } from "../model/constraints/language.ts";
import { masker, maskStateOf } from "../model/constraints/masks.ts";
import { ConstraintModel, grammarRules } from "../model/constraints/model.ts";
import { NO_PROGRAM } from "../model/constraints/program.ts";
import { type ConstraintFeatures, isVerbModel } from "../model/constraints/settings.ts";
import { UNCONSTRAINED } from "../model/constraints/value_sets.ts";
import type { Derivation } from "../model/derivation.ts";
import { ruleCount } from "../model/grammar/grammar.ts";
import { type Model, RankedRule } from "../model/model.ts";
import { Candidate, Child, Hypothesis, NONE, PlanEdge, RULED_OUT, stateLayout } from "./layout.ts";
import type { Forest } from "./parse/forest.ts";

/** A worker's evaluators and memo tables, which all its charts share. They are opened when first needed. */
export class OpenConstraintModel {
  /** The features' weights in search units; 0 for one that the model lacks. */
  readonly weights: Record<"failures" | "logProbability", number>;
  readonly hasMasks: boolean;
  #maskOf?: ReturnType<typeof masker>;
  #source?: ConstraintModel;
  #opened?: {
    unification: ConstraintEvaluator;
    adjacency?: AdjacencyLexicon;
    evaluator: Evaluator;
  };

  constructor(readonly model: Model, readonly features: ConstraintFeatures) {
    const weigh = (at?: number): number =>
      at === undefined ? 0 : model.weights[at] * model.ranking.unit;
    this.weights = {
      failures: weigh(features.failures),
      logProbability: weigh(features.logProbability),
    };
    this.hasMasks = model.masks?.table === features.table;
  }

  /** `evaluator` asks both of the others. */
  get general() {
    if (this.#opened) return this.#opened;
    const { grammar, resources } = this.model,
      { table } = this.features,
      rules = grammarRules(grammar);
    const unification = new ConstraintEvaluator(new ConstraintModel(table, resources), rules),
      adjacency = readAdjacency(resources, table);
    const evaluator = adjacency
      ? new AdjacencyEvaluator(unification, adjacency, rules)
      : unification;
    return this.#opened = { unification, adjacency, evaluator };
  }

  /** The words that agree for a literal. Only a term has readings, and only for agreement. */
  standInsOf({ words, offer }: Literal): StandIns {
    return !isVerbModel(this.features) && offer?.term?.standIns || { words };
  }

  stateOf(literal: Literal): number {
    const { words, head } = this.standInsOf(literal);
    return this.general.evaluator.stateOfWords(words, head);
  }

  /** The same if it `hasMasks`. */
  maskStateOf(literal: Literal): number[] {
    const { words, head } = this.standInsOf(literal), { masks, resources, grammar } = this.model;
    if (head === undefined) return maskStateOf(masks!, words);
    this.#maskOf ??= masker(masks!, resources, ruleCount(grammar));
    const { lexicon } = this.#source ??= new ConstraintModel(masks!.table, resources);
    return maskStateOf(masks!, words, this.#maskOf(lexicon.readings(head)));
  }
}

const MAX_SCORE = 2 ** 31 - 1;
const bounded = (score: number): number =>
  Math.min(Math.max(Math.round(score), -MAX_SCORE), MAX_SCORE);

export class ConstraintScorer {
  /** Whether a failure rules a candidate out. */
  isHard = true;
  /** The models that the kernel asks about, and what a failure of the one with masks adds to a score. */
  readonly onHost: OpenConstraintModel[];
  readonly failureScore: number;
  #clauses: readonly SourceClause[] = [];
  /** By clause and then by feature of the clause model, what a state is worth. */
  #clauseValues: ((state: number) => number)[][] = [];
  readonly #clauseWeights: number[];
  readonly #children: Int32Array;
  readonly #rules: Int32Array;
  readonly #stateSize: number;

  constructor(
    model: Model,
    readonly models: OpenConstraintModel[],
    readonly forest: Forest,
    readonly clauseModel?: ClauseModel,
  ) {
    this.#clauseWeights = (clauseModel?.features ?? []).map(({ place }) =>
      model.weights[place] * model.ranking.unit
    );
    this.#children = new Int32Array(model.grammar.maxRank);
    this.#rules = model.ranking.rules;
    this.#stateSize = stateLayout(model, true).stateSize;
    this.onHost = models.filter(({ hasMasks }) => !hasMasks);
    this.failureScore = bounded(models.find(({ hasMasks }) => hasMasks)?.weights.failures ?? 0);
  }

  /** The clause model's features apply to the items over these clauses. */
  setClauses(clauses: readonly SourceClause[]): void {
    const features = this.clauseModel?.features;
    this.#clauses = features ? clauses : [];
    this.#clauseValues = this.#clauses.map((clause) => features!.map(({ over }) => over(clause)));
  }

  get hasClauses(): boolean {
    return this.#clauses.length > 0;
  }

  /** Sets the states of a candidate in the CPU kernel's memory. Returns what they add to its score. */
  score(records: Int32Array, at: number): number {
    const { onHost: models } = this,
      children = this.#children,
      stateSize = this.#stateSize,
      first = stateSize - models.length;
    const rule = this.#ruleOf(records[at + Candidate.Rule]);
    const rank = records[at + Candidate.Rank];
    const clause = this.hasClauses
      ? this.#clauseOf(records[(records[at + Candidate.Edge] >>> 2) + PlanEdge.ForestEdge])
      : NONE;
    let score = 0;
    for (let m = 0; m < models.length; m++) {
      const { general: { evaluator }, weights, features } = models[m];
      let state = UNCONSTRAINED;
      if (evaluator.programOf(rule) !== NO_PROGRAM) {
        for (let i = 0; i < rank; i++) {
          const child =
            records[at + Candidate.State + stateSize + i * Child.Size + Child.Hypothesis];
          children[i] = records[(child >>> 2) + Hypothesis.State + first + m];
        }
        const outcome = evaluator.evaluate(rule, children);
        if (outcome.failures > 0 && this.isHard) return RULED_OUT;
        score += outcome.failures * weights.failures +
          outcome.logProbability * weights.logProbability;
        state = outcome.state;
      }
      records[at + Candidate.State + first + m] = state;
      if (clause === NONE || features.table !== this.clauseModel!.table) continue;
      const values = this.#clauseValues[clause];
      for (let i = 0; i < values.length; i++) score += values[i](state) * this.#clauseWeights[i];
    }
    return bounded(score);
  }

  /** Rules with one program treat equal children alike, outside clauses. */
  programOf(rankedRule: number, model: number): number {
    return this.onHost[model].general.evaluator.programOf(this.#ruleOf(rankedRule));
  }

  /** False if a ranked rule fails with this child, whatever the others are. */
  admits(rankedRule: number, child: number, records: Int32Array, hypothesis: number): boolean {
    const { onHost: models } = this, rule = this.#ruleOf(rankedRule);
    for (let m = 0; m < models.length; m++) {
      const state = records[hypothesis + Hypothesis.State + this.#stateSize - models.length + m];
      if (state !== UNCONSTRAINED && !models[m].general.evaluator.admits(rule, child, state)) {
        return false;
      }
    }
    return true;
  }

  /** Adds a derivation's unweighted constraint features to `values`. */
  addFeatures(derivation: Derivation, values: number[]): void {
    const visit = ({ node, edge, rule, children }: Derivation): number[] =>
      rule === NONE
        ? this.statesOf(this.forest.literals.get(node)!)
        : this.addStep(edge, rule, children.map(visit), values);
    visit(derivation);
  }

  /** One for each model, by the general evaluator. */
  statesOf(literal: Literal): number[] {
    return this.models.map((model) => model.stateOf(literal));
  }

  /** Adds the features of one rule over children with these states, and gives its own. */
  addStep(edge: number, rule: number, children: number[][], values: number[]): number[] {
    const add = (feature: number | undefined, value: number): void => {
      if (feature !== undefined) values[feature] += value;
    };
    const clause = this.#clauseOf(edge);
    return this.models.map(({ general: { evaluator }, features }, m) => {
      const { state, failures, logProbability } = evaluator.evaluate(
        rule,
        children.map((states) => states[m]),
      );
      add(features.failures, failures);
      add(features.logProbability, logProbability);
      if (clause !== NONE && features.table === this.clauseModel!.table) {
        this.clauseModel!.features.forEach(({ place }, i) =>
          add(place, this.#clauseValues[clause][i](state))
        );
      }
      return state;
    });
  }

  #ruleOf(rankedRule: number): number {
    return this.#rules[rankedRule * RankedRule.Size + RankedRule.Rule];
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
