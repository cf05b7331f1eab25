// Finds the best of a node's candidates for each state. Constraints have their say only about those
// that lead, or come within the node's depth.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import { applyConstraints } from "./constraints";
import { Candidate, Child, FAILED, NONE, Plan, PlanNode, RULED_OUT, TOO_POOR } from "./layout";
import {
  allocateBlock,
  areEqual,
  bounded,
  childAt,
  Cube,
  get,
  getWide,
  INT,
  set,
  setWide,
} from "./records";
import { lmSize, stateSize } from "./sizes";

// @inline
export function finalScore(candidate: usize): i64 {
  return getWide(candidate, Candidate.Total) +
    (stateSize > lmSize ? get(candidate, Candidate.Extra) : 0);
}

/** Of equal scores, the earlier edge wins, then the better rule, then the better children. */
function winsTie(a: usize, b: usize): bool {
  let difference = get(a, Candidate.Edge) - get(b, Candidate.Edge);
  if (difference == 0) difference = get(a, Candidate.Rule) - get(b, Candidate.Rule);
  for (let i = 0; difference == 0 && i < get(a, Candidate.Rank); i++) {
    difference = get(childAt(a, i), Child.Hypothesis) - get(childAt(b, i), Child.Hypothesis);
  }
  return difference < 0;
}

// @inline
export function beats(a: usize, b: usize): bool {
  const lead = finalScore(a) - finalScore(b);
  return lead == 0 ? winsTie(a, b) : lead > 0;
}

// @inline
/** The best candidate with this one's state. It must have a slot. */
export function winnerOver(cube: Cube, candidate: usize): usize {
  return cube.candidates + get(cube.winners, get(candidate, Candidate.Slot));
}

// @inline
function hashOfState(candidate: usize): i32 {
  let hash: u64 = stateSize & 1 ? get(candidate, Candidate.State + stateSize - 1) : 0;
  for (let i = 0; i + 1 < stateSize; i += 2) {
    hash = rotl<u64>(hash, 23) + getWide(candidate, Candidate.State + i);
  }
  return <i32> (((hash ^ (hash >> 29)) * 0x9e3779b97f4a7c15) >> 32);
}

// @inline
function haveOneState(a: usize, b: usize): bool {
  return areEqual(a + Candidate.State * INT, b + Candidate.State * INT, stateSize);
}

// @inline
function enter(cube: Cube, candidate: usize): void {
  const winners = cube.winners, candidates = cube.candidates, mask = cube.slotCount - 1;
  let slot = hashOfState(candidate) & mask, held = get(winners, slot), winner = candidate;
  while (held != NONE && !haveOneState(candidates + held, candidate)) {
    held = get(winners, slot = (slot + 1) & mask);
  }
  if (held == NONE) set(cube.usedSlots, cube.usedCount++, slot);
  else winner = select<usize>(candidates + held, candidate, beats(candidates + held, candidate));
  set(winners, slot, <i32> (winner - candidates));
  set(candidate, Candidate.Slot, slot);
}

export function forgetWinners(cube: Cube): void {
  for (let i = 0; i < cube.usedCount; i++) set(cube.winners, get(cube.usedSlots, i), NONE);
  cube.usedCount = 0;
}

function growTable(cube: Cube, count: i32): void {
  const slotCount = cube.slotCount = 2 << (32 - clz(count + 16));
  heap.free(cube.winners);
  cube.winners = allocateBlock(2 * slotCount * INT);
  cube.usedSlots = cube.winners + slotCount * INT;
  cube.usedCount = 0;
  memory.fill(cube.winners, 0xff, slotCount * INT);
  for (let at = cube.candidates; at < cube.candidates + cube.scored; at += cube.stride) {
    if (get(at, Candidate.Slot) >= 0) enter(cube, at);
  }
}

/** After a leader that fails, the node looks deeper, but a hopeless one does not run on. */
function costOfLeader(cube: Cube, candidate: usize): i32 {
  const most = get(cube.search.plan, Plan.StepBudget) >> 1;
  return -min(max(applyConstraints(cube.search, candidate), -most), 0);
}

/** Takes in the candidates that were just scored. */
export function absorb(cube: Cube): void {
  const first = cube.candidates + cube.scored, end = cube.candidates + cube.end;
  const stride = cube.stride, constraints = stateSize > lmSize;
  let best = cube.best;
  for (let at = first; at < end; at += stride) {
    let total = getWide(at, Candidate.Total) + get(at, Candidate.Score);
    setWide(at, Candidate.Total, total);
    if (constraints && total > best) total -= costOfLeader(cube, at);
    best = max(best, total);
  }
  cube.best = best;

  const count = cube.usedCount + <i32> ((end - first) / stride),
    depth = get(cube.node, PlanNode.Depth);
  if (count + (count >> 1) >= cube.slotCount) growTable(cube, count);
  for (let at = first; at < end; at += stride) {
    set(at, Candidate.Slot, TOO_POOR);
    if (bounded(best - getWide(at, Candidate.Total)) > depth) continue;
    const extra = constraints ? applyConstraints(cube.search, at) : 0;
    set(at, Candidate.Extra, extra);
    if (extra == RULED_OUT) set(at, Candidate.Slot, FAILED);
    else enter(cube, at);
  }
  cube.scored = cube.end;
}
