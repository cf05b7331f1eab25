/** Plans a chart's forest, and searches the plan on this thread. */
import type { Literal } from "../../features/literals.ts";
import { maskStateOf } from "../../model/constraints/masks.ts";
import { FRAGMENT_SIZE } from "../../model/lm/fragments.ts";
import type { Chart } from "../chart.ts";
import type { ConstraintScorer } from "../constraint_scorer.ts";
import { Outcome, Plan, PlanEdge, PlanNode } from "../layout.ts";
import type { Forest } from "../parse/forest.ts";
import type { Kernel } from "./kernel.ts";

export class CpuSearch {
  #cube = 0;
  /** By the kernel's number for them, from 1. */
  readonly #constraints: (ConstraintScorer | undefined)[] = [undefined];

  constructor(readonly kernel: Kernel) {
    const { host } = kernel, all = this.#constraints;
    kernel.setUp(() => this.#cube = kernel.exports.newCube());
    host.constrain = (own, candidate) => all[own]!.score(kernel.ints, candidate >>> 2);
    host.programOf = (own, rule, model) => all[own]!.programOf(rule, model);
    host.admits = (own, rule, child, hypothesis) =>
      all[own]!.admits(rule, child, kernel.ints, hypothesis >>> 2);
  }

  /** The forest must be the one that was parsed last, and have a goal. The plan is valid until the next call. */
  plan({ forest, limits, keepsAllArcs, constraints }: Chart): Int32Array {
    const { kernel, kernel: { exports } } = this,
      { goals } = forest,
      firstGoal = exports.reserveGoals(goals.length);
    kernel.ints.set(goals, firstGoal >>> 2);
    const at = exports.makePlan(goals.length, limits.nat, limits.edgeBudget, limits.keepBudget) >>>
      2;
    const plan = kernel.ints.subarray(at, at + kernel.ints[at + Plan.Length]);
    plan[Plan.KeepsAllArcs] = Number(keepsAllArcs);
    plan[Plan.Pops] = limits.pops;
    plan[Plan.SweepSize] = limits.sweepSize;
    plan[Plan.Nat] = limits.nat;
    plan[Plan.StepBudget] = limits.stepBudget;
    forest.literals.values().forEach((literal, i) => {
      this.#writeState(
        plan.subarray(plan[Plan.Size + i * PlanNode.Size + PlanNode.Edges]),
        literal,
        constraints,
      );
    });
    if (forest.scored.length > 0) this.#addEdgeScores(plan, forest);
    return plan;
  }

  /** A literal has one block. */
  #writeState(state: Int32Array, { states, words }: Literal, constraints?: ConstraintScorer): void {
    const { model, layout } = this.kernel;
    for (let i = 0; i < states.length; i += FRAGMENT_SIZE) {
      state.set(states.subarray(i, i + FRAGMENT_SIZE), i * model.grammar.maxBlocks);
    }
    const ofHost =
      constraints?.onHost.map(({ general }) => general.evaluator.stateOfWords(words)) ?? [];
    if (constraints) {
      state.set([...model.masks ? maskStateOf(model.masks, words) : [], ...ofHost], layout.lmSize);
    }
  }

  #addEdgeScores(plan: Int32Array, { scored }: Forest): void {
    for (let node: number = Plan.Size; node < plan[Plan.Goals]; node += PlanNode.Size) {
      for (let i = 0; i < plan[node + PlanNode.EdgeCount]; i++) {
        const edge = plan[node + PlanNode.Edges] +
          i * (PlanEdge.Tails + plan[node + PlanNode.Rank]);
        const own = scored[plan[edge + PlanEdge.ForestEdge]], at = edge + PlanEdge.Offset;
        if (!own) continue;
        plan[edge + PlanEdge.FirstRule] = own.firstRule;
        plan[edge + PlanEdge.EndRule] = own.endRule;
        this.kernel.setWide(
          plan.byteOffset / 4 + at,
          (plan[at] >>> 0) + plan[at + 1] * 2 ** 32 + own.score,
        );
      }
    }
  }

  /** Returns the outcome. */
  search({ plan, constraints }: Chart): Int32Array {
    return this.kernel.guarded(() => {
      const search = this.begin(plan, constraints);
      this.kernel.exports.searchAll(search, this.#cube);
      return this.finish(search);
    });
  }

  /** For a caller that drives the cubes itself, and then calls `finish`. */
  begin(plan: Int32Array, constraints?: ConstraintScorer): number {
    const { exports } = this.kernel;
    if (!this.#constraints.includes(constraints)) this.#constraints.push(constraints);
    const search = exports.begin(
      plan.length,
      this.#constraints.indexOf(constraints),
      constraints?.isHard ?? false,
      constraints?.hasClauses ?? false,
      constraints?.failureScore ?? 0,
    );
    this.kernel.ints.set(plan, exports.planOf(search) >>> 2);
    exports.addLiterals(search);
    return search;
  }

  finish(search: number): Int32Array {
    const { exports } = this.kernel, at = exports.finish(search) >>> 2, { ints } = this.kernel;
    const outcome = ints.slice(at, at + ints[at + Outcome.Length]);
    exports.release(search);
    return outcome;
  }
}
