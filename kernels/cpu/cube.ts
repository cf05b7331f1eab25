// Searches the cubes of one node (Chiang 2007), in sweeps.
//
// An edge's cube has a dimension for its rules and one for each child's hypotheses. The best corner
// of every cube is scored first. Then one sweep for each dimension steps from every candidate so far
// along that dimension, as far as the budget allows. So no point is made twice, and none is queued.
//
// src/search/limits.ts explains the terms of a step's cost.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import { mayTake } from "./constraints";
import {
  BUDGET_DIVISOR,
  Candidate,
  Child,
  CHILD_LAG_WEIGHT,
  CHILDLESS_NATS,
  DEFEAT_WEIGHT,
  FAILED,
  FIT_WEIGHT,
  Hypothesis,
  LOSER_NATS,
  Plan,
  PlanEdge,
  PlanNode,
  RankedRule,
  RULE_LAG_WEIGHT,
  RULE_SWEEP,
  SIBLING_NATS,
} from "./layout";
import { ruleField } from "./model";
import { absorb, finalScore, forgetWinners, winnerOver } from "./recombine";
import {
  allocateBlock,
  bounded,
  childAt,
  Cube,
  get,
  getWide,
  hypothesisBytes,
  INT,
  Search,
  set,
  setWide,
  weigh,
} from "./records";
import { score } from "./score";
import { lmSize, stateSize } from "./sizes";
import { storeWinners } from "./store";

// @inline
/** Makes room for so many more candidates. It may move them all. */
function reserve(cube: Cube, count: i32): void {
  const needed = cube.end + count * cube.stride;
  if (needed > cube.capacity) {
    cube.candidates = allocateBlock(cube.capacity = 2 * needed, cube.candidates);
  }
}

// @inline
function tailOf(cube: Cube, edge: usize, child: i32): usize {
  return cube.search.plan + get(edge, PlanEdge.Tails + child) * INT;
}

// @inline
function addCorner(cube: Cube, edge: usize): void {
  const candidate = cube.candidates + cube.end, rank = get(edge, PlanEdge.Rank);
  let total = getWide(edge, PlanEdge.Offset);
  for (let i = 0; i < rank; i++) {
    const tail = tailOf(cube, edge, i), best = get(tail, PlanNode.FirstHypothesis);
    // Hard constraints may have left it nothing.
    if (best == get(tail, PlanNode.EndHypothesis)) return;
    set(childAt(candidate, i), Child.Hypothesis, best);
    set(childAt(candidate, i), Child.Fit, 0);
    total += getWide(best, Hypothesis.Score);
  }
  setWide(candidate, Candidate.Total, total);
  set(candidate, Candidate.Edge, <i32> edge);
  set(candidate, Candidate.Rule, get(edge, PlanEdge.FirstRule));
  set(candidate, Candidate.Rank, rank);
  cube.end += cube.stride;
}

// @inline
/** Adds a copy of a candidate that is yet to be scored, and lower by `loss`. */
function addStep(cube: Cube, from: usize, loss: i64): usize {
  const step = cube.candidates + cube.end, rank = get(from, Candidate.Rank);
  cube.end += cube.stride;
  setWide(
    step,
    Candidate.Total,
    getWide(from, Candidate.Total) - get(from, Candidate.Score) - loss,
  );
  set(step, Candidate.Edge, get(from, Candidate.Edge));
  set(step, Candidate.Rule, get(from, Candidate.Rule));
  set(step, Candidate.Rank, rank);
  for (let i = 0; i < rank; i++) {
    set(childAt(step, i), Child.Hypothesis, get(childAt(from, i), Child.Hypothesis));
    set(childAt(step, i), Child.Fit, 0);
  }
  return step;
}

// @inline
/** What is left of the budget for a candidate's edge, and for having lost to one of its state. */
function roomAt(cube: Cube, from: usize, budget: i32): i32 {
  const defeat = get(from, Candidate.Slot) < 0
    ? 0
    : bounded(finalScore(winnerOver(cube, from)) - finalScore(from));
  return budget - get(get(from, Candidate.Edge), PlanEdge.StepCost) - weigh(defeat, DEFEAT_WEIGHT);
}

