// The records of the search, addressed in integers, and how the lanes of a workgroup share a node.
// src/search/gpu/program.ts generates the constants, and src/search/gpu/tables.ts what reads the model.
//
// On Vulkan one lane's plain write need never reach another (gfx-rs/wgpu#9221). So whatever the lanes share
// within a dispatch lies in `atomics`, and what they write to `arena` is read only by later dispatches.

@group(1) @binding(0) var<storage, read_write> arena: array<i32>;
@group(1) @binding(1) var<storage, read_write> atomics: array<atomic<i32>>;
@group(1) @binding(2) var<uniform> dispatch: array<vec4i, 2>;

// Metal may read a plain variable that one lane has set before the barrier between (gfx-rs/wgpu#4500).
var<workgroup> tally: atomic<i32>;
var<private> lane: i32;

// The node in the course of its search. Every lane holds the same values, but WGSL does not take a private
// variable for uniform. So whatever decides if a barrier is reached is passed along as a value.
var<private> sentence: i32;
var<private> plan: i32;
var<private> node: i32;
// Its candidates, of which those from `scored` to `count` wait for the scorer.
var<private> candidates: i32;
var<private> stride: i32;
var<private> scored: i32;
var<private> count: i32;
// The score from which the node's depth is measured.
var<private> best: i32;
// An open-addressing table from a state to the offset of its best candidate, or NONE.
var<private> winners: i32;
var<private> slotCount: i32;

fn fieldOf(record: i32, field: i32) -> i32 {
  return arena[record + field];
}

fn setField(record: i32, field: i32, value: i32) {
  arena[record + field] = value;
}

fn sharedField(record: i32, field: i32) -> i32 {
  return atomicLoad(&atomics[record + field]);
}

fn setShared(record: i32, field: i32, value: i32) {
  atomicStore(&atomics[record + field], value);
}

fn argument(field: i32) -> i32 {
  return dispatch[field >> 2u][field & 3];
}

fn childAt(candidate: i32, child: i32) -> i32 {
  return candidate + CANDIDATE_STATE + STATE_SIZE + child * CHILD_SIZE;
}

// A difference of scores as a small integer.
fn bounded(difference: i32) -> i32 {
  return clamp(difference, -FAR, FAR);
}

// Applies a coefficient of src/search/limits.ts.
fn weigh(value: i32, sixteenths: i32) -> i32 {
  return (value * sixteenths) >> 4u;
}

fn hashPair(first: i32, second: i32) -> u32 {
  let mixed = (u32(first) * 0x9e3779b1u) ^ (u32(second) * 0x85ebca6bu);
  return mixed ^ (mixed >> 15u);
}

// What the lanes have made of the tally, once all have come here and can see what the others wrote.
// It starts again from `next`.
fn takeTally(next: i32) -> i32 {
  storageBarrier();
  let value = workgroupUniformLoad(&tally);
  atomicStore(&tally, next);
  workgroupBarrier();
  return value;
}

// The first lane's value, as one that WGSL takes for uniform.
fn ofFirstLane(value: i32) -> i32 {
  atomicAdd(&tally, select(0, value, lane == 0));
  return takeTally(0);
}

// The host will search this sentence itself.
fn giveUp() {
  setShared(fieldOf(sentence, SENTENCE_COUNTERS), COUNTER_GAVE_UP, 1);
}

// A sum that would not fit is left to the host, whose scores have 64 bits.
fn addScore(total: i32, more: i32) -> i32 {
  let sum = total + more;
  if ((total ^ sum) & (more ^ sum)) < 0 {
    giveUp();
  }
  return sum;
}

// Takes `size` integers of a region for the workgroup, and returns their offset in it, or NONE.
fn allocate(counter: i32, size: i32, room: i32) -> i32 {
  var offset = 0;
  if lane == 0 {
    // The test before adding keeps a full region's counter from wrapping.
    offset = atomicLoad(&atomics[counter]);
    if offset <= room {
      offset = atomicAdd(&atomics[counter], size);
    }
    if offset > room - size {
      giveUp();
      offset = NONE;
    }
  }
  return ofFirstLane(offset);
}

// Every kernel ends with this, so that the host knows that all its workgroups ran to their end. llvmpipe lets an
// invocation's loops run 65,535 times in all, and then runs each only once, without a word.
fn endWorkgroup() {
  var turns = 0;
  for (; turns < argument(DISPATCH_TEST_TURNS); turns++) {}
  if turns < argument(DISPATCH_TEST_TURNS) {
    atomicStore(&atomics[STATUS_LOOPS_WERE_CUT], 1);
  }
  workgroupBarrier();
  if lane == 0 {
    atomicAdd(&atomics[STATUS_FINISHED_WORKGROUPS], 1);
  }
}
