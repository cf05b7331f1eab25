// Searches the cubes of one node in sweeps. kernels/cpu/cube.ts has the same steps, and explains them.
// Here a sweep first counts its steps, and then each lane notes its own.

// How many candidates are in the table of winners, which is new after a move.
var<private> entered: i32;

// Makes room for `needed` candidates in all. It may move them. False if there is no room.
fn reserve(needed: i32, capacity: ptr<function, i32>) -> bool {
  if needed <= *capacity {
    return true;
  }
  // More would overrun llvmpipe's loops, and keep a real driver's watchdog waiting.
  if needed > MAX_NODE_CANDIDATES {
    giveUp();
    return false;
  }
  *capacity = select(2 * needed, 6 * needed + 8, *capacity == 0);
  slotCount = 2i << firstLeadingBit(u32(*capacity));
  let size = slotCount + *capacity * stride;
  let offset = allocate(argument(DISPATCH_COUNTER), size, argument(DISPATCH_SCRATCH_SIZE));
  if offset == NONE {
    return false;
  }
  winners = argument(DISPATCH_SCRATCH) + offset;
  for (var slot = lane; slot < slotCount; slot += WORKGROUP_SIZE) {
    setShared(winners, slot, NONE);
  }
  for (var i = lane; i < count * stride; i += WORKGROUP_SIZE) {
    setShared(winners + slotCount, i, sharedField(candidates, i));
  }
  candidates = winners + slotCount;
  entered = 0;
  return true;
}

fn tailOf(edge: i32, child: i32) -> i32 {
  return plan + fieldOf(edge, PLAN_EDGE_TAILS + child);
}

fn addCorner(edge: i32) {
  let rank = fieldOf(edge, PLAN_EDGE_RANK);
  // Hard constraints may have left a tail nothing.
  for (var i = 0; MASK_SIZE > 0 && i < rank; i++) {
    if fieldOf(tailOf(edge, i), PLAN_NODE_FIRST_HYPOTHESIS) == fieldOf(tailOf(edge, i), PLAN_NODE_END_HYPOTHESIS) {
      return;
    }
  }
  let candidate = candidates + atomicAdd(&tally, 1) * stride;
  for (var i = 0; i < rank; i++) {
    setShared(childAt(candidate, i), CHILD_HYPOTHESIS, fieldOf(tailOf(edge, i), PLAN_NODE_FIRST_HYPOTHESIS));
    setShared(childAt(candidate, i), CHILD_FIT, 0);
  }
  setShared(candidate, CANDIDATE_EDGE, edge);
  setShared(candidate, CANDIDATE_RULE, fieldOf(edge, PLAN_EDGE_FIRST_RULE));
  setShared(candidate, CANDIDATE_RANK, rank);
}

// Lanes take very different numbers of steps. So a step is first only noted, in two fields that its
// candidate does not need yet, and all lanes then share the copying.
const CANDIDATE_ORIGIN = CANDIDATE_SLOT;
const CANDIDATE_VALUE = CANDIDATE_ARC;

fn noteStep(place: i32, origin: i32, value: i32) {
  setShared(candidates + place * stride, CANDIDATE_ORIGIN, origin);
  setShared(candidates + place * stride, CANDIDATE_VALUE, value);
}

// Makes a noted step a copy of its origin, with its own value in one field.
fn addStep(step: i32, field: i32) {
  let origin = sharedField(step, CANDIDATE_ORIGIN);
  let rank = sharedField(origin, CANDIDATE_RANK);
  setShared(step, CANDIDATE_EDGE, sharedField(origin, CANDIDATE_EDGE));
  setShared(step, CANDIDATE_RULE, sharedField(origin, CANDIDATE_RULE));
  setShared(step, CANDIDATE_RANK, rank);
  for (var i = 0; i < rank; i++) {
    setShared(childAt(step, i), CHILD_HYPOTHESIS, sharedField(childAt(origin, i), CHILD_HYPOTHESIS));
    setShared(childAt(step, i), CHILD_FIT, 0);
  }
  setShared(step, field, sharedField(step, CANDIDATE_VALUE));
}

