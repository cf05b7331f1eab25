// Searches the cubes of one node in sweeps. kernels/cpu/cube.ts has the same steps, and explains them.
// Here a sweep first counts its steps, and then each lane notes its own.

// How many candidates are in the table of winners, which is new after a move.
var<private> entered: i32;

// Makes room for `needed` candidates in all. It may move them. False if there is no room.
fn reserve(needed: i32) -> bool {
  if needed <= capacity {
    return true;
  }
  // More would overrun llvmpipe's loops, and keep a real driver's watchdog waiting.
  if needed > MAX_NODE_CANDIDATES {
    giveUp();
    return false;
  }
  capacity = select(2 * needed, 6 * needed + 8, capacity == 0);
  let offset = allocate(argument(DISPATCH_COUNTER), capacity * stride, argument(DISPATCH_SCRATCH_SIZE));
  if offset == NONE {
    return false;
  }
  let moved = argument(DISPATCH_SCRATCH) + offset;
  for (var i = lane; i < count * stride; i += WORKGROUP_SIZE) {
    arena[moved + i] = arena[candidates + i];
  }
  candidates = moved;
  // The tables lie like the candidates, at a smaller scale.
  winners = argument(DISPATCH_TABLES) + offset / INTS_PER_SLOT;
  slotCount = 2i << firstLeadingBit(u32(capacity));
  for (var slot = lane; slot < slotCount; slot += WORKGROUP_SIZE) {
    atomicStore(&atomics[winners + slot], NONE);
  }
  entered = 0;
  return true;
}

fn tailOf(edge: i32, child: i32) -> i32 {
  return plan + fieldOf(edge, PLAN_EDGE_TAILS + child);
}

fn addCorner(candidate: i32, edge: i32) {
  let rank = fieldOf(edge, PLAN_EDGE_RANK);
  for (var i = 0; i < rank; i++) {
    setField(childAt(candidate, i), CHILD_HYPOTHESIS, fieldOf(tailOf(edge, i), PLAN_NODE_FIRST_HYPOTHESIS));
    setField(childAt(candidate, i), CHILD_FIT, 0);
  }
  setField(candidate, CANDIDATE_EDGE, edge);
  setField(candidate, CANDIDATE_RULE, fieldOf(edge, PLAN_EDGE_FIRST_RULE));
  setField(candidate, CANDIDATE_RANK, rank);
}

// Lanes take very different numbers of steps. So a step is first only noted, in two fields that its
// candidate does not need yet, and all lanes then share the copying.
const CANDIDATE_ORIGIN = CANDIDATE_SLOT;
const CANDIDATE_VALUE = CANDIDATE_ARC;

fn noteStep(place: i32, origin: i32, value: i32) {
  setField(candidates + place * stride, CANDIDATE_ORIGIN, origin);
  setField(candidates + place * stride, CANDIDATE_VALUE, value);
}

// Makes a noted step a copy of its origin, with its own value in one field.
fn addStep(step: i32, field: i32) {
  let origin = fieldOf(step, CANDIDATE_ORIGIN);
  let rank = fieldOf(origin, CANDIDATE_RANK);
  setField(step, CANDIDATE_EDGE, fieldOf(origin, CANDIDATE_EDGE));
  setField(step, CANDIDATE_RULE, fieldOf(origin, CANDIDATE_RULE));
  setField(step, CANDIDATE_RANK, rank);
  for (var i = 0; i < rank; i++) {
    setField(childAt(step, i), CHILD_HYPOTHESIS, fieldOf(childAt(origin, i), CHILD_HYPOTHESIS));
    setField(childAt(step, i), CHILD_FIT, 0);
  }
  setField(step, field, fieldOf(step, CANDIDATE_VALUE));
}

// What is left of the budget for a candidate's edge, and for having lost to one of its state.
fn roomAt(origin: i32, budget: i32) -> i32 {
  var defeat = 0;
  if fieldOf(origin, CANDIDATE_SLOT) >= 0 {
    defeat = bounded(fieldOf(winnerOver(origin), CANDIDATE_TOTAL) - fieldOf(origin, CANDIDATE_TOTAL));
  }
  return budget - fieldOf(fieldOf(origin, CANDIDATE_EDGE), PLAN_EDGE_STEP_COST) - weigh(defeat, DEFEAT_WEIGHT);
}

fn ruleRoom(origin: i32, budget: i32, nat: i32) -> i32 {
  let behind = bounded(best - fieldOf(origin, CANDIDATE_TOTAL));
  let fit = bounded(fieldOf(origin, CANDIDATE_FIT));
  let certainty = select(0, weigh(nat, CHILDLESS_NATS), fieldOf(origin, CANDIDATE_RANK) == 0);
  return roomAt(origin, budget) - weigh(behind, RULE_LAG_WEIGHT) - weigh(fit, FIT_WEIGHT) - certainty;
}

