import { cached } from "../../maps.ts";
import {
  type AdjacencyLexicon,
  CLOSED,
  type Ends,
  GAP_STEP,
  join,
  SECOND_BLOCK,
  stepsOf,
} from "./adjacency.ts";
import type { ConstraintEvaluator, Evaluator } from "./evaluator.ts";
import type { Evaluation } from "./interpreter.ts";
import { ABSENT, MemoTable } from "./memo_table.ts";
import type { RuleSource, TargetSymbol } from "./model.ts";
import { NO_PROGRAM } from "./program.ts";
import { UNCONSTRAINED } from "./value_sets.ts";

const UNKNOWN = -1;
/** The number of the ends that join no neighbour, which a missing second block has too. */
const NO_ENDS = 0;

/**
 * Checks adjacent words beside a model's unification constraints. A state stands for a set of
 * feature structures and the ends of an item's two blocks, so the search holds one integer for all.
 */
export class AdjacencyEvaluator implements Evaluator {
  readonly #ends: Ends[] = [];
  readonly #endsNumbers = new Map<string, number>();
  /** For two ends, twice the number of the result, plus 1 for a clash. */
  readonly #joins = new MemoTable();
  /** By state, and the ends then by block. */
  readonly #structures: number[] = [];
  readonly #endsOfState: number[] = [];
  readonly #states = new MemoTable(Infinity);
  /** By program. */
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
      this.#programs[rule] = this.#programFor(own, this.rules.target(rule), this.rules.gap?.(rule));
    }
    return this.#programs[rule];
  }

  stateOfWords(words: readonly string[], head?: string): number {
    return this.#stateOf(this.unification.stateOfWords(words, head), this.#stepsOf(words)[0]);
  }

  /** The outcome is valid until the next call. */
  evaluate(rule: number, states: ArrayLike<number>): Readonly<Evaluation> {
    const children = this.#children, steps = this.#steps[this.programOf(rule)];
    for (let i = 0; i < states.length; i++) children[i] = this.#structures[states[i]];
    const { state, failures, logProbability } = this.unification.evaluate(rule, children);
    let ends = NO_ENDS, beforeGap = NO_ENDS, start = 0, clashes = 0;
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      if (step === GAP_STEP) {
        beforeGap = ends;
        start = i + 1;
        continue;
      }
      const next = step < 0 ? this.#endsAt(step, states[~step & ~SECOND_BLOCK]) : step;
      const joined = i === start ? 2 * next : this.#join(ends, next);
      ends = joined >> 1;
      clashes += joined & 1;
    }
    const outcome = this.#outcome;
    outcome.state = start > 0 ? this.#stateOf(state, beforeGap, ends) : this.#stateOf(state, ends);
    // Both checks often see the same mistake.
    outcome.failures = Math.max(failures, clashes);
    outcome.logProbability = logProbability;
    return outcome;
  }

  admits(rule: number, child: number, state: number): boolean {
    const steps = this.#steps[this.programOf(rule)];
    for (let at = 0; at < steps.length; at++) {
      if ((~steps[at] & ~SECOND_BLOCK) !== child) continue;
      const ends = this.#endsAt(steps[at], state);
      if (at > 0 && steps[at - 1] >= 0 && this.#join(steps[at - 1], ends) & 1) return false;
      if (steps[at + 1] >= 0 && this.#join(ends, steps[at + 1]) & 1) return false;
    }
    return this.unification.admits(rule, child, this.#structures[state]);
  }

  /** Of the block that a step names, in a child with this state. */
  #endsAt(step: number, state: number): number {
    return this.#endsOfState[2 * state + (~step & SECOND_BLOCK ? 1 : 0)];
  }

  #stepsOf(target: readonly TargetSymbol[], gap?: number): number[] {
    const steps = stepsOf(target, this.lexicon, gap, (ends) => this.#numberOf(ends));
    return steps.length > 0 ? steps : [NO_ENDS];
  }

  #programFor(unification: number, target: readonly TargetSymbol[], gap?: number): number {
    const steps = this.#stepsOf(target, gap), key = `${unification} ${steps}`;
    return cached(this.#programNumbers, key, () => this.#steps.push(steps) - 1);
  }

  #numberOf(ends: Ends): number {
    const { first, last, isOneRun } = ends;
    const key = [first?.role, first?.cells, last?.role, last?.cells, isOneRun].join();
    return cached(this.#endsNumbers, key, () => this.#ends.push(ends) - 1);
  }

  #stateOf(structures: number, first: number, second: number = NO_ENDS): number {
    const known = this.#states.get(structures, first, second, 0);
    if (known !== ABSENT) return known;
    this.#endsOfState.push(first, second);
    return this.#states.add(structures, first, second, 0, this.#structures.push(structures) - 1);
  }

  #join(left: number, right: number): number {
    const known = this.#joins.get(left, right, 0, 0);
    if (known !== ABSENT) return known;
    const { ends, clashes } = join(this.#ends[left], this.#ends[right], this.lexicon.bareCells);
    return this.#joins.add(left, right, 0, 0, 2 * this.#numberOf(ends) + Number(clashes));
  }
}
