// Makes a finished node's winners its hypotheses, and writes their arcs. kernels/cpu/store.ts does the
// same, and explains the handicap. Here each winner finds its place by counting the better ones.

// The lists of winners lie in fields that the candidates no longer need: one in any order with the scores, and
// then one of those that are kept, by their places.
const CANDIDATE_LISTED = CANDIDATE_FIT;
const CANDIDATE_LISTED_SCORE = CANDIDATE_ROOM;
const CANDIDATE_PLACED = CANDIDATE_ARC;

fn placeCost(place: i32, nat: i32) -> i32 {
  let better = clamp(place, 1, 1 << 15u);
  return firstLeadingBit(better * better) * weigh(nat, PLACE_NATS);
}

fn inList(field: i32, i: i32) -> i32 {
  return sharedField(candidates + i * stride, field);
}

// Returns how many winners are listed.
fn listWinners() -> i32 {
  for (var i = lane; i < count; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    if sharedField(candidate, CANDIDATE_SLOT) >= 0 && winnerOver(candidate) == candidate &&
      !isTooPoor(sharedField(candidate, CANDIDATE_TOTAL)) {
      let holder = candidates + atomicAdd(&tally, 1) * stride;
      setShared(holder, CANDIDATE_LISTED, candidate);
      setShared(holder, CANDIDATE_LISTED_SCORE, finalScore(candidate));
    }
  }
  return takeTally(0);
}

// Puts the winners that are kept in their places, and returns how many they are.
fn rankWinners(winnerCount: i32) -> i32 {
  for (var i = lane; i < winnerCount; i += WORKGROUP_SIZE) {
    let winner = inList(CANDIDATE_LISTED, i);
    let own = finalScore(winner);
    var place = 0;
    var equals = 0;
    var most = own;
    for (var other = 0; other < winnerCount; other++) {
      let rival = inList(CANDIDATE_LISTED_SCORE, other);
      place += i32(rival > own);
      equals += i32(rival == own);
      most = max(most, rival);
    }
    // Ties are rare, and every winner equals itself.
    if equals > 1 {
      place = 0;
      for (var other = 0; other < winnerCount; other++) {
        place += i32(beats(inList(CANDIDATE_LISTED, other), winner));
      }
    }
    let cost = bounded(most - own) + placeCost(place, fieldOf(plan, PLAN_NAT));
    if place < fieldOf(plan, PLAN_POPS) && cost <= fieldOf(node, PLAN_NODE_DEPTH) {
      setShared(candidates + place * stride, CANDIDATE_PLACED, winner);
      atomicAdd(&tally, 1);
    }
  }
  return takeTally(0);
}

fn handicapOf(place: i32, nat: i32) -> i32 {
  let own = inList(CANDIDATE_PLACED, place);
  let ownScore = finalScore(own);
  var behindLeftTwin = 0;
  var behindRightTwin = 0;
  for (var better = select(-1, min(place, TWINS_SOUGHT) - 1, LM_SIZE > 0); better >= 0; better--) {
    let twin = inList(CANDIDATE_PLACED, better);
    let isLeftTwin = sharedField(twin, CANDIDATE_STATE) == sharedField(own, CANDIDATE_STATE);
    let isRightTwin = sharedField(twin, CANDIDATE_STATE + 1) == sharedField(own, CANDIDATE_STATE + 1);
    if (isLeftTwin || isRightTwin) && haveOneState(twin, own, LM_SIZE) {
      let loss = bounded(finalScore(twin) - ownScore);
      behindLeftTwin = select(behindLeftTwin, loss, isLeftTwin);
      behindRightTwin = select(behindRightTwin, loss, isRightTwin);
    }
  }
  return bounded(finalScore(inList(CANDIDATE_PLACED, 0)) - ownScore) + placeCost(place, nat) +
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
  setField(arc, ARC_EDGE, fieldOf(sharedField(candidate, CANDIDATE_EDGE), PLAN_EDGE_FOREST_EDGE));
  setField(arc, ARC_RULE, sharedField(candidate, CANDIDATE_RULE));
  setField(arc, ARC_RANK, sharedField(candidate, CANDIDATE_RANK));
  setField(arc, ARC_SCORE, sharedField(candidate, CANDIDATE_SCORE) + sharedField(candidate, CANDIDATE_EXTRA));
  for (var i = 0; i < sharedField(candidate, CANDIDATE_RANK); i++) {
    let hypothesis = sharedField(childAt(candidate, i), CHILD_HYPOTHESIS);
    setField(arc, ARC_CHILDREN + i, fieldOf(hypothesis, HYPOTHESIS_BEST_ARC));
  }
}

