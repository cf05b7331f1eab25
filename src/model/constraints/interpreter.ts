import { cached } from "../../maps.ts";
import { projection } from "./compiler.ts";
import { indicesOf } from "./constraint.ts";
import { type FeatureStructure, nest, parseStructure } from "./feature_structure.ts";
import { ABSENT, MemoTable } from "./memo_table.ts";
import { applySelection } from "./model.ts";
import {
  type CompiledRules,
  firstPart,
  nextPart,
  NOT_A_CHAIN,
  Part,
  type PartTemplate,
  Program,
} from "./program.ts";
import { bestProbability, solve } from "./solve.ts";
import type { Selection } from "./tables.ts";
import { IMPOSSIBLE, UNCONSTRAINED, type ValueSets } from "./value_sets.ts";

/** What a rule's constraints, or a part of them, make of the children's states. */
export interface Evaluation {
  state: number;
  failures: number;
  logProbability: number;
}

/** Numbers of outcomes. A failed part says nothing upwards, so that one error counts once. */
export const SATISFIED = 0;
const FAILED = 1;

// The memoised steps.
const PROJECT = 0, PROJECT_MEMBER = 1, FINISH = 2, FINISH_MEMBER = 3, COMBINE = 4, MEET = 5;

/** Runs programs. Each step is memoised, so a new combination of old steps is cheap. */
export class Interpreter {
  readonly outcomes: Evaluation[] = [];
  readonly #outcomeIds = new Map<string, number>();
  readonly #templates: PartTemplate[] = [];
  readonly #steps = new MemoTable();

  constructor(readonly programs: CompiledRules, readonly sets: ValueSets) {
    this.#outcome(UNCONSTRAINED, 0, 0);
    this.#outcome(UNCONSTRAINED, 1, 0);
  }

  /** The outcome of a program, given each child's state. `partial` is as for `solve`. */
  run(program: number, states: ArrayLike<number>, partial: boolean): number {
    const { code } = this.programs;
    let outcome = SATISFIED, part = firstPart(code, program);
    for (let left = code[program + Program.PartCount]; left > 0; left--) {
      outcome = this.#combine(outcome, this.#runPart(part, states, partial));
      part = nextPart(code, part);
    }
    return outcome;
  }

  #runPart(part: number, states: ArrayLike<number>, partial: boolean): number {
    const { code } = this.programs,
      template = code[part + Part.Template],
      end = nextPart(code, part);
    let met = code[part + Part.Constant];
    if (met === NOT_A_CHAIN) {
      return this.#solve(template, code.subarray(part + Part.Inputs, end), states, partial);
    }
    for (let at = part + Part.Inputs; at < end && met !== IMPOSSIBLE; at++) {
      const state = states[code[at]];
      if (state === UNCONSTRAINED) continue;
      const known = this.#steps.get(MEET, template, met, state);
      met = known !== ABSENT ? known : this.#steps.add(
        MEET,
        template,
        met,
        state,
        this.sets.meet(met, this.#project(template, state)),
      );
    }
    if (met === IMPOSSIBLE) return FAILED;
    const known = this.#steps.get(FINISH, template, met, +partial);
    return known !== ABSENT ? known : this.#finish(template, met, partial);
  }

  /** The outcome of two parts together. At most one of them has a state. */
  #combine(first: number, second: number): number {
    if (first === SATISFIED || second === SATISFIED) return first + second;
    const known = this.#steps.get(COMBINE, first, second, 0);
    if (known !== ABSENT) return known;
    const a = this.outcomes[first], b = this.outcomes[second];
    const both = this.#outcome(
      a.state || b.state,
      a.failures + b.failures,
      a.logProbability + b.logProbability,
    );
    return this.#steps.add(COMBINE, first, second, 0, both);
  }

  #outcome(state: number, failures: number, logProbability: number): number {
    const key = `${state} ${failures} ${logProbability}`;
    return cached(
      this.#outcomeIds,
      key,
      () => this.outcomes.push({ state, failures, logProbability }) - 1,
    );
  }

  #template(id: number): PartTemplate {
    return this.#templates[id] ??= this.programs.template(id);
  }

  #solve(
    template: number,
    inputs: Int32Array,
    states: ArrayLike<number>,
    partial: boolean,
  ): number {
    const { constraints } = this.#template(template), indices = indicesOf(constraints);
    const solutions = solve(constraints, (index) => {
      const input = inputs[indices.indexOf(index)];
      return this.sets.values(input < 0 ? states[~input] : input);
    }, { partial });
    if (solutions.length === 0) return FAILED;
    const state = this.sets.of(solutions.map(({ value }) => this.#kept(template, value)));
    return this.#outcome(state, 0, Math.log(bestProbability(solutions)));
  }

  #kept(template: number, value: FeatureStructure): FeatureStructure {
    const { selection = "drop" } = this.#template(template);
    return applySelection(value, parseStructure(selection) as Selection);
  }

  /** The values that a state has at a chain's path. */
  #project(template: number, state: number): number {
    const known = this.#steps.get(PROJECT, template, state, 0);
    if (known !== ABSENT) return known;
    const ids = this.sets.ids(state).flatMap((id) =>
      this.sets.ids(this.#projectMember(template, id))
    );
    return this.#steps.add(PROJECT, template, state, 0, this.sets.ofIds(ids));
  }

  #projectMember(template: number, id: number): number {
    const known = this.#steps.get(PROJECT_MEMBER, template, id, 0);
    if (known !== ABSENT) return known;
    const solutions = solve(
      [projection(this.#template(template).path!)],
      () => [this.sets.structure(id)],
    );
    return this.#steps.add(
      PROJECT_MEMBER,
      template,
      id,
      0,
      this.sets.of(solutions.map((s) => s.value)),
    );
  }

  /** Weighs the shared values of a chain, and hands the survivors to the left-hand side. */
  #finish(template: number, met: number, partial: boolean): number {
    const survivors = this.sets.ids(met)
      .map((id) => this.outcomes[this.#finishMember(template, id, partial)])
      .filter(({ failures }) => failures === 0);
    const state = this.sets.ofIds(survivors.flatMap((outcome) => this.sets.ids(outcome.state)));
    const best = survivors.reduce((most, o) => Math.max(most, o.logProbability), -Infinity);
    const outcome = state === IMPOSSIBLE ? FAILED : this.#outcome(state, 0, best);
    return this.#steps.add(FINISH, template, met, +partial, outcome);
  }

  #finishMember(template: number, id: number, partial: boolean): number {
    const known = this.#steps.get(FINISH_MEMBER, template, id, +partial);
    if (known !== ABSENT) return known;
    const { constraints, path } = this.#template(template), value = this.sets.structure(id);
    const probability = bestProbability(solve(constraints, () => [value], { partial }));
    const outcome = probability === 0 ? FAILED : this.#outcome(
      this.sets.of([this.#kept(template, nest(path!, value))]),
      0,
      Math.log(probability),
    );
    return this.#steps.add(FINISH_MEMBER, template, id, +partial, outcome);
  }
}
