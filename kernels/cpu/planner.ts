// Writes what is worth searching of the forest as a plan; src/search/layout.ts has the records.
//
// An inside and an outside pass give each node and edge its share of all derivations, weighed by their
// scores before the language models see across rules. Its *surprisal* is minus the logarithm of that
// share. A span with many near rivals has a high one even if the best derivation has it, and one that
// every derivation needs has none.
import { edgeAt, edgeCount, nodeAt, nodeCount, tails } from "./forest";
import {
  Edge,
  FAR,
  LITERAL_LABEL,
  Node,
  NONE,
  Plan,
  PlanEdge,
  PlanNode,
  RankedGroup,
} from "./layout";
import { groupField } from "./model";
import { allocateBlock, get, getReal, INT, realAt, set, setRealAt, setWide } from "./records";
import { stateSize } from "./sizes";

/** How far the language models may yet move a derivation's score, in nats. */
const TEMPERATURE: f64 = 1.5;
/** How much the surprisal of its head adds to an edge's own, for searching it at all. */
const HEAD_IN_EDGE: f64 = 0.1;
/** The weights of both surprisals in the cost of a step, and of a node's in that of a hypothesis. */
const EDGE_IN_STEP: f64 = 0.63, HEAD_IN_STEP: f64 = 0.8, NODE_IN_KEEP: f64 = 1.3;
const TABLE_STEPS = 16, TABLE_REACH = 6;

@unmanaged
export class NodeShare {
  /** The log weight of all its derivations, over that of its best. */
  weight: f64;
  share: f64;
  /** Its first kept edge; `EdgeShare.next` leads to the others, in the forest's order. */
  firstEdge: i32;
  /** The most tails of a kept edge. */
  rank: i32;
  /** The node to search after it, and the offset of its own record in the plan. */
  next: i32;
  place: i32;
}

@unmanaged
export class EdgeShare {
  weight: f64;
  next: i32;
  stepCost: i32;
}

const logOnePlus = memory.data(TABLE_STEPS * TABLE_REACH * 8, 8);
let nodeShares: usize = 0, edgeShares: usize = 0, nodeRoom = 0, edgeRoom = 0;
let goals: usize = 0, plan: usize = 0, planRoom = 0;
/** The first node to search, and how many nodes and edges are kept, with their most tails. */
let firstKept: i32, keptNodes: i32, keptEdges: i32, mostRank: i32;

// @inline
function ofNode(node: i32): NodeShare {
  return changetype<NodeShare>(nodeShares + node * offsetof<NodeShare>());
}

// @inline
function ofEdge(edge: i32): EdgeShare {
  return changetype<EdgeShare>(edgeShares + edge * offsetof<EdgeShare>());
}

// @inline
function insideOf(node: i32): f64 {
  return getReal(nodeAt(node), Node.Inside);
}

// @inline
/** Close to log(exp(a) + exp(b)). */
function logSum(a: f64, b: f64): f64 {
  const larger = select(a, b, a > b), distance = abs(a - b);
  return distance < TABLE_REACH
    ? larger + realAt(logOnePlus, <i32> (distance * TABLE_STEPS))
    : larger;
}

/** Returns where to write so many goals. */
export function reserveGoals(count: i32): usize {
  for (let i = 0; !goals && i < TABLE_STEPS * TABLE_REACH; i++) {
    setRealAt(logOnePlus, i, Math.log1p(Math.exp(-(i + 0.5) / TABLE_STEPS)));
  }
  return goals = allocateBlock(count * INT, goals);
}

/** Returns the number of literals. */
function weigh(scale: f64): i32 {
  if (nodeRoom < nodeCount) {
    nodeShares = allocateBlock((nodeRoom = 2 * nodeCount) * offsetof<NodeShare>(), nodeShares);
  }
  if (edgeRoom < edgeCount) {
    edgeShares = allocateBlock(
      (edgeRoom = edgeCount + (edgeCount >> 1)) * offsetof<EdgeShare>(),
      edgeShares,
    );
  }
  let literals = 0;
  for (let node = 0; node < nodeCount; node++) {
    const own = ofNode(node), isLiteral = get(nodeAt(node), Node.Label) == LITERAL_LABEL;
    own.weight = isLiteral ? 0 : -Infinity;
    own.share = -Infinity;
    own.firstEdge = NONE;
    literals += i32(isLiteral);
  }
  for (let edge = 0; edge < edgeCount; edge++) {
    const at = edgeAt(edge), head = get(at, Edge.Head);
    let weight = (getReal(at, Edge.Inside) - insideOf(head)) * scale;
    for (let i = get(at, Edge.Tails), end = i + get(at, Edge.Rank); i < end; i++) {
      weight += ofNode(get(tails, i)).weight;
    }
    ofEdge(edge).weight = weight;
    ofNode(head).weight = logSum(ofNode(head).weight, weight);
  }
  return literals;
}

