import { Compiler } from "./compiler.ts";
import type { FeatureStructure } from "./feature_structure.ts";
import { type Evaluation, Interpreter, SATISFIED } from "./interpreter.ts";
import { ABSENT, MemoTable } from "./memo_table.ts";
import type { ConstraintModel, RuleSource } from "./model.ts";
import { compiledName, PrecompiledPrograms } from "./precompiled.ts";
import { childrenOf, type CompiledRules, NO_PROGRAM, Program } from "./program.ts";
import { UNCONSTRAINED, ValueSets } from "./value_sets.ts";

/** How many children's states fit in the key of one look-up, beside the program. */
const KEYED_CHILDREN = 3;
/** Few enough to stay in the processor's cache. What is forgotten is soon made again from steps. */
const CACHED_SLOTS = 1 << 13;
/** The program of a rule that only gives a label, and passes its child's state on. It has no code. */
const PASSES_ON = 2 ** 30;

/**
 * Evaluates one constraint model for one worker.
 *
 * A state is an integer for what an item tells the rules above it, and 0 says nothing. The numbers
 * depend on what was evaluated before: compare them for equality only, never let them break a tie,
 * and never pass them to another worker.
 */
export interface Evaluator {
  /** Rules with one program treat equal children alike. NO_PROGRAM gives state 0 and no failure. */
  programOf(rule: number): number;
  /** Of words that no rule wrote, such as a guess. They have the readings of `head`, or none. */
  stateOfWords(words: readonly string[], head?: string): number;
  /** Applies a rule to children with the given states. The outcome is shared: do not change it. */
  evaluate(rule: number, states: ArrayLike<number>): Readonly<Evaluation>;
  /** False if a rule must fail with this child, whatever the others are (thesis, section 10.2.1). */
  admits(rule: number, child: number, state: number): boolean;
}

/** Its states are sets of feature structures. */
export class ConstraintEvaluator implements Evaluator {
  readonly #programs: CompiledRules;
  readonly #sets: ValueSets;
  readonly #interpreter: Interpreter;
  readonly #outcomes = new MemoTable(CACHED_SLOTS);
  readonly #admissions = new MemoTable(CACHED_SLOTS);
  readonly #labelling: number;

  constructor(readonly model: ConstraintModel, rules: RuleSource) {
    this.#labelling = rules.labelling ?? 0;
    const compiled = PrecompiledPrograms.open(
      model.resources[compiledName(model.table)],
      rules.count,
    );
    this.#sets = compiled?.sets ?? new ValueSets();
    this.#programs = compiled ?? new Compiler(model, rules, this.#sets);
    this.#interpreter = new Interpreter(this.#programs, this.#sets);
  }

  programOf(rule: number): number {
    return rule >= 0 && rule < this.#labelling ? PASSES_ON : this.#programs.programOf(rule);
  }

  stateOfWords(_: readonly string[], head?: string): number {
    return head === undefined ? UNCONSTRAINED : this.#sets.of(this.model.lexicon.readings(head));
  }

  evaluate(rule: number, states: ArrayLike<number>): Readonly<Evaluation> {
    const id = this.programOf(rule);
    if (id === PASSES_ON) return { state: states[0], failures: 0, logProbability: 0 };
    return this.#interpreter.outcomes[id === NO_PROGRAM ? SATISFIED : this.#outcomeOf(id, states)];
  }

  admits(rule: number, child: number, state: number): boolean {
    const id = this.#programs.programOf(rule);
    if (id === NO_PROGRAM) return true;
    const known = this.#admissions.get(id, child, state, 0);
    return (known !== ABSENT ? known : this.#admit(id, child, state)) === 1;
  }

  /** The feature structures that a state stands for, in no fixed order. */
  values(state: number): FeatureStructure[] {
    return this.#sets.values(state);
  }

  #outcomeOf(id: number, states: ArrayLike<number>): number {
    const { code } = this.#programs,
      count = code[id + Program.ChildCount],
      at = id + Program.Children;
    if (count > KEYED_CHILDREN) return this.#interpreter.run(id, states, false);
    const a = count > 0 ? states[code[at]] : 0;
    const b = count > 1 ? states[code[at + 1]] : 0;
    const c = count > 2 ? states[code[at + 2]] : 0;
    const known = this.#outcomes.get(id, a, b, c);
    if (known !== ABSENT) return known;
    return this.#outcomes.add(id, a, b, c, this.#interpreter.run(id, states, false));
  }

  #admit(id: number, child: number, state: number): number {
    const last = Math.max(child, ...childrenOf(this.#programs.code, id));
    const states = new Int32Array(last + 1).fill(UNCONSTRAINED), interpreter = this.#interpreter;
    states[child] = state;
    const { failures } = interpreter.outcomes[interpreter.run(id, states, true)];
    return this.#admissions.add(id, child, state, 0, failures > 0 ? 0 : 1);
  }
}
