// Makes a finished node's winners its hypotheses, and writes their arcs. kernels/cpu/store.ts does the
// same, and explains the handicap. Here each winner finds its place by counting the better ones.

// Fields that are not needed hold the list of winners with their totals, and each winner's place.
const CANDIDATE_LISTED = CANDIDATE_EXTRA;
const CANDIDATE_LISTED_TOTAL = CANDIDATE_TOTAL + 1;
const CANDIDATE_PLACE = CANDIDATE_FIT;

fn placeCost(place: i32, nat: i32) -> i32 {
  let better = clamp(place, 1, 1 << 15u);
  return firstLeadingBit(better * better) * weigh(nat, PLACE_NATS);
}

fn listed(i: i32) -> i32 {
  return fieldOf(candidates + i * stride, CANDIDATE_LISTED);
}

// Returns how many winners are listed.
fn listWinners() -> i32 {
  for (var i = lane; i < count; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    setField(candidate, CANDIDATE_ARC, NONE);
    setField(candidate, CANDIDATE_PLACE, NONE);
    if fieldOf(candidate, CANDIDATE_SLOT) < 0 {
      continue;
    }
    let behind = bounded(best - fieldOf(candidate, CANDIDATE_TOTAL));
    if winnerOver(candidate) == candidate && behind <= fieldOf(node, PLAN_NODE_DEPTH) {
      let holder = candidates + atomicAdd(&tally, 1) * stride;
      setField(holder, CANDIDATE_LISTED, candidate);
      setField(holder, CANDIDATE_LISTED_TOTAL, fieldOf(candidate, CANDIDATE_TOTAL));
    }
  }
  return takeTally(0);
}

// Gives the winners that are kept their places, and returns how many they are.
fn rankWinners(winnerCount: i32) -> i32 {
  for (var i = lane; i < winnerCount; i += WORKGROUP_SIZE) {
    let winner = listed(i);
    let total = fieldOf(winner, CANDIDATE_TOTAL);
    var place = 0;
    var equals = 0;
    for (var other = 0; other < winnerCount; other++) {
      let otherTotal = fieldOf(candidates + other * stride, CANDIDATE_LISTED_TOTAL);
      place += i32(otherTotal > total);
      equals += i32(otherTotal == total);
    }
    // Ties are rare, and every winner equals itself.
    if equals > 1 {
      place = 0;
      for (var other = 0; other < winnerCount; other++) {
        place += i32(beats(listed(other), winner));
      }
    }
    let cost = bounded(best - fieldOf(winner, CANDIDATE_TOTAL)) + placeCost(place, fieldOf(plan, PLAN_NAT));
    if place < fieldOf(plan, PLAN_POPS) && cost <= fieldOf(node, PLAN_NODE_DEPTH) {
      setField(winner, CANDIDATE_PLACE, place);
      atomicAdd(&tally, 1);
    }
  }
  return takeTally(0);
}

fn handicapOf(first: i32, place: i32, nat: i32) -> i32 {
  let own = first + place * HYPOTHESIS_SIZE;
  let ownScore = fieldOf(own, HYPOTHESIS_SCORE);
  var behindLeftTwin = 0;
  var behindRightTwin = 0;
  for (var better = select(-1, min(place, TWINS_SOUGHT) - 1, STATE_SIZE > 0); better >= 0; better--) {
    let twin = first + better * HYPOTHESIS_SIZE;
    let loss = bounded(fieldOf(twin, HYPOTHESIS_SCORE) - ownScore);
    if fieldOf(twin, HYPOTHESIS_STATE) == fieldOf(own, HYPOTHESIS_STATE) {
      behindLeftTwin = loss;
    }
    if fieldOf(twin, HYPOTHESIS_STATE + 1) == fieldOf(own, HYPOTHESIS_STATE + 1) {
      behindRightTwin = loss;
    }
  }
  return bounded(best - ownScore) + placeCost(place, nat) +
    weigh(behindLeftTwin + behindRightTwin, TWIN_WEIGHT);
}

fn arcSize() -> i32 {
  return ARC_CHILDREN + fieldOf(node, PLAN_NODE_RANK);
}

// Returns the offset in the outcome of the first of so many arcs, or NONE.
fn reserveArcs(arcCount: i32) -> i32 {
  let counter = fieldOf(sentence, SENTENCE_COUNTERS) + COUNTER_OUTCOME;
  let room = fieldOf(sentence, SENTENCE_OUTCOME_ROOM) - OUTCOME_SIZE;
  let offset = allocate(counter, arcCount * arcSize(), room);
  return select(OUTCOME_SIZE + offset, NONE, offset == NONE);
}

