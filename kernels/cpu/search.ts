// The CPU's kernel, in AssemblyScript; src/search/cpu/kernel.ts is its host. A sentence is parsed
// (cyk_plus.ts) and planned (planner.ts). `searchPlan` gives its outcome, which k_best.ts reads.
import { makeConstraintCaches } from "./constraints";
import { searchNode } from "./cube";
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
import { makeJoinCache } from "./score";
import { stateSize } from "./sizes";
import { addHypotheses, reserveOutcome } from "./store";

export { addTable, parseByCykPlus, reserveSentence } from "./cyk_plus";
export { addEdge, addNode, clearForest, edgeCount, makeForest, nodeCount } from "./forest";
export { reserveLattice } from "./lattice";
export { setGrammar, setPacked, setRanking } from "./model";
export { addLanguageModel } from "./ngrams";
export { makePlan, reserveGoals, reservePlan } from "./planner";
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

let search!: Search, cube!: Cube;

export function configure(): void {
  makeJoinCache();
  makeConstraintCaches();
  search = new Search();
  search.outcome = allocateBlock((search.outcomeCapacity = Outcome.Size) * INT);
  cube = new Cube();
  cube.candidates = allocateBlock(0);
}

function nodeOf(index: i32): usize {
  return search.plan + (Plan.Size + index * PlanNode.Size) * INT;
}

function addLiteral(node: usize): void {
  const hypothesis = addHypotheses(node, 1), state = search.plan + get(node, PlanNode.Edges) * INT;
  setWide(hypothesis, Hypothesis.Score, 0);
  set(hypothesis, Hypothesis.BestArc, NONE);
  copyInts(hypothesis + Hypothesis.State * INT, state, stateSize);
}

function listGoalArcs(): void {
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
}

/** Returns the outcome, which the next search overwrites. */
export function searchPlan(plan: usize, hasClauses: bool): usize {
  search.plan = plan;
  search.hasClauses = hasClauses;
  set(search.outcome, Outcome.Length, Outcome.Size);
  set(search.outcome, Outcome.Candidates, 0);
  for (let i = 0; i < get(plan, Plan.NodeCount); i++) {
    if (get(nodeOf(i), PlanNode.EdgeCount) == 0) addLiteral(nodeOf(i));
    else searchNode(cube, search, nodeOf(i));
  }
  listGoalArcs();
  for (let i = 0; i < get(plan, Plan.NodeCount); i++) {
    heap.free(get(nodeOf(i), PlanNode.FirstHypothesis));
  }
  return search.outcome;
}

/** Returns where to write an outcome of the GPU. */
export function placeOutcome(length: i32): usize {
  set(search.outcome, Outcome.Length, 0);
  reserveOutcome(search, length);
  return search.outcome;
}