// What is left of the budget for a candidate's edge, and for having lost to one of its state.
fn roomAt(origin: i32, budget: i32) -> i32 {
  var defeat = 0;
  if sharedField(origin, CANDIDATE_SLOT) >= 0 {
    defeat = bounded(finalScore(winnerOver(origin)) - finalScore(origin));
  }
  return budget - fieldOf(sharedField(origin, CANDIDATE_EDGE), PLAN_EDGE_STEP_COST) - weigh(defeat, DEFEAT_WEIGHT);
}

fn ruleRoom(origin: i32, budget: i32, nat: i32) -> i32 {
  let behind = bounded(best - sharedField(origin, CANDIDATE_TOTAL));
  let fit = bounded(sharedField(origin, CANDIDATE_FIT));
  let certainty = select(0, weigh(nat, CHILDLESS_NATS), sharedField(origin, CANDIDATE_RANK) == 0);
  return roomAt(origin, budget) - weigh(behind, RULE_LAG_WEIGHT) - weigh(fit, FIT_WEIGHT) - certainty;
}

fn childRoom(origin: i32, child: i32, budget: i32, nat: i32) -> i32 {
  let rank = sharedField(origin, CANDIDATE_RANK);
  if child >= rank {
    return -1;
  }
  let behind = bounded(best - sharedField(origin, CANDIDATE_TOTAL));
  let fit = bounded(sharedField(childAt(origin, child), CHILD_FIT)) -
    weigh(bounded(sharedField(origin, CANDIDATE_FIT)), FIT_WEIGHT);
  var isWinner = sharedField(origin, CANDIDATE_SLOT) == FAILED;
  if sharedField(origin, CANDIDATE_SLOT) >= 0 {
    isWinner = winnerOver(origin) == origin;
  }
  return roomAt(origin, budget) - weigh(behind, CHILD_LAG_WEIGHT) - fit -
    weigh(nat, i32(!isWinner) * LOSER_NATS + i32(rank > 1) * SIBLING_NATS);
}

// From counting to noting, a candidate's room is kept in the high half of its total, which the GPU has no use for.
const CANDIDATE_ROOM = CANDIDATE_TOTAL + 1;

// These two return how many steps fit the room, and note them from `place` on unless it is NONE.
fn stepRule(origin: i32, place: i32) -> i32 {
  let room = sharedField(origin, CANDIDATE_ROOM);
  let first = sharedField(origin, CANDIDATE_RULE);
  let ruleScore = sharedField(origin, CANDIDATE_SCORE) - sharedField(origin, CANDIDATE_FIT);
  let end = fieldOf(sharedField(origin, CANDIDATE_EDGE), PLAN_EDGE_END_RULE);
  var steps = 0;
  for (var rule = first + 1; rule < end; rule++) {
    if bounded(ruleScore - ruleField(rule, RANKED_RULE_SCORE)) > room {
      break;
    }
    if place != NONE {
      noteStep(place + steps, origin, rule);
    }
    steps++;
  }
  return steps;
}

fn stepChild(origin: i32, child: i32, place: i32) -> i32 {
  let room = sharedField(origin, CANDIDATE_ROOM);
  let first = sharedField(childAt(origin, child), CHILD_HYPOTHESIS);
  let end = fieldOf(tailOf(sharedField(origin, CANDIDATE_EDGE), child), PLAN_NODE_END_HYPOTHESIS);
  let bestScore = fieldOf(first, HYPOTHESIS_SCORE);
  let hasFailed = MASK_SIZE > 0 && sharedField(origin, CANDIDATE_SLOT) == FAILED;
  var steps = 0;
  for (var next = first + HYPOTHESIS_SIZE; next < end; next += HYPOTHESIS_SIZE) {
    if bounded(bestScore - fieldOf(next, HYPOTHESIS_SCORE)) > room {
      break;
    }
    if fieldOf(next, HYPOTHESIS_HANDICAP) > room ||
      (hasFailed && !masksAdmit(sharedField(origin, CANDIDATE_RULE), child, next)) {
      continue;
    }
    if place != NONE {
      noteStep(place + steps, origin, next);
    }
    steps++;
  }
  return steps;
}

