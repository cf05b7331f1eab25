// Finds the best of a node's candidates for each state, as kernels/cpu/recombine.ts does. Atomics
// decide where a record lies, but never a tie.

// Of equal scores, the earlier edge wins, then the better rule, then the better children.
fn winsTie(a: i32, b: i32) -> bool {
  var difference = fieldOf(a, CANDIDATE_EDGE) - fieldOf(b, CANDIDATE_EDGE);
  if difference == 0 {
    difference = fieldOf(a, CANDIDATE_RULE) - fieldOf(b, CANDIDATE_RULE);
  }
  for (var i = 0; difference == 0 && i < fieldOf(a, CANDIDATE_RANK); i++) {
    difference = fieldOf(childAt(a, i), CHILD_HYPOTHESIS) - fieldOf(childAt(b, i), CHILD_HYPOTHESIS);
  }
  return difference < 0;
}

fn beats(a: i32, b: i32) -> bool {
  let lead = fieldOf(a, CANDIDATE_TOTAL) - fieldOf(b, CANDIDATE_TOTAL);
  if lead == 0 {
    return winsTie(a, b);
  }
  return lead > 0;
}

// The best candidate with this one's state. It must have a slot.
fn winnerOver(candidate: i32) -> i32 {
  return candidates + atomicLoad(&atomics[winners + fieldOf(candidate, CANDIDATE_SLOT)]);
}

fn enter(candidate: i32) {
  var slot = 0;
  for (var i = 0; i < STATE_SIZE; i++) {
    slot = i32(hashPair(slot, fieldOf(candidate, CANDIDATE_STATE + i)));
  }
  slot &= slotCount - 1;
  // Another lane may take the slot in between; it is then looked at again.
  loop {
    let held = atomicLoad(&atomics[winners + slot]);
    if held != NONE {
      let rival = candidates + held;
      var difference = 0;
      for (var i = CANDIDATE_STATE; i < CANDIDATE_STATE + STATE_SIZE; i++) {
        difference |= fieldOf(candidate, i) ^ fieldOf(rival, i);
      }
      if difference != 0 {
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
  setField(candidate, CANDIDATE_SLOT, slot);
}

// A sum that would not fit is left to the host, whose scores have 64 bits.
fn addScore(total: i32, more: i32) -> i32 {
  let sum = total + more;
  if ((total ^ sum) & (more ^ sum)) < 0 {
    giveUp();
  }
  return sum;
}

// Takes in the candidates that were just scored. After `reserve` has moved them, it enters all again.
fn absorb(entered: i32) {
  takeTally(best);
  for (var i = scored + lane; i < count; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    var total = fieldOf(fieldOf(candidate, CANDIDATE_EDGE), PLAN_EDGE_OFFSET);
    if fieldOf(fieldOf(candidate, CANDIDATE_EDGE), PLAN_EDGE_OFFSET + 1) != total >> 31u {
      giveUp();
    }
    total = addScore(total, fieldOf(candidate, CANDIDATE_SCORE));
    for (var child = 0; child < fieldOf(candidate, CANDIDATE_RANK); child++) {
      let hypothesis = fieldOf(childAt(candidate, child), CHILD_HYPOTHESIS);
      total = addScore(total, fieldOf(hypothesis, HYPOTHESIS_SCORE));
    }
    // Differences of totals must fit too.
    addScore(total, total);
    setField(candidate, CANDIDATE_TOTAL, total);
    atomicMax(&tally, total);
  }
  best = takeTally(0);

  for (var i = entered + lane; i < count; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    if i >= scored {
      let isPoor = bounded(best - fieldOf(candidate, CANDIDATE_TOTAL)) > fieldOf(node, PLAN_NODE_DEPTH);
      setField(candidate, CANDIDATE_SLOT, select(0, TOO_POOR, isPoor));
    }
    if fieldOf(candidate, CANDIDATE_SLOT) != TOO_POOR {
      enter(candidate);
    }
  }
  scored = count;
  storageBarrier();
}
