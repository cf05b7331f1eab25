// Records in linear memory, addressed in bytes, and the sizes that depend on the model.
//
// The kernel is compiled three times. With a FIXED_STATE_SIZE those sizes are constants, for the
// usual models: one language model, one target block, and one constraint model or, if IS_PLAIN, none.
import { Candidate, Child, FAR, FIXED_STATE_SIZE, FRAGMENT_SIZE, Hypothesis } from "./layout";

export const INT: i32 = 4;

let anyLmCount: i32, anyOneLmSize: i32, anyStateSize: i32;

export function setSizes(models: i32, oneModelSize: i32, wholeSize: i32): void {
  anyLmCount = models;
  anyOneLmSize = oneModelSize;
  anyStateSize = wholeSize;
}

// @inline
export function lmCount(): i32 {
  return FIXED_STATE_SIZE ? 1 : anyLmCount;
}

// @inline
/** Integers of state for one language model. */
export function oneLmSize(): i32 {
  return FIXED_STATE_SIZE ? FRAGMENT_SIZE : anyOneLmSize;
}

// @inline
export function lmSize(): i32 {
  return lmCount() * oneLmSize();
}

// @inline
/** With the constraints' part. */
export function stateSize(): i32 {
  return FIXED_STATE_SIZE ? FIXED_STATE_SIZE : anyStateSize;
}

// @inline
export function hypothesisBytes(): usize {
  return (Hypothesis.State + stateSize()) * INT;
}

// @inline
export function get(record: usize, field: i32): i32 {
  return load<i32>(record + field * INT);
}

// @inline
export function set(record: usize, field: i32, value: i32): void {
  store<i32>(record + field * INT, value);
}

// @inline
export function getWide(record: usize, field: i32): i64 {
  return load<i64>(record + field * INT);
}

// @inline
export function setWide(record: usize, field: i32, value: i64): void {
  store<i64>(record + field * INT, value);
}

// @inline
export function childAt(candidate: usize, child: i32): usize {
  return candidate + (Candidate.State + stateSize() + child * Child.Size) * INT;
}

// @inline
/** A difference of scores as a small integer. */
export function bounded(difference: i64): i32 {
  return <i32> min<i64>(max<i64>(difference, -FAR), FAR);
}

// @inline
/** Applies a coefficient of src/search/limits.ts. */
export function weigh(value: i32, sixteenths: i32): i32 {
  return (value * sixteenths) >> 4;
}

// @inline
export function hashPair(first: i32, second: i32): u32 {
  const mixed = (<u32> first * 0x9e3779b1) ^ (<u32> second * 0x85ebca6b);
  return mixed ^ (mixed >> 15);
}

/** Tells the host whether a trap came from a lack of memory, since the allocator has no other way. */
export let isAllocating = false;

/** Every block comes from here. With `old`, it is that one in a new size, and may have moved. */
export function allocateBlock(bytes: usize, old: usize = 0): usize {
  isAllocating = true;
  const block = old ? heap.realloc(old, bytes) : heap.alloc(bytes);
  isAllocating = false;
  return block;
}

/** Every key in it is -1. */
export function emptyCache(integers: i32): usize {
  const cache = allocateBlock(integers * INT);
  memory.fill(cache, 0xff, integers * INT);
  return cache;
}

/** A sentence in the course of its search. */
@unmanaged
export class Search {
  plan: usize;
  outcome: usize;
  /** In integers. */
  outcomeCapacity: i32;
  /** The host's name for its constraints, or 0 if it has none. */
  constraints: i32;
  isHard: bool;
  /** Whether what they add depends on the span too. */
  hasClauses: bool;
}

/** A node in the course of its search. Its arrays are kept for the next. */
@unmanaged
export class Cube {
  search!: Search;
  node: usize;
  sweep: i32;
  /** The score from which the node's depth is measured. */
  best: i64;
  /** Its candidates, of which those from `scored` to `end` wait for a scorer; all in bytes. */
  candidates: usize;
  stride: usize;
  scored: usize;
  end: usize;
  capacity: usize;
  /** An open-addressing table from a state to the offset of its best candidate, or NONE. */
  winners: usize;
  slotCount: i32;
  /** A list of the slots that are not NONE. */
  usedSlots: usize;
  usedCount: i32;
}