/** A node that is needed keeps its best edge whatever its surprisal, so a goal is always reached. */
function shareOut(edgeBudget: f64, temperature: f64): void {
  firstKept = NONE;
  keptNodes = keptEdges = mostRank = 0;
  for (let edge = edgeCount - 1; edge >= 0; edge--) {
    const at = edgeAt(edge), node = get(at, Edge.Head), head = ofNode(node);
    if (head.share == -Infinity) continue;
    const share = head.share + ofEdge(edge).weight - head.weight, rank = get(at, Edge.Rank);
    const surprisal = -share * temperature, headSurprisal = -head.share * temperature;
    if (
      surprisal + HEAD_IN_EDGE * headSurprisal > edgeBudget &&
      getReal(at, Edge.Inside) < insideOf(node)
    ) continue;
    if (head.firstEdge == NONE) {
      head.next = firstKept;
      head.rank = 0;
      firstKept = node;
      keptNodes++;
    }
    ofEdge(edge).stepCost = <i32> min<f64>(
      EDGE_IN_STEP * surprisal + HEAD_IN_STEP * headSurprisal,
      FAR,
    );
    ofEdge(edge).next = head.firstEdge;
    head.firstEdge = edge;
    head.rank = max(head.rank, rank);
    mostRank = max(mostRank, rank);
    keptEdges++;
    for (let i = get(at, Edge.Tails), end = i + rank; i < end; i++) {
      const tail = ofNode(get(tails, i));
      tail.share = logSum(tail.share, share);
    }
  }
}

/** Writes a node's edges from `length` on, and returns where they end. */
function addPlanNode(record: usize, node: i32, length: i32): i32 {
  const own = ofNode(node), stride = PlanEdge.Tails + own.rank;
  let count = 0, stage = 0;
  for (let edge = own.firstEdge; edge != NONE; edge = ofEdge(edge).next, count++) {
    const from = edgeAt(edge), to = plan + (length + count * stride) * INT;
    const rank = get(from, Edge.Rank), group = get(from, Edge.Group);
    let offset = -insideOf(node);
    for (let i = 0; i < rank; i++) {
      const tail = get(tails, get(from, Edge.Tails) + i), place = ofNode(tail).place;
      set(to, PlanEdge.Tails + i, place);
      offset += insideOf(tail);
      stage = max(stage, get(plan, place + PlanNode.Stage));
    }
    setWide(to, PlanEdge.Offset, <i64> offset);
    set(to, PlanEdge.ForestEdge, edge);
    set(to, PlanEdge.FirstRule, groupField(group, RankedGroup.First));
    set(to, PlanEdge.EndRule, groupField(group, RankedGroup.End));
    set(to, PlanEdge.StepCost, ofEdge(edge).stepCost);
    set(to, PlanEdge.Rank, rank);
  }
  set(record, PlanNode.Edges, length);
  set(record, PlanNode.EdgeCount, count);
  set(record, PlanNode.Rank, own.rank);
  set(record, PlanNode.Stage, stage + 1);
  return length + count * stride;
}

/** Returns where to write a plan of so many integers. */
export function reservePlan(length: i32): usize {
  if (planRoom < length) plan = allocateBlock((planRoom = length + (length >> 1)) * INT, plan);
  return plan;
}

/** Returns the plan. The host fills in its limits and the states of its literals, which come first. */
export function makePlan(goalCount: i32, nat: f64, edgeBudget: f64, keepBudget: i32): usize {
  const temperature = TEMPERATURE * nat, literals = weigh(1 / temperature);
  let best = -Infinity;
  for (let i = 0; i < goalCount; i++) best = max(best, insideOf(get(goals, i)));
  for (let i = 0; i < goalCount; i++) {
    ofNode(get(goals, i)).share = (insideOf(get(goals, i)) - best) / temperature;
  }
  shareOut(edgeBudget, temperature);

  const firstGoal = Plan.Size + (literals + keptNodes) * PlanNode.Size;
  let length = firstGoal + goalCount, place: i32 = Plan.Size;
  const blank = length + literals * stateSize,
    most = blank + keptEdges * (PlanEdge.Tails + mostRank);
  reservePlan(most);
  for (let i = 0; i < blank; i++) set(plan, i, 0);
  for (let node = 0; place < Plan.Size + literals * PlanNode.Size; node++) {
    if (get(nodeAt(node), Node.Label) != LITERAL_LABEL) continue;
    set(plan, (ofNode(node).place = place) + PlanNode.Edges, length);
    length += stateSize;
    place += PlanNode.Size;
  }
  for (let node = firstKept; node != NONE; node = ofNode(node).next, place += PlanNode.Size) {
    const own = ofNode(node), record = plan + (own.place = place) * INT;
    length = addPlanNode(record, node, length);
    set(
      record,
      PlanNode.Depth,
      max(keepBudget - <i32> min<f64>(NODE_IN_KEEP * (-own.share * temperature), FAR), 0),
    );
  }
  for (let i = 0; i < goalCount; i++) set(plan, firstGoal + i, ofNode(get(goals, i)).place);
  set(plan, Plan.Length, length);
  set(plan, Plan.NodeCount, literals + keptNodes);
  set(plan, Plan.Goals, firstGoal);
  set(plan, Plan.GoalCount, goalCount);
  set(plan, Plan.EdgeCount, keptEdges);
  return plan;
}