fn stepsOfLane(sweep: i32, place: i32) -> i32 {
  var steps = 0;
  // The sweep is tested outside the loops, since a software adapter runs both sides of a branch.
  for (var i = lane; i < scored && sweep == RULE_SWEEP; i += WORKGROUP_SIZE) {
    steps += stepRule(candidates + i * stride, select(place + steps, NONE, place == NONE));
  }
  for (var i = lane; i < scored && sweep != RULE_SWEEP; i += WORKGROUP_SIZE) {
    let origin = candidates + i * stride;
    if sharedField(origin, CANDIDATE_ROOM) >= 0 {
      steps += stepChild(origin, sweep, select(place + steps, NONE, place == NONE));
    }
  }
  return steps;
}

// Adds steps from so many candidates. Returns how many, or NONE if there is no room for them.
fn sweepAlong(sweep: i32, origins: i32, sweepSize: i32, capacity: ptr<function, i32>) -> i32 {
  let nat = fieldOf(plan, PLAN_NAT);
  var budget = fieldOf(plan, PLAN_STEP_BUDGET);
  var place = 0;
  var steps = 0;
  loop {
    for (var i = lane; i < scored && sweep == RULE_SWEEP; i += WORKGROUP_SIZE) {
      let origin = candidates + i * stride;
      setShared(origin, CANDIDATE_ROOM, ruleRoom(origin, budget, nat));
    }
    for (var i = lane; i < scored && sweep != RULE_SWEEP; i += WORKGROUP_SIZE) {
      let origin = candidates + i * stride;
      setShared(origin, CANDIDATE_ROOM, childRoom(origin, sweep, budget, nat));
    }
    place = scored + atomicAdd(&tally, stepsOfLane(sweep, NONE));
    steps = takeTally(0);
    if steps <= sweepSize {
      break;
    }
    budget -= abs(budget) / BUDGET_DIVISOR + nat;
  }
  if steps == 0 {
    return 0;
  }
  if !reserve(origins + steps, capacity) {
    return NONE;
  }
  storageBarrier();
  stepsOfLane(sweep, place);
  count += steps;
  storageBarrier();
  let field = select(childAt(0, sweep) + CHILD_HYPOTHESIS, CANDIDATE_RULE, sweep == RULE_SWEEP);
  for (var i = scored + lane; i < count; i += WORKGROUP_SIZE) {
    addStep(candidates + i * stride, field);
  }
  return steps;
}

// Scores the corners, and sweeps along one dimension after another. False if there is no room.
fn searchCubes(edgeCount: i32) -> bool {
  let rank = ofFirstLane(fieldOf(node, PLAN_NODE_RANK));
  let sweepSize = ofFirstLane(fieldOf(plan, PLAN_SWEEP_SIZE));
  var capacity = 0;
  best = LEAST_SCORE;
  stride = childAt(0, rank);
  if !reserve(edgeCount, &capacity) {
    return false;
  }
  for (var i = lane; i < edgeCount; i += WORKGROUP_SIZE) {
    addCorner(plan + fieldOf(node, PLAN_NODE_EDGES) + i * (PLAN_EDGE_TAILS + rank));
  }
  var waiting = takeTally(0);
  var origins = 0;
  count = waiting;
  for (var sweep = RULE_SWEEP; sweep <= rank && waiting != NONE; sweep++) {
    if waiting > 0 {
      score();
      absorb(entered);
      entered = count;
      origins += waiting;
    }
    if sweep < rank {
      waiting = sweepAlong(sweep, origins, sweepSize, &capacity);
    }
  }
  return waiting != NONE;
}