// A kept winner's slot, which no candidate needs any more to find it, becomes the head of the list of its other
// arcs. It holds a complement, so that it is below 0 and the slots of winners that are not kept are not.
const NO_OTHER_ARCS = ~0;

fn isOtherArc(candidate: i32) -> bool {
  let slot = sharedField(candidate, CANDIDATE_SLOT);
  return slot >= 0 && sharedField(winners, slot) < 0;
}

fn addOtherArcs(kept: i32) {
  for (var place = lane; place < kept; place += WORKGROUP_SIZE) {
    let winner = inList(CANDIDATE_PLACED, place);
    setShared(winners, sharedField(winner, CANDIDATE_SLOT), NO_OTHER_ARCS);
    setShared(winner, CANDIDATE_SLOT, ~sharedField(winner, CANDIDATE_SLOT));
  }
  storageBarrier();
  var own = 0;
  for (var i = lane; i < count; i += WORKGROUP_SIZE) {
    own += i32(isOtherArc(candidates + i * stride));
  }
  let before = atomicAdd(&tally, own);
  let first = reserveArcs(takeTally(0));
  var arc = first + before * arcSize();
  for (var i = lane; i < count && first != NONE; i += WORKGROUP_SIZE) {
    let candidate = candidates + i * stride;
    if isOtherArc(candidate) {
      let next = atomicExchange(&atomics[winners + sharedField(candidate, CANDIDATE_SLOT)], ~arc);
      addArc(arc, candidate, select(~next, NONE, next == NO_OTHER_ARCS));
      arc += arcSize();
    }
  }
  storageBarrier();
}

fn firstOtherArc(winner: i32) -> i32 {
  let slot = sharedField(winner, CANDIDATE_SLOT);
  if slot >= 0 || sharedField(winners, ~slot) == NO_OTHER_ARCS {
    return NONE;
  }
  return ~sharedField(winners, ~slot);
}

fn hypothesisAt(offset: i32) -> i32 {
  return fieldOf(sentence, SENTENCE_HYPOTHESES) + offset;
}

// Gives the node so many hypotheses and returns the offset of the first, or NONE.
fn addHypotheses(hypothesisCount: i32) -> i32 {
  let size = hypothesisCount * HYPOTHESIS_SIZE;
  let counter = fieldOf(sentence, SENTENCE_COUNTERS) + COUNTER_HYPOTHESES;
  let offset = allocate(counter, size, fieldOf(sentence, SENTENCE_HYPOTHESIS_ROOM));
  if offset == NONE {
    return NONE;
  }
  if lane == 0 {
    setField(node, PLAN_NODE_FIRST_HYPOTHESIS, hypothesisAt(offset));
    setField(node, PLAN_NODE_END_HYPOTHESIS, hypothesisAt(offset + size));
  }
  return offset;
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
  if ofFirstLane(fieldOf(plan, PLAN_KEEPS_ALL_ARCS)) == 1 {
    addOtherArcs(kept);
  }
  if lane == 0 {
    atomicAdd(&atomics[fieldOf(sentence, SENTENCE_COUNTERS) + COUNTER_CANDIDATES], count);
  }
  for (var place = lane; place < kept; place += WORKGROUP_SIZE) {
    let winner = inList(CANDIDATE_PLACED, place);
    let hypothesis = hypothesisAt(first + place * HYPOTHESIS_SIZE);
    let arc = firstArc + place * arcSize();
    addArc(arc, winner, firstOtherArc(winner));
    setField(hypothesis, HYPOTHESIS_BEST_ARC, arc);
    setField(hypothesis, HYPOTHESIS_SCORE, finalScore(winner));
    setField(hypothesis, HYPOTHESIS_HANDICAP, handicapOf(place, fieldOf(plan, PLAN_NAT)));
    for (var field = 0; field < STATE_SIZE; field++) {
      setField(hypothesis, HYPOTHESIS_STATE + field, sharedField(winner, CANDIDATE_STATE + field));
    }
  }
}
