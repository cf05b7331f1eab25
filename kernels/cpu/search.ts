// The CPU's kernel, in AssemblyScript; src/search/cpu/kernel.ts is its host. A sentence is parsed
// (cyk_plus.ts) and planned (planner.ts). Its search is `begin`, the plan written to `planOf`,
// `addLiterals`, then `searchAll` or each node's cube in turn, then `finish` and `release`.
// k_best.ts reads the outcome.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import { makeConstraintCaches } from "./constraints";
import { advance, open } from "./cube";
import { Hypothesis, NONE, Outcome, Plan, PlanNode } from "./layout";
import {
  allocateBlock,
  copyInts,
  Cube,
  get,
  hypothesisBytes,
  INT,
  Search,
  set,
  setWide,
} from "./records";
import { makeJoinCache, score } from "./score";
import { stateSize } from "./sizes";
import { addHypotheses, reserveOutcome } from "./store";

export { advance, open, score };
export { addTable, parseByCykPlus, reserveSentence } from "./cyk_plus";
export { addEdge, addNode, clearForest, edgeCount, makeForest, nodeCount } from "./forest";
export { setGrammar, setPacked, setRanking } from "./model";
export { addLanguageModel } from "./ngrams";
export { makePlan, reserveGoals } from "./planner";
export {
  addSpanNode,
  beginSpans,
  beginStart,
  complete,
  finishSpan,
  firstInSpan,
  firstWithLabel,
  makeSpanChart,
  start,
  suspendGlueBound,
  unfinishedNode,
} from "./span_chart";
export { firstWord, reserveWords } from "./entries";
export { isAllocating } from "./records";
export { beginList, nextInList } from "./k_best";

export function configure(): void {
  makeJoinCache();
  makeConstraintCaches();
}

export function newCube(): Cube {
  const cube = new Cube();
  cube.candidates = allocateBlock(0);
  return cube;
}

export function firstWaiting(cube: Cube): usize {
  return cube.candidates + cube.scored;
}

export function strideOf(cube: Cube): usize {
  return cube.stride;
}

export function countWaiting(cube: Cube): i32 {
  return <i32> ((cube.end - cube.scored) / cube.stride);
}

export function begin(
  planLength: i32,
  constraints: i32,
  isHard: bool,
  hasClauses: bool,
  failureScore: i32,
): Search {
  const search = changetype<Search>(allocateBlock(offsetof<Search>()));
  search.plan = allocateBlock(planLength * INT);
  search.outcome = allocateBlock((search.outcomeCapacity = planLength) * INT);
  search.constraints = constraints;
  search.failureScore = failureScore;
  search.isHard = isHard;
  search.hasClauses = hasClauses;
  set(search.outcome, Outcome.Length, Outcome.Size);
  set(search.outcome, Outcome.Candidates, 0);
  return search;
}

export function planOf(search: Search): usize {
  return search.plan;
}

export function nodeOf(search: Search, index: i32): usize {
  return search.plan + (Plan.Size + index * PlanNode.Size) * INT;
}

export function addLiterals(search: Search): void {
  for (let i = 0; i < get(search.plan, Plan.NodeCount); i++) {
    const node = nodeOf(search, i);
    if (get(node, PlanNode.EdgeCount) > 0) continue;
    const hypothesis = addHypotheses(node, 1),
      state = search.plan + get(node, PlanNode.Edges) * INT;
    setWide(hypothesis, Hypothesis.Score, 0);
    set(hypothesis, Hypothesis.BestArc, NONE);
    copyInts(hypothesis + Hypothesis.State * INT, state, stateSize);
  }
}

/** Finishes one node before the next, so that its candidates stay in the processor's cache. */
export function searchAll(search: Search, cube: Cube): void {
  for (let i = 0; i < get(search.plan, Plan.NodeCount); i++) {
    if (get(nodeOf(search, i), PlanNode.EdgeCount) == 0) continue;
    open(cube, search, nodeOf(search, i));
    do score(cube); while (advance(cube));
  }
}

/** Lists the goals' arcs, and returns the outcome. */
export function finish(search: Search): usize {
  const plan = search.plan, first = get(search.outcome, Outcome.Length);
  let end = first;
  for (let i = 0; i < get(plan, Plan.GoalCount); i++) {
    const goal = plan + get(plan, get(plan, Plan.Goals) + i) * INT;
    const last: usize = get(goal, PlanNode.EndHypothesis);
    for (let at: usize = get(goal, PlanNode.FirstHypothesis); at < last; at += hypothesisBytes()) {
      reserveOutcome(search, 1);
      set(search.outcome, end++, get(at, Hypothesis.BestArc));
      set(search.outcome, Outcome.Length, end);
      if (!get(plan, Plan.KeepsAllArcs)) break;
    }
  }
  set(search.outcome, Outcome.GoalArcs, first);
  set(search.outcome, Outcome.GoalArcCount, end - first);
  return search.outcome;
}

export function release(search: Search): void {
  for (let i = 0; i < get(search.plan, Plan.NodeCount); i++) {
    heap.free(get(nodeOf(search, i), PlanNode.FirstHypothesis));
  }
  heap.free(search.plan);
  heap.free(search.outcome);
  heap.free(changetype<usize>(search));
}