// @inline
function stepRule(cube: Cube, offset: usize, budget: i32, nat: i32): void {
  let from = cube.candidates + offset;
  const behind = bounded(cube.best - getWide(from, Candidate.Total));
  const fit = get(from, Candidate.Fit), ruleScore = <i64> get(from, Candidate.Score) - fit;
  const certainty = get(from, Candidate.Rank) == 0 ? weigh(nat, CHILDLESS_NATS) : 0;
  const room = roomAt(cube, from, budget) - weigh(behind, RULE_LAG_WEIGHT) -
    weigh(bounded(fit), FIT_WEIGHT) - certainty;
  if (room < 0) return;
  const first = get(from, Candidate.Rule), end = get(get(from, Candidate.Edge), PlanEdge.EndRule);
  reserve(cube, end - first);
  from = cube.candidates + offset;
  for (let rule = first + 1; rule < end; rule++) {
    if (bounded(ruleScore - ruleField(rule, RankedRule.Score)) > room) break;
    set(addStep(cube, from, 0), Candidate.Rule, rule);
  }
}

// @inline
function stepChild(cube: Cube, offset: usize, child: i32, budget: i32, nat: i32): void {
  let from = cube.candidates + offset;
  const rank = get(from, Candidate.Rank), slot = get(from, Candidate.Slot);
  if (child >= rank) return;
  const behind = bounded(cube.best - getWide(from, Candidate.Total));
  // A child that fits well is hard to better, but good fits elsewhere stay.
  const fit = bounded(get(childAt(from, child), Child.Fit)) -
    weigh(bounded(get(from, Candidate.Fit)), FIT_WEIGHT);
  const isWinner = slot == FAILED || (slot >= 0 && winnerOver(cube, from) == from);
  const room = roomAt(cube, from, budget) - weigh(behind, CHILD_LAG_WEIGHT) - fit -
    weigh(nat, i32(!isWinner) * LOSER_NATS + i32(rank > 1) * SIBLING_NATS);
  if (room < 0) return;

  const best: usize = get(childAt(from, child), Child.Hypothesis);
  const end: usize = get(tailOf(cube, get(from, Candidate.Edge), child), PlanNode.EndHypothesis);
  // A hypothesis has more than two integers.
  reserve(cube, <i32> ((end - best) >> 3));
  from = cube.candidates + offset;
  for (let next = best + hypothesisBytes(); next < end; next += hypothesisBytes()) {
    const loss = getWide(best, Hypothesis.Score) - getWide(next, Hypothesis.Score);
    if (bounded(loss) > room) break;
    if (get(next, Hypothesis.Handicap) > room) continue;
    if (
      stateSize > lmSize && slot == FAILED &&
      !mayTake(get(from, Candidate.Rule), child, next)
    ) {
      continue;
    }
    set(childAt(addStep(cube, from, loss), child), Child.Hypothesis, <i32> next);
  }
}

/** False if the budget allows more steps than a sweep may have. */
function trySweep(cube: Cube, budget: i32): bool {
  const plan = cube.search.plan, nat = get(plan, Plan.Nat), scored = cube.scored;
  const most = <u64> scored + <u64> get(plan, Plan.SweepSize) * cube.stride, sweep = cube.sweep;
  for (let offset: usize = 0; offset < scored; offset += cube.stride) {
    if (sweep == RULE_SWEEP) stepRule(cube, offset, budget, nat);
    else stepChild(cube, offset, sweep, budget, nat);
    if (cube.end > most) return false;
  }
  return true;
}

function open(cube: Cube, search: Search, node: usize): void {
  cube.search = search;
  cube.node = node;
  cube.sweep = RULE_SWEEP;
  cube.best = i64.MIN_VALUE;
  cube.stride = childAt(0, get(node, PlanNode.Rank));
  cube.scored = cube.end = 0;
  forgetWinners(cube);
  const count = get(node, PlanNode.EdgeCount);
  const edgeBytes = (PlanEdge.Tails + get(node, PlanNode.Rank)) * INT;
  reserve(cube, count);
  const first = search.plan + get(node, PlanNode.Edges) * INT;
  for (let i = 0; i < count; i++) addCorner(cube, first + i * edgeBytes);
}

/** Gives the node its hypotheses. Its candidates stay in the processor's cache meanwhile. */
export function searchNode(cube: Cube, search: Search, node: usize): void {
  const plan = search.plan;
  open(cube, search, node);
  for (;; cube.sweep++) {
    if (cube.end > cube.scored) {
      score(cube);
      absorb(cube);
    }
    if (cube.sweep == get(node, PlanNode.Rank)) break;
    let budget = get(plan, Plan.StepBudget);
    while (!trySweep(cube, budget)) {
      budget -= abs(budget) / BUDGET_DIVISOR + get(plan, Plan.Nat);
      cube.end = cube.scored;
    }
  }
  storeWinners(cube);
}