fn addArc(offset: i32, candidate: i32, next: i32) {
  let arc = fieldOf(sentence, SENTENCE_OUTCOME) + offset;
  setField(arc, ARC_NEXT, next);
  setField(arc, ARC_EDGE, fieldOf(fieldOf(candidate, CANDIDATE_EDGE), PLAN_EDGE_FOREST_EDGE));
  setField(arc, ARC_RULE, fieldOf(candidate, CANDIDATE_RULE));
  setField(arc, ARC_RANK, fieldOf(candidate, CANDIDATE_RANK));
  setField(arc, ARC_SCORE, fieldOf(candidate, CANDIDATE_SCORE));
  for (var i = 0; i < fieldOf(candidate, CANDIDATE_RANK); i++) {
    let hypothesis = fieldOf(childAt(candidate, i), CHILD_HYPOTHESIS);
    setField(arc, ARC_CHILDREN + i, fieldOf(hypothesis, HYPOTHESIS_BEST_ARC));
  }
}

// Once no candidate needs to find its winner, a state's slot serves as the head of its list of arcs.
fn addOtherArcs(winnerCount: i32) {
  for (var i = lane; i < count; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    if fieldOf(candidate, CANDIDATE_SLOT) < 0 {
      continue;
    }
    let winner = winnerOver(candidate);
    if winner != candidate && fieldOf(winner, CANDIDATE_PLACE) != NONE {
      setField(candidate, CANDIDATE_ARC, atomicAdd(&tally, 1));
    }
  }
  let first = reserveArcs(takeTally(0));
  if first == NONE {
    return;
  }
  for (var i = lane; i < winnerCount; i += WORKGROUP_SIZE) {
    atomicStore(&atomics[winners + fieldOf(listed(i), CANDIDATE_SLOT)], NONE);
  }
  storageBarrier();
  for (var i = lane; i < count; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    if fieldOf(candidate, CANDIDATE_PLACE) == NONE && fieldOf(candidate, CANDIDATE_ARC) != NONE {
      let arc = first + fieldOf(candidate, CANDIDATE_ARC) * arcSize();
      addArc(arc, candidate, atomicExchange(&atomics[winners + fieldOf(candidate, CANDIDATE_SLOT)], arc));
    }
  }
  storageBarrier();
  for (var i = lane; i < winnerCount; i += WORKGROUP_SIZE) {
    let winner = listed(i);
    if fieldOf(winner, CANDIDATE_PLACE) != NONE {
      let others = atomicLoad(&atomics[winners + fieldOf(winner, CANDIDATE_SLOT)]);
      setField(fieldOf(sentence, SENTENCE_OUTCOME) + fieldOf(winner, CANDIDATE_ARC), ARC_NEXT, others);
    }
  }
}

// Gives the node so many hypotheses and returns the first, or NONE.
fn addHypotheses(hypothesisCount: i32) -> i32 {
  let size = hypothesisCount * HYPOTHESIS_SIZE;
  let counter = fieldOf(sentence, SENTENCE_COUNTERS) + COUNTER_HYPOTHESES;
  let offset = allocate(counter, size, fieldOf(sentence, SENTENCE_HYPOTHESIS_ROOM));
  if offset == NONE {
    return NONE;
  }
  let first = fieldOf(sentence, SENTENCE_HYPOTHESES) + offset;
  if lane == 0 {
    setField(node, PLAN_NODE_FIRST_HYPOTHESIS, first);
    setField(node, PLAN_NODE_END_HYPOTHESIS, first + size);
  }
  return first;
}

fn storeWinners() {
  let winnerCount = listWinners();
  if winnerCount > MAX_NODE_WINNERS {
    giveUp();
    return;
  }
  let kept = rankWinners(winnerCount);
  let first = addHypotheses(kept);
  let firstArc = reserveArcs(kept);
  if first == NONE || firstArc == NONE {
    return;
  }
  if lane == 0 {
    atomicAdd(&atomics[fieldOf(sentence, SENTENCE_COUNTERS) + COUNTER_CANDIDATES], count);
  }
  for (var i = lane; i < winnerCount; i += WORKGROUP_SIZE) {
    let winner = listed(i);
    let place = fieldOf(winner, CANDIDATE_PLACE);
    if place == NONE {
      continue;
    }
    let hypothesis = first + place * HYPOTHESIS_SIZE;
    let arc = firstArc + place * arcSize();
    addArc(arc, winner, NONE);
    setField(winner, CANDIDATE_ARC, arc);
    setField(hypothesis, HYPOTHESIS_BEST_ARC, arc);
    setField(hypothesis, HYPOTHESIS_SCORE, fieldOf(winner, CANDIDATE_TOTAL));
    for (var field = 0; field < STATE_SIZE; field++) {
      setField(hypothesis, HYPOTHESIS_STATE + field, fieldOf(winner, CANDIDATE_STATE + field));
    }
  }
  let keepsAllArcs = agreed(fieldOf(plan, PLAN_KEEPS_ALL_ARCS));
  for (var place = lane; place < kept; place += WORKGROUP_SIZE) {
    let handicap = handicapOf(first, place, fieldOf(plan, PLAN_NAT));
    setField(first + place * HYPOTHESIS_SIZE, HYPOTHESIS_HANDICAP, handicap);
  }
  if keepsAllArcs == 1 {
    addOtherArcs(winnerCount);
  }
}
