// The search of many sentences, as kernels/cpu/search.ts has it for one. src/search/gpu/batch.ts lays them
// out, and dispatches `searchNode` for each stage, with a workgroup for each node; then `finish`.

fn hasGivenUp() -> i32 {
  return sharedField(fieldOf(sentence, SENTENCE_COUNTERS), COUNTER_GAVE_UP);
}

fn addLiteral() {
  let offset = addHypotheses(1);
  if offset == NONE || lane > 0 {
    return;
  }
  let hypothesis = hypothesisAt(offset);
  setField(hypothesis, HYPOTHESIS_SCORE, 0);
  setField(hypothesis, HYPOTHESIS_BEST_ARC, NONE);
  for (var i = 0; i < STATE_SIZE; i++) {
    setField(hypothesis, HYPOTHESIS_STATE + i, fieldOf(plan + fieldOf(node, PLAN_NODE_EDGES), i));
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn searchNode(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
  let task = argument(DISPATCH_FIRST) + i32(group.x) * TASK_SIZE;
  lane = i32(index);
  sentence = fieldOf(task, TASK_SENTENCE);
  node = fieldOf(task, TASK_NODE);
  plan = fieldOf(sentence, SENTENCE_PLAN);
  let edgeCount = ofFirstLane(select(fieldOf(node, PLAN_NODE_EDGE_COUNT), NONE, hasGivenUp() == 1));
  if edgeCount == 0 {
    addLiteral();
  } else if edgeCount > 0 && searchCubes(edgeCount) {
    storeWinners();
  }
  endWorkgroup();
}

// The outcome that is being finished: its address, its length so far, and the room for it.
var<private> result: i32;
var<private> resultLength: i32;
var<private> resultRoom: i32;

// Appends integers to it and returns the offset of the first. Without room, they overwrite its start.
fn extend(size: i32) -> i32 {
  if resultLength + size > resultRoom {
    giveUp();
    return 0;
  }
  resultLength += size;
  return resultLength - size;
}

// Lists the goals' arcs.
fn listGoalArcs() {
  let first = resultLength;
  for (var i = 0; i < fieldOf(plan, PLAN_GOAL_COUNT); i++) {
    let goal = plan + fieldOf(plan, fieldOf(plan, PLAN_GOALS) + i);
    let last = fieldOf(goal, PLAN_NODE_END_HYPOTHESIS);
    for (var at = fieldOf(goal, PLAN_NODE_FIRST_HYPOTHESIS); at < last; at += HYPOTHESIS_SIZE) {
      setField(result, extend(1), fieldOf(at, HYPOTHESIS_BEST_ARC));
      if fieldOf(plan, PLAN_KEEPS_ALL_ARCS) == 0 {
        break;
      }
    }
  }
  setField(result, OUTCOME_GOAL_ARCS, first);
  setField(result, OUTCOME_GOAL_ARC_COUNT, resultLength - first);
}

// Copies the arc that a field of the result refers to in `arcs`, and makes it refer to the copy.
fn copyArc(arcs: i32, field: i32) {
  let arc = arcs + fieldOf(result, field);
  let size = ARC_CHILDREN + fieldOf(arc, ARC_RANK);
  let copy = extend(size);
  for (var i = 0; i < size && copy > 0; i++) {
    setField(result, copy + i, fieldOf(arc, i));
  }
  setField(result, field, copy);
}

fn copyDerivations(arcs: i32) {
  let firstCopy = resultLength;
  for (var field = OUTCOME_SIZE; field < firstCopy && hasGivenUp() == 0; field++) {
    copyArc(arcs, field);
  }
  for (var copy = firstCopy; copy < resultLength && hasGivenUp() == 0;) {
    let end = copy + ARC_CHILDREN + fieldOf(result, copy + ARC_RANK);
    for (var field = copy + ARC_CHILDREN; field < end; field++) {
      if fieldOf(result, field) != NONE {
        copyArc(arcs, field);
      }
    }
    copy = end;
  }
}

// With one invocation for each sentence. If only the best derivations are wanted, it copies their
// arcs to a result of their own, so that the others need not be read back.
@compute @workgroup_size(1)
fn finish(@builtin(workgroup_id) group: vec3u) {
  sentence = argument(DISPATCH_FIRST) + i32(group.x) * SENTENCE_SIZE;
  plan = fieldOf(sentence, SENTENCE_PLAN);
  if hasGivenUp() == 0 {
    let counters = fieldOf(sentence, SENTENCE_COUNTERS);
    let keepsAllArcs = fieldOf(plan, PLAN_KEEPS_ALL_ARCS) == 1;
    result = fieldOf(sentence, SENTENCE_RESULT);
    resultRoom = fieldOf(sentence, SENTENCE_RESULT_ROOM);
    resultLength = OUTCOME_SIZE + select(0, sharedField(counters, COUNTER_OUTCOME), keepsAllArcs);
    listGoalArcs();
    if !keepsAllArcs {
      copyDerivations(fieldOf(sentence, SENTENCE_OUTCOME));
    }
    setField(result, OUTCOME_LENGTH, resultLength);
    setField(result, OUTCOME_CANDIDATES, sharedField(counters, COUNTER_CANDIDATES));
    setShared(counters, COUNTER_RESULT_LENGTH, resultLength);
  }
  endWorkgroup();
}
