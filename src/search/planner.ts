/** Writes what is worth searching of a forest as a plan; layout.ts has the records. */
import { grown } from "../arrays.ts";
import type { Literal } from "../features/literals.ts";
import { FRAGMENT_SIZE } from "../model/lm/fragments.ts";
import type { Model } from "../model/model.ts";
import * as modelModule from "../model/model.ts";
import type { Chart } from "./chart.ts";
import type { OpenConstraintModel } from "./constraint_scorer.ts";
import * as layoutModule from "./layout.ts";
import type { Forest } from "./parse/forest.ts";
import * as forestModule from "./parse/forest.ts";
import { Posteriors } from "./posteriors.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { RankedGroup } = modelModule;
const { Edge, NONE } = forestModule;
const { Plan, PlanEdge, PlanNode } = layoutModule;

export class Planner {
  readonly #posteriors = new Posteriors();
  #plan: Int32Array = new Int32Array(1024);
  #length = 0;
  /** By node of the forest, the offset of its record. */
  #places: Int32Array = new Int32Array(256);

  constructor(readonly model: Model, readonly stateSize: number) {}

  /** Its forest must have a goal. The plan is valid until the next call. */
  plan({ forest, limits, keepsAllArcs, constraints }: Chart): Int32Array {
    const posteriors = this.#posteriors, { literals, goals } = forest;
    posteriors.measure(forest, limits);
    const nodeCount = literals.size + posteriors.nodeCount;
    const firstGoal = Plan.Size + nodeCount * PlanNode.Size;
    this.#length = firstGoal + goals.length;
    const most = this.#length + literals.size * this.stateSize +
      posteriors.edgeCount * (PlanEdge.Tails + this.model.grammar.maxRank);
    if (this.#plan.length < most) this.#plan = grown(this.#plan, most);
    if (this.#places.length < forest.nodeCount) {
      this.#places = grown(this.#places, forest.nodeCount);
    }

    const plan = this.#plan;
    plan.fill(0, 0, firstGoal);
    let at: number = Plan.Size;
    for (const [node, literal] of literals) {
      this.#addLiteral(this.#places[node] = at, literal, constraints?.models);
      at += PlanNode.Size;
    }
    for (let i = posteriors.nodeCount - 1; i >= 0; i--, at += PlanNode.Size) {
      this.#addNode(this.#places[posteriors.nodes[i]] = at, posteriors.nodes[i], forest);
    }
    goals.forEach((goal, i) => plan[firstGoal + i] = this.#places[goal]);
    plan[Plan.Length] = this.#length;
    plan[Plan.NodeCount] = nodeCount;
    plan[Plan.Goals] = firstGoal;
    plan[Plan.GoalCount] = goals.length;
    plan[Plan.EdgeCount] = posteriors.edgeCount;
    plan[Plan.KeepsAllArcs] = Number(keepsAllArcs);
    plan[Plan.Pops] = limits.pops;
    plan[Plan.SweepSize] = limits.sweepSize;
    plan[Plan.Nat] = limits.nat;
    plan[Plan.StepBudget] = limits.stepBudget;
    return plan.subarray(0, this.#length);
  }

  /** A literal has one block. */
  #addLiteral(
    at: number,
    { states: fragments, words }: Literal,
    models: OpenConstraintModel[] = [],
  ): void {
    const plan = this.#plan, state = plan[at + PlanNode.Edges] = this.#length;
    plan.fill(0, state, this.#length += this.stateSize);
    for (let i = 0; i < fragments.length; i += FRAGMENT_SIZE) {
      plan.set(fragments.subarray(i, i + FRAGMENT_SIZE), state + i * this.model.grammar.maxBlocks);
    }
    const first = this.#length - models.length;
    for (let m = 0; m < models.length; m++) {
      plan[first + m] = models[m].evaluator.stateOfWords(words);
    }
  }

  #addNode(at: number, node: number, { edges, tails, inside, scored }: Forest): void {
    const { firstEdge, nextEdge, ranks, depths, stepCosts } = this.#posteriors;
    const plan = this.#plan, places = this.#places, { groups } = this.model.ranking;
    const stride = PlanEdge.Tails + ranks[node];
    let to = plan[at + PlanNode.Edges] = this.#length, count = 0, stage = 0;
    for (let edge = firstEdge[node]; edge !== NONE; edge = nextEdge[edge], to += stride, count++) {
      const from = edge * Edge.Size, group = edges[from + Edge.Group] * RankedGroup.Size;
      const rank = edges[from + Edge.Rank], firstTail = edges[from + Edge.Tails];
      const own = edge < scored.length ? scored[edge] : undefined;
      let offset = (own?.score ?? 0) - inside[node];
      for (let i = 0; i < rank; i++) {
        const tail = tails[firstTail + i], place = plan[to + PlanEdge.Tails + i] = places[tail];
        offset += inside[tail];
        stage = Math.max(stage, plan[place + PlanNode.Stage]);
      }
      plan[to + PlanEdge.Offset] = offset;
      plan[to + PlanEdge.Offset + 1] = Math.floor(offset * 2 ** -32);
      plan[to + PlanEdge.ForestEdge] = edge;
      plan[to + PlanEdge.FirstRule] = own?.firstRule ?? groups[group + RankedGroup.First];
      plan[to + PlanEdge.EndRule] = own?.endRule ?? groups[group + RankedGroup.End];
      plan[to + PlanEdge.StepCost] = stepCosts[edge];
      plan[to + PlanEdge.Rank] = rank;
    }
    this.#length = to;
    plan[at + PlanNode.EdgeCount] = count;
    plan[at + PlanNode.Rank] = ranks[node];
    plan[at + PlanNode.Depth] = depths[node];
    plan[at + PlanNode.Stage] = stage + 1;
  }
}
