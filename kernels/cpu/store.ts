// Makes a finished node's winners its hypotheses, and writes their arcs.
//
// A hypothesis's *handicap* says how unlikely it is to serve a parent better than the node's best
// does. It counts the loss in score and the number of better ones. A better one with the same left
// or right state counts again, since only the other end can then make up for the loss.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import {
  Arc,
  Candidate,
  Child,
  Hypothesis,
  NONE,
  Outcome,
  PLACE_NATS,
  Plan,
  PlanEdge,
  PlanNode,
  TWIN_WEIGHT,
  TWINS_SOUGHT,
} from "./layout";
import { beats, finalScore, winnerOver } from "./recombine";
import {
  allocateBlock,
  areEqual,
  bounded,
  childAt,
  copyInts,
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
import { lmSize, stateSize } from "./sizes";

/** The winners of the node that is being stored, best first: pairs of address and bounded loss. */
let ranking: usize = 0, rankingCapacity = 0;

// @inline
/** Grows with the logarithm of the number of better hypotheses. */
function placeCost(place: i32, nat: i32): i32 {
  const better = min(max(place, 1), 1 << 15);
  return (31 - clz(better * better)) * weigh(nat, PLACE_NATS);
}

// @inline
function ranked(place: i32): usize {
  return get(ranking, 2 * place);
}

/** Shell sort, which is insertion sort for the few that most nodes have. */
function sortRanking(count: i32): void {
  const pairs = ranking;
  for (let stride = (count >> 4) + 1; stride > 0; stride = stride == 2 ? 1 : stride / 3) {
    for (let i = stride; i < count; i++) {
      const pair = getWide(pairs, 2 * i), loss = <i32> (pair >> 32);
      let place = i;
      for (; place >= stride; place -= stride) {
        const other = getWide(pairs, 2 * (place - stride)), otherLoss = <i32> (other >> 32);
        if (otherLoss < loss || (otherLoss == loss && beats(<usize> other, <usize> pair))) break;
        setWide(pairs, 2 * place, other);
      }
      setWide(pairs, 2 * place, pair);
    }
  }
}

/** Returns how many of the winners are kept. */
function rankWinners(cube: Cube): i32 {
  if (rankingCapacity < cube.usedCount) {
    heap.free(ranking);
    ranking = allocateBlock((rankingCapacity = cube.slotCount) * 2 * INT);
  }
  const plan = cube.search.plan, depth = get(cube.node, PlanNode.Depth), best = cube.best;
  let count = 0;
  for (let i = 0; i < cube.usedCount; i++) {
    const winner = cube.candidates + get(cube.winners, get(cube.usedSlots, i));
    set(winner, Candidate.Arc, NONE);
    set(ranking, 2 * count, <i32> winner);
    set(ranking, 2 * count + 1, bounded(best - finalScore(winner)));
    count += i32(bounded(best - getWide(winner, Candidate.Total)) <= depth);
  }
  sortRanking(count);
  count = min(count, get(plan, Plan.Pops));
  for (let place = 1; place < count; place++) {
    const loss = bounded(finalScore(ranked(0)) - finalScore(ranked(place)));
    if (loss + placeCost(place, get(plan, Plan.Nat)) > depth) return place;
  }
  return count;
}

function handicapOf(first: usize, place: i32, nat: i32): i32 {
  const own = first + place * hypothesisBytes(), score = getWide(own, Hypothesis.Score);
  let behindLeftTwin = 0, behindRightTwin = 0;
  for (let better = lmSize > 0 ? min(place, TWINS_SOUGHT) - 1 : -1; better >= 0; better--) {
    const twin = first + better * hypothesisBytes();
    const loss = bounded(getWide(twin, Hypothesis.Score) - score);
    const isLeftTwin = get(twin, Hypothesis.State) == get(own, Hypothesis.State);
    const isRightTwin = get(twin, Hypothesis.State + 1) == get(own, Hypothesis.State + 1);
    const rest = (Hypothesis.State + lmSize) * INT;
    if (
      stateSize > lmSize &&
      !((isLeftTwin || isRightTwin) && areEqual(twin + rest, own + rest, stateSize - lmSize))
    ) continue;
    if (isLeftTwin) behindLeftTwin = loss;
    if (isRightTwin) behindRightTwin = loss;
  }
  return bounded(getWide(first, Hypothesis.Score) - score) + placeCost(place, nat) +
    weigh(behindLeftTwin + behindRightTwin, TWIN_WEIGHT);
}

/** Makes room for so many more integers in the outcome. */
export function reserveOutcome(search: Search, size: i32): void {
  const needed = get(search.outcome, Outcome.Length) + size;
  if (needed <= search.outcomeCapacity) return;
  search.outcome = allocateBlock((search.outcomeCapacity = 2 * needed) * INT, search.outcome);
}

// @inline
function addArc(outcome: usize, candidate: usize, next: i32): i32 {
  const offset = get(outcome, Outcome.Length), arc = outcome + offset * INT;
  const rank = get(candidate, Candidate.Rank);
  set(arc, Arc.Next, next);
  set(arc, Arc.Edge, get(get(candidate, Candidate.Edge), PlanEdge.ForestEdge));
  set(arc, Arc.Rank, rank);
  set(arc, Arc.Rule, get(candidate, Candidate.Rule));
  set(arc, Arc.Score, get(candidate, Candidate.Score) + get(candidate, Candidate.Extra));
  for (let i = 0; i < rank; i++) {
    set(
      arc,
      Arc.Children + i,
      get(get(childAt(candidate, i), Child.Hypothesis), Hypothesis.BestArc),
    );
  }
  set(outcome, Outcome.Length, offset + Arc.Children + rank);
  return offset;
}

function addOtherArcs(cube: Cube): void {
  const outcome = cube.search.outcome, end = cube.candidates + cube.end;
  for (let at = cube.candidates; at < end; at += cube.stride) {
    if (get(at, Candidate.Slot) < 0) continue;
    const winner = winnerOver(cube, at), best = get(winner, Candidate.Arc);
    if (winner == at || best == NONE) continue;
    set(outcome, best + Arc.Next, addArc(outcome, at, get(outcome, best + Arc.Next)));
  }
}

/** Gives a node `count` hypotheses and returns the first. */
export function addHypotheses(node: usize, count: i32): usize {
  const first = allocateBlock(count * hypothesisBytes());
  set(node, PlanNode.FirstHypothesis, <i32> first);
  set(node, PlanNode.EndHypothesis, <i32> (first + count * hypothesisBytes()));
  return first;
}

export function storeWinners(cube: Cube): void {
  const search = cube.search, plan = search.plan, candidateCount = <i32> (cube.end / cube.stride);
  const count = rankWinners(cube), first = addHypotheses(cube.node, count);
  reserveOutcome(search, candidateCount * (Arc.Children + get(cube.node, PlanNode.Rank)));
  const outcome = search.outcome;
  set(outcome, Outcome.Candidates, get(outcome, Outcome.Candidates) + candidateCount);
  for (let place = 0; place < count; place++) {
    const winner = ranked(place), hypothesis = first + place * hypothesisBytes();
    const arc = addArc(outcome, winner, NONE);
    set(winner, Candidate.Arc, arc);
    set(hypothesis, Hypothesis.BestArc, arc);
    setWide(hypothesis, Hypothesis.Score, finalScore(winner));
    copyInts(hypothesis + Hypothesis.State * INT, winner + Candidate.State * INT, stateSize);
    set(hypothesis, Hypothesis.Handicap, handicapOf(first, place, get(plan, Plan.Nat)));
  }
  if (get(plan, Plan.KeepsAllArcs)) addOtherArcs(cube);
}
