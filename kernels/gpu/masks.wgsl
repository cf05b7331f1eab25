// Applies a constraint model of bit masks, as kernels/cpu/masks.ts does. src/model/constraints/masks.ts has its
// records. An end of a run has 64 bits, and is a vector of its low and its high half here.

struct Mask {
  low: vec4i,
  high: vec4i,
}

const CELLS = vec2i(-1, (1 << u32(CELL_BITS - 32)) - 1);
const ONE_RUN = vec2i(0, 1 << u32(ONE_RUN_BIT - 32));
const NO_RUN = vec2i(-1);

fn maskCode(offset: i32) -> i32 {
  return load(masksStart() + offset);
}

fn programOf(rule: i32) -> i32 {
  return maskCode(MASK_HEADER_PROGRAMS + ruleField(rule, RANKED_RULE_RULE));
}

fn stateOf(hypothesis: i32) -> i32 {
  return hypothesis + HYPOTHESIS_STATE + LM_SIZE;
}

fn stateOfChild(candidate: i32, child: i32) -> i32 {
  return stateOf(sharedField(childAt(candidate, child), CHILD_HYPOTHESIS));
}

fn storedPair(offset: i32) -> vec2i {
  return vec2i(maskCode(offset), maskCode(offset + 1));
}

fn pairOf(state: i32, field: i32) -> vec2i {
  return vec2i(fieldOf(state, field), fieldOf(state, field + 1));
}

fn setPair(state: i32, field: i32, pair: vec2i) {
  setShared(state, field, pair.x);
  setShared(state, field + 1, pair.y);
}

fn storedMask(offset: i32) -> Mask {
  var mask = Mask(vec4i(storedPair(offset), storedPair(offset + 2)), vec4i());
  if MASK_SIZE > 4 {
    mask.high = vec4i(storedPair(offset + 4), storedPair(offset + 6));
  }
  return mask;
}

fn maskOf(state: i32) -> Mask {
  var mask = Mask(vec4i(pairOf(state, 0), pairOf(state, 2)), vec4i());
  if MASK_SIZE > 4 {
    mask.high = vec4i(pairOf(state, 4), pairOf(state, 6));
  }
  return mask;
}

fn setMask(state: i32, mask: Mask) {
  setPair(state, 0, mask.low.xy);
  setPair(state, 2, mask.low.zw);
  if MASK_SIZE > 4 {
    setPair(state, 4, mask.high.xy);
    setPair(state, 6, mask.high.zw);
  }
}

fn unify(a: Mask, b: Mask) -> Mask {
  return Mask(a.low & b.low, a.high & b.high);
}

fn isEmpty(mask: Mask) -> bool {
  return all((mask.low | mask.high) == vec4i());
}

// The tuples that are like one of the mask's, but for the features that are forgotten.
fn projected(mask: Mask, projection: i32) -> Mask {
  if projection == 0 {
    return mask;
  }
  var result = Mask();
  for (var i = 0; i < maskCode(projection); i++) {
    let alike = storedMask(projection + 1 + i * MASK_SIZE);
    if !isEmpty(unify(mask, alike)) {
      result = Mask(result.low | alike.low, result.high | alike.high);
    }
  }
  return result;
}

// The cells that two ends share, or NO_RUN.
fn sharedCells(last: vec2i, first: vec2i) -> vec2i {
  let roles = (vec2i(last.y, first.y) >> vec2u(u32(CELL_BITS - 32))) & vec2i(7);
  let pair = 8 * roles.x + roles.y;
  if ((maskCode(MASK_HEADER_FOLLOWERS + (pair >> 5u)) >> u32(pair & 31)) & 1) == 0 {
    return NO_RUN;
  }
  return last & first & select(CELLS, storedPair(MASK_HEADER_BARE_CELLS), pair == 8 * PREPOSITION + ADJECTIVE);
}

fn clash(last: vec2i, first: vec2i) -> bool {
  return all(sharedCells(last, first) == vec2i());
}

// The ends of the block that a step names, in a child with this state.
fn endsInStep(own: i32, state: i32) -> i32 {
  return state + MASK_SIZE + select(0, BLOCK_ENDS_SIZE, (~own & SECOND_BLOCK) != 0);
}

fn setEnds(ends: i32, first: vec2i, last: vec2i) {
  setPair(ends, 0, first);
  setPair(ends, 2, last);
}

