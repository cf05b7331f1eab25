import { cached } from "../../maps.ts";
import { type AdjacencyLexicon, CLOSED, type Ends, join, segmentsOf } from "./adjacency.ts";
import type { ConstraintEvaluator, Evaluator } from "./evaluator.ts";
import type { Evaluation } from "./interpreter.ts";
import { ABSENT, MemoTable } from "./memo_table.ts";
import type { RuleSource, TargetSymbol } from "./model.ts";
import { NO_PROGRAM } from "./program.ts";
import { UNCONSTRAINED } from "./value_sets.ts";

const UNKNOWN = -1;
/** More than there can be numbers of ends. */
const PAIRING = 2 ** 24;

/**
 * Checks adjacent words beside a model's unification constraints. A state stands for a pair of a
 * set of feature structures and the ends of an item, so the search holds one integer for both.
 */
export class AdjacencyEvaluator implements Evaluator {
  readonly #ends: Ends[] = [];
  readonly #endsNumbers = new Map<string, number>();
  /** For two ends, twice the number of the result, plus 1 for a clash. */
  readonly #joins = new MemoTable();
  /** By state. */
  readonly #structures: number[] = [];
  readonly #endsOfState: number[] = [];
  readonly #states = new Map<number, number>();
  /** By program: numbers of ends, and `~child`. */
  readonly #steps: number[][] = [];
  readonly #programNumbers = new Map<string, number>();
  readonly #programs: Int32Array;
  readonly #children: number[] = [];
  readonly #outcome: Evaluation = { state: UNCONSTRAINED, failures: 0, logProbability: 0 };

  constructor(
    readonly unification: ConstraintEvaluator,
    readonly lexicon: AdjacencyLexicon,
    readonly rules: RuleSource,
  ) {
    this.#programs = new Int32Array(rules.count).fill(UNKNOWN);
    // The first state and the first program are those that say nothing.
    this.#stateOf(UNCONSTRAINED, this.#numberOf(CLOSED));
    this.#programFor(NO_PROGRAM, []);
  }

  programOf(rule: number): number {
    if (!(rule >= 0 && rule < this.#programs.length)) return NO_PROGRAM;
    if (this.#programs[rule] === UNKNOWN) {
      const own = this.unification.programOf(rule);
      this.#programs[rule] = this.#programFor(own, this.rules.target(rule));
    }
    return this.#programs[rule];
  }

  stateOfWords(words: readonly string[]): number {
    return this.#stateOf(UNCONSTRAINED, this.#stepsOf(words)[0]);
  }

  /** The outcome is valid until the next call. */
  evaluate(rule: number, states: ArrayLike<number>): Readonly<Evaluation> {
    const children = this.#children, steps = this.#steps[this.programOf(rule)];
    for (let i = 0; i < states.length; i++) children[i] = this.#structures[states[i]];
    const { state, failures, logProbability } = this.unification.evaluate(rule, children);
    let ends = 0, clashes = 0;
    for (let i = 0; i < steps.length; i++) {
      const next = steps[i] < 0 ? this.#endsOfState[states[~steps[i]]] : steps[i];
      const joined = i === 0 ? 2 * next : this.#join(ends, next);
      ends = joined >> 1;
      clashes += joined & 1;
    }
    const outcome = this.#outcome;
    outcome.state = this.#stateOf(state, ends);
    // Both checks often see the same mistake.
    outcome.failures = Math.max(failures, clashes);
    outcome.logProbability = logProbability;
    return outcome;
  }

  admits(rule: number, child: number, state: number): boolean {
    const steps = this.#steps[this.programOf(rule)], at = steps.indexOf(~child);
    const ends = this.#endsOfState[state];
    if (at > 0 && steps[at - 1] >= 0 && this.#join(steps[at - 1], ends) & 1) return false;
    if (at >= 0 && steps[at + 1] >= 0 && this.#join(ends, steps[at + 1]) & 1) return false;
    return this.unification.admits(rule, child, this.#structures[state]);
  }

  #stepsOf(target: readonly TargetSymbol[]): number[] {
    const steps = segmentsOf(target, this.lexicon)
      .map((segment) => "ends" in segment ? this.#numberOf(segment.ends) : ~segment.child);
    return steps.length > 0 ? steps : [this.#numberOf(CLOSED)];
  }

  #programFor(unification: number, target: readonly TargetSymbol[]): number {
    const steps = this.#stepsOf(target), key = `${unification} ${steps}`;
    return cached(this.#programNumbers, key, () => this.#steps.push(steps) - 1);
  }

  #numberOf(ends: Ends): number {
    const { first, last, isOneRun } = ends;
    const key = [first?.role, first?.cells, last?.role, last?.cells, isOneRun].join();
    return cached(this.#endsNumbers, key, () => this.#ends.push(ends) - 1);
  }

  #stateOf(structures: number, ends: number): number {
    const key = structures * PAIRING + ends, known = this.#states.get(key);
    if (known !== undefined) return known;
    this.#states.set(key, this.#structures.length);
    this.#endsOfState.push(ends);
    return this.#structures.push(structures) - 1;
  }

  #join(left: number, right: number): number {
    const known = this.#joins.get(left, right, 0, 0);
    if (known !== ABSENT) return known;
    const { ends, clashes } = join(this.#ends[left], this.#ends[right], this.lexicon.bareCells);
    return this.#joins.add(left, right, 0, 0, 2 * this.#numberOf(ends) + Number(clashes));
  }
}