fn childRoom(origin: i32, child: i32, budget: i32, nat: i32) -> i32 {
  let rank = fieldOf(origin, CANDIDATE_RANK);
  if child >= rank {
    return -1;
  }
  let behind = bounded(best - fieldOf(origin, CANDIDATE_TOTAL));
  let fit = bounded(fieldOf(childAt(origin, child), CHILD_FIT)) -
    weigh(bounded(fieldOf(origin, CANDIDATE_FIT)), FIT_WEIGHT);
  var isWinner = false;
  if fieldOf(origin, CANDIDATE_SLOT) >= 0 {
    isWinner = winnerOver(origin) == origin;
  }
  return roomAt(origin, budget) - weigh(behind, CHILD_LAG_WEIGHT) - fit -
    weigh(nat, i32(!isWinner) * LOSER_NATS + i32(rank > 1) * SIBLING_NATS);
}

// A candidate's room is kept in a field that only constraints use, from counting to noting.
const CANDIDATE_ROOM = CANDIDATE_EXTRA;

// These two return how many steps fit the room, and note them from `place` on unless it is NONE.
fn stepRule(origin: i32, place: i32) -> i32 {
  let room = fieldOf(origin, CANDIDATE_ROOM);
  let first = fieldOf(origin, CANDIDATE_RULE);
  let ruleScore = fieldOf(origin, CANDIDATE_SCORE) - fieldOf(origin, CANDIDATE_FIT);
  let end = fieldOf(fieldOf(origin, CANDIDATE_EDGE), PLAN_EDGE_END_RULE);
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
  let room = fieldOf(origin, CANDIDATE_ROOM);
  let first = fieldOf(childAt(origin, child), CHILD_HYPOTHESIS);
  let end = fieldOf(tailOf(fieldOf(origin, CANDIDATE_EDGE), child), PLAN_NODE_END_HYPOTHESIS);
  let bestScore = fieldOf(first, HYPOTHESIS_SCORE);
  var steps = 0;
  for (var next = first + HYPOTHESIS_SIZE; next < end; next += HYPOTHESIS_SIZE) {
    if bounded(bestScore - fieldOf(next, HYPOTHESIS_SCORE)) > room {
      break;
    }
    if fieldOf(next, HYPOTHESIS_HANDICAP) > room {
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
    if fieldOf(origin, CANDIDATE_ROOM) >= 0 {
      steps += stepChild(origin, sweep, select(place + steps, NONE, place == NONE));
    }
  }
  return steps;
}

// False if there is no room for the steps.
fn sweepAlong(sweep: i32) -> bool {
  let nat = fieldOf(plan, PLAN_NAT);
  var budget = fieldOf(plan, PLAN_STEP_BUDGET);
  var place = 0;
  var steps = 0;
  loop {
    for (var i = lane; i < scored && sweep == RULE_SWEEP; i += WORKGROUP_SIZE) {
      let origin = candidates + i * stride;
      setField(origin, CANDIDATE_ROOM, ruleRoom(origin, budget, nat));
    }
    for (var i = lane; i < scored && sweep != RULE_SWEEP; i += WORKGROUP_SIZE) {
      let origin = candidates + i * stride;
      setField(origin, CANDIDATE_ROOM, childRoom(origin, sweep, budget, nat));
    }
    place = scored + atomicAdd(&tally, stepsOfLane(sweep, NONE));
    steps = takeTally(0);
    if steps <= agreed(fieldOf(plan, PLAN_SWEEP_SIZE)) {
      break;
    }
    budget -= abs(budget) / BUDGET_DIVISOR + nat;
  }
  if steps == 0 {
    return true;
  }
  if !reserve(scored + steps) {
    return false;
  }
  storageBarrier();
  stepsOfLane(sweep, place);
  count += steps;
  storageBarrier();
  let field = select(childAt(0, sweep) + CHILD_HYPOTHESIS, CANDIDATE_RULE, sweep == RULE_SWEEP);
  for (var i = scored + lane; i < count; i += WORKGROUP_SIZE) {
    addStep(candidates + i * stride, field);
  }
  return true;
}

fn open() -> bool {
  let rank = fieldOf(node, PLAN_NODE_RANK);
  let edgeCount = agreed(fieldOf(node, PLAN_NODE_EDGE_COUNT));
  best = -0x7fffffff;
  stride = childAt(0, rank);
  if !reserve(edgeCount) {
    return false;
  }
  let first = plan + fieldOf(node, PLAN_NODE_EDGES);
  for (var i = lane; i < edgeCount; i += WORKGROUP_SIZE) {
    addCorner(candidates + i * stride, first + i * (PLAN_EDGE_TAILS + rank));
  }
  count = edgeCount;
  return true;
}

// Takes in the scored candidates, and sweeps along one dimension after another.
fn searchCubes() -> bool {
  let rank = agreed(fieldOf(node, PLAN_NODE_RANK));
  for (var sweep = RULE_SWEEP; sweep <= rank; sweep++) {
    if count > scored {
      score();
      absorb(entered);
      entered = count;
    }
    if sweep < rank && !sweepAlong(sweep) {
      return false;
    }
  }
  return true;
}
