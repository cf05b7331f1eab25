/** Plans a chart's forest, and searches the plan on this thread. */
import type { Literal } from "../../features/literals.ts";
import { FRAGMENT_SIZE } from "../../model/lm/fragments.ts";
import type { Chart } from "../chart.ts";
import type { ConstraintScorer } from "../constraint_scorer.ts";
import { Outcome, Plan, PlanEdge, PlanNode } from "../layout.ts";
import type { Forest } from "../parse/forest.ts";
import type { Kernel } from "./kernel.ts";

export class CpuSearch {
  /** Those of the chart that is being searched. */
  #constraints!: ConstraintScorer;

  constructor(readonly kernel: Kernel) {
    const { host } = kernel;
    host.constrain = (candidate) => this.#constraints.score(kernel.ints, candidate >>> 2);
    host.programOf = (rule, model) => this.#constraints.programOf(rule, model);
    host.admits = (rule, child, hypothesis) =>
      this.#constraints.admits(rule, child, kernel.ints, hypothesis >>> 2);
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
    plan[Plan.IsHard] = Number(constraints?.isHard ?? false);
    plan[Plan.FailureScore] = constraints?.failureScore ?? 0;
    forest.literals.values().forEach((literal, i) => {
      this.#writeState(
        plan.subarray(plan[Plan.Size + i * PlanNode.Size + PlanNode.Edges]),
        literal,
        constraints,
      );
    });
    if (forest.hasOwnScores) this.#addEdgeScores(plan, forest);
    return plan;
  }

  /** A literal has one block. */
  #writeState(state: Int32Array, literal: Literal, constraints?: ConstraintScorer): void {
    const { model, layout } = this.kernel, { states } = literal;
    for (let i = 0; i < states.length; i += FRAGMENT_SIZE) {
      state.set(states.subarray(i, i + FRAGMENT_SIZE), i * model.grammar.maxBlocks);
    }
    if (!constraints) return;
    const masked = constraints.models.find(({ hasMasks }) => hasMasks)?.maskStateOf(literal) ?? [];
    const ofHost = constraints.onHost.map((each) => each.stateOf(literal));
    state.fill(0, layout.lmSize, layout.stateSize).set(masked, layout.lmSize);
    state.set(ofHost, layout.stateSize - layout.hostModels);
  }

  #addEdgeScores(plan: Int32Array, forest: Forest): void {
    for (let node: number = Plan.Size; node < plan[Plan.Goals]; node += PlanNode.Size) {
      for (let i = 0; i < plan[node + PlanNode.EdgeCount]; i++) {
        const edge = plan[node + PlanNode.Edges] +
          i * (PlanEdge.Tails + plan[node + PlanNode.Rank]);
        const original = plan[edge + PlanEdge.ForestEdge], at = edge + PlanEdge.Offset;
        const run = forest.scored[original];
        if (run) {
          plan[edge + PlanEdge.FirstRule] = run.firstRule;
          plan[edge + PlanEdge.EndRule] = run.endRule;
        }
        this.kernel.setWide(
          plan.byteOffset / 4 + at,
          (plan[at] >>> 0) + plan[at + 1] * 2 ** 32 + forest.ownScoreOf(original),
        );
      }
    }
  }

  /** Returns the outcome, which is valid until the next call. */
  search({ plan, constraints }: Chart): Int32Array {
    const { kernel, kernel: { exports } } = this;
    this.#constraints = constraints!;
    return kernel.guarded(() => {
      const placed = kernel.addressOf(plan, exports.reservePlan);
      const at = exports.searchPlan(placed, constraints?.hasClauses ?? false) >>> 2;
      return kernel.ints.subarray(at, at + kernel.ints[at + Outcome.Length]);
    });
  }
}
