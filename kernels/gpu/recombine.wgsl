// Finds the best of a node's candidates for each state, as kernels/cpu/recombine.ts does. Atomics
// decide where a record lies, but never a tie.

const LEAST_SCORE = -0x7fffffff;

fn finalScore(candidate: i32) -> i32 {
  if MASK_SIZE == 0 {
    return sharedField(candidate, CANDIDATE_TOTAL);
  }
  return sharedField(candidate, CANDIDATE_TOTAL) + sharedField(candidate, CANDIDATE_EXTRA);
}

// Of equal scores, the earlier edge wins, then the better rule, then the better children.
fn winsTie(a: i32, b: i32) -> bool {
  var difference = sharedField(a, CANDIDATE_EDGE) - sharedField(b, CANDIDATE_EDGE);
  if difference == 0 {
    difference = sharedField(a, CANDIDATE_RULE) - sharedField(b, CANDIDATE_RULE);
  }
  for (var i = 0; difference == 0 && i < sharedField(a, CANDIDATE_RANK); i++) {
    difference = sharedField(childAt(a, i), CHILD_HYPOTHESIS) - sharedField(childAt(b, i), CHILD_HYPOTHESIS);
  }
  return difference < 0;
}

fn beats(a: i32, b: i32) -> bool {
  let lead = finalScore(a) - finalScore(b);
  if lead == 0 {
    return winsTie(a, b);
  }
  return lead > 0;
}

// The best candidate with this one's state. It must have a slot.
fn winnerOver(candidate: i32) -> i32 {
  return candidates + sharedField(winners, sharedField(candidate, CANDIDATE_SLOT));
}

// Whether two candidates' states are equal, from one of their integers on.
fn haveOneState(a: i32, b: i32, first: i32) -> bool {
  var difference = 0;
  for (var i = CANDIDATE_STATE + first; i < CANDIDATE_STATE + STATE_SIZE; i++) {
    difference |= sharedField(a, i) ^ sharedField(b, i);
  }
  return difference == 0;
}

fn enter(candidate: i32) {
  var slot = 0;
  for (var i = 0; i < STATE_SIZE; i++) {
    slot = i32(hashPair(slot, sharedField(candidate, CANDIDATE_STATE + i)));
  }
  slot &= slotCount - 1;
  // Another lane may take the slot in between; it is then looked at again.
  loop {
    let held = sharedField(winners, slot);
    if held != NONE {
      let rival = candidates + held;
      if !haveOneState(candidate, rival, 0) {
        slot = (slot + 1) & (slotCount - 1);
        continue;
      }
      if beats(rival, candidate) {
        break;
      }
    }
    if atomicCompareExchangeWeak(&atomics[winners + slot], held, candidate - candidates).exchanged {
      break;
    }
  }
  setShared(candidate, CANDIDATE_SLOT, slot);
}

fn totalOf(candidate: i32) -> i32 {
  let edge = sharedField(candidate, CANDIDATE_EDGE);
  var total = fieldOf(edge, PLAN_EDGE_OFFSET);
  if fieldOf(edge, PLAN_EDGE_OFFSET + 1) != total >> 31u {
    giveUp();
  }
  total = addScore(total, sharedField(candidate, CANDIDATE_SCORE));
  for (var child = 0; child < sharedField(candidate, CANDIDATE_RANK); child++) {
    total = addScore(total, fieldOf(sharedField(childAt(candidate, child), CHILD_HYPOTHESIS), HYPOTHESIS_SCORE));
  }
  return total;
}

fn isTooPoor(total: i32) -> bool {
  return bounded(best - total) > fieldOf(node, PLAN_NODE_DEPTH);
}

// Sets a candidate's total and its constraints' state, and returns the score with which it may lead.
fn evaluate(candidate: i32) -> i32 {
  let total = totalOf(candidate);
  var extra = 0;
  // The best only rises, so one that is too poor now needs no constraints.
  if MASK_SIZE > 0 && (total > best || !isTooPoor(total)) {
    extra = applyConstraints(candidate);
  }
  let lead = addScore(total, clamp(extra, -(fieldOf(plan, PLAN_STEP_BUDGET) >> 1u), 0));
  let outcome = addScore(total, select(extra, 0, extra == RULED_OUT));
  // Differences of scores must fit too.
  addScore(total, total);
  addScore(lead, lead);
  addScore(outcome, outcome);
  setShared(candidate, CANDIDATE_TOTAL, total);
  setShared(candidate, CANDIDATE_EXTRA, extra);
  return lead;
}

// Takes in the candidates that were just scored. After `reserve` has moved them, it enters all again.
fn absorb(entered: i32) {
  takeTally(best);
  for (var i = scored + lane; i < count; i += WORKGROUP_SIZE) {
    atomicMax(&tally, evaluate(candidates + i * stride));
  }
  best = takeTally(0);

  for (var i = entered + lane; i < count; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    if i >= scored {
      let slot = select(0, FAILED, sharedField(candidate, CANDIDATE_EXTRA) == RULED_OUT);
      setShared(candidate, CANDIDATE_SLOT, select(slot, TOO_POOR, isTooPoor(sharedField(candidate, CANDIDATE_TOTAL))));
    }
    if sharedField(candidate, CANDIDATE_SLOT) >= 0 {
      enter(candidate);
    }
  }
  scored = count;
  storageBarrier();
}
