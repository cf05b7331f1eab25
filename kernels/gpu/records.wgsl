// Records in the arena, addressed in integers, and how the lanes of a workgroup share a node.
// src/search/gpu/program.ts generates the constants, and src/search/gpu/tables.ts what reads the model.

@group(1) @binding(0) var<storage, read_write> arena: array<i32>;
@group(1) @binding(1) var<storage, read_write> atomics: array<atomic<i32>>;
@group(1) @binding(2) var<uniform> dispatch: array<vec4i, 2>;

var<workgroup> agreement: i32;
var<workgroup> tally: atomic<i32>;
var<private> lane: i32;

// The node in the course of its search. Every lane holds the same values.
var<private> sentence: i32;
var<private> plan: i32;
var<private> node: i32;
// Its candidates, of which those from `scored` to `count` wait for the scorer.
var<private> candidates: i32;
var<private> stride: i32;
var<private> scored: i32;
var<private> count: i32;
var<private> capacity: i32;
// The score from which the node's depth is measured.
var<private> best: i32;
// In `atomics`, an open-addressing table from a state to the offset of its best candidate, or NONE.
var<private> winners: i32;
var<private> slotCount: i32;

fn fieldOf(record: i32, field: i32) -> i32 {
  return arena[record + field];
}

fn setField(record: i32, field: i32, value: i32) {
  arena[record + field] = value;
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

// The first lane's value, once all lanes have come here and can see what the others wrote.
fn agreed(value: i32) -> i32 {
  if lane == 0 {
    agreement = value;
  }
  storageBarrier();
  return workgroupUniformLoad(&agreement);
}

// What the lanes have made of the tally. It starts again from `next`.
fn takeTally(next: i32) -> i32 {
  workgroupBarrier();
  var value = 0;
  if lane == 0 {
    value = atomicExchange(&tally, next);
  }
  return agreed(value);
}

// The host will search this sentence itself.
fn giveUp() {
  atomicStore(&atomics[fieldOf(sentence, SENTENCE_COUNTERS) + COUNTER_GAVE_UP], 1);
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
  return agreed(offset);
}

// llvmpipe lets an invocation's loops run 65,535 times in all, and then runs each only once, without
// a word. Every kernel ends with this, so that the host can discard the batch.
fn checkLoops() {
  var turns = 0;
  for (; turns < argument(DISPATCH_TEST_TURNS); turns++) {}
  if turns < argument(DISPATCH_TEST_TURNS) {
    atomicStore(&atomics[STATUS_LOOPS_WERE_CUT], 1);
  }
}