// Writes a candidate's ends, and returns its clashes. A clash cuts the run, so that it counts once.
fn joinEnds(candidate: i32, state: i32, firstStep: i32, stepCount: i32) -> i32 {
  var first = vec2i();
  var last = vec2i();
  var clashes = 0;
  var start = 0;
  var ends = state + MASK_SIZE;
  for (var i = 0; i < stepCount; i++) {
    let own = maskCode(firstStep + i);
    if own == GAP_STEP {
      setEnds(ends, first, last);
      ends += BLOCK_ENDS_SIZE;
      last = vec2i();
      start = i + 1;
      continue;
    }
    var nextFirst: vec2i;
    var nextLast: vec2i;
    if own < 0 {
      let child = endsInStep(own, stateOfChild(candidate, ~own & ~SECOND_BLOCK));
      nextFirst = pairOf(child, 0);
      nextLast = pairOf(child, 2);
    } else {
      nextFirst = storedPair(own);
      nextLast = storedPair(own + 2);
    }
    let cells = sharedCells(last, nextFirst);
    let isRun = any(cells != vec2i()) && any(cells != NO_RUN);
    clashes += i32(all(cells == vec2i()));
    if i == start {
      first = nextFirst;
    } else if isRun && (first.y & ONE_RUN.y) != 0 {
      first = (first & ~(CELLS | ONE_RUN)) | cells | (nextFirst & ONE_RUN);
    } else {
      first &= ~ONE_RUN;
    }
    last = select(nextLast, (nextLast & ~CELLS) | cells, isRun && (nextFirst.y & ONE_RUN.y) != 0);
  }
  setEnds(ends, first, last);
  if ENDS_SIZE > BLOCK_ENDS_SIZE && start == 0 {
    setEnds(ends + BLOCK_ENDS_SIZE, vec2i(), vec2i());
  }
  return clashes;
}

// Sets a candidate's state, and returns how many of its constraints fail.
fn applyMasks(candidate: i32) -> i32 {
  let program = programOf(sharedField(candidate, CANDIDATE_RULE));
  let state = candidate + CANDIDATE_STATE + LM_SIZE;
  var part = program + MASK_PROGRAM_SIZE;
  var failures = 0;
  var ofHead = storedMask(MASK_HEADER_EVERYTHING);
  for (var left = maskCode(program + MASK_PROGRAM_PART_COUNT); left > 0; left--) {
    let childCount = maskCode(part + MASK_PART_CHILD_COUNT);
    var mask = storedMask(maskCode(part + MASK_PART_CONSTANT));
    for (var i = 0; i < childCount; i++) {
      let child = maskOf(stateOfChild(candidate, maskCode(part + MASK_PART_CHILDREN + i)));
      mask = unify(mask, projected(child, maskCode(part + MASK_PART_OF_CHILDREN)));
    }
    if isEmpty(mask) {
      failures++;
    } else if maskCode(part + MASK_PART_OF_HEAD) != KEEPS_NOTHING {
      ofHead = projected(mask, maskCode(part + MASK_PART_OF_HEAD));
    }
    part += MASK_PART_CHILDREN + childCount;
  }
  setMask(state, ofHead);
  if ENDS_SIZE == 0 {
    return failures;
  }
  return max(failures, joinEnds(candidate, state, part, maskCode(program + MASK_PROGRAM_STEP_COUNT)));
}

// Sets a candidate's state, and returns what its constraints add to its score, or RULED_OUT.
fn applyConstraints(candidate: i32) -> i32 {
  var failures = applyMasks(candidate);
  if failures > 0 && fieldOf(plan, PLAN_IS_HARD) == 1 {
    return RULED_OUT;
  }
  var extra = 0;
  for (; failures > 0; failures--) {
    extra = addScore(extra, fieldOf(plan, PLAN_FAILURE_SCORE));
  }
  // An arc holds their sum.
  addScore(addScore(extra, sharedField(candidate, CANDIDATE_SCORE)), -1);
  return extra;
}

// False if a rule fails with this hypothesis as that child, whatever the others are.
fn masksAdmit(rule: i32, child: i32, hypothesis: i32) -> bool {
  let program = programOf(rule);
  let state = stateOf(hypothesis);
  var part = program + MASK_PROGRAM_SIZE;
  for (var left = maskCode(program + MASK_PROGRAM_PART_COUNT); left > 0; left--) {
    let childCount = maskCode(part + MASK_PART_CHILD_COUNT);
    var hasChild = false;
    for (var i = 0; i < childCount; i++) {
      hasChild |= maskCode(part + MASK_PART_CHILDREN + i) == child;
    }
    if hasChild {
      let mask = projected(maskOf(state), maskCode(part + MASK_PART_OF_CHILDREN));
      if isEmpty(unify(mask, storedMask(maskCode(part + MASK_PART_CONSTANT)))) {
        return false;
      }
    }
    part += MASK_PART_CHILDREN + childCount;
  }
  let stepCount = select(0, maskCode(program + MASK_PROGRAM_STEP_COUNT), ENDS_SIZE > 0);
  for (var i = 0; i < stepCount; i++) {
    let own = maskCode(part + i);
    if (~own & ~SECOND_BLOCK) != child {
      continue;
    }
    let ends = endsInStep(own, state);
    let before = select(NONE, maskCode(part + i - 1), i > 0);
    let next = select(NONE, maskCode(part + min(i + 1, stepCount - 1)), i + 1 < stepCount);
    if before >= 0 && clash(storedPair(before + 2), pairOf(ends, 0)) {
      return false;
    }
    if next >= 0 && clash(pairOf(ends, 2), storedPair(next)) {
      return false;
    }
  }
  return true;
}
