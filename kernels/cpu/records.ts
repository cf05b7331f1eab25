// Records in linear memory, addressed in bytes.
import { showMemory } from "./host";
import { Candidate, Child, FAR, Hypothesis } from "./layout";
import { stateSize } from "./sizes";

export const INT: i32 = 4, REAL: i32 = 8;

// @inline
export function hypothesisBytes(): usize {
  return (Hypothesis.State + stateSize) * INT;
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
export function getReal(record: usize, field: i32): f64 {
  return load<f64>(record + field * INT);
}

// @inline
export function setReal(record: usize, field: i32, value: f64): void {
  store<f64>(record + field * INT, value);
}

// @inline
export function realAt(array: usize, index: i32): f64 {
  return getReal(array, 2 * index);
}

// @inline
export function setRealAt(array: usize, index: i32, value: f64): void {
  setReal(array, 2 * index, value);
}

// @inline
/** Whether so many integers are equal. `count` is one of the sizes, so the branches are folded away. */
export function areEqual(a: usize, b: usize, count: i32): bool {
  if (count & 1 && get(a, count - 1) != get(b, count - 1)) return false;
  if (count & 2 && getWide(a, count & ~3) != getWide(b, count & ~3)) return false;
  for (let at = 0; at < (count & ~3) * INT; at += 16) {
    if (v128.any_true(v128.xor(v128.load(a + at), v128.load(b + at)))) return false;
  }
  return true;
}

// @inline
/** The same for copying, since `memory.copy` is a slow call in a shared memory. */
export function copyInts(to: usize, from: usize, count: i32): void {
  for (let at = 0; at < (count & ~3) * INT; at += 16) v128.store(to + at, v128.load(from + at));
  if (count & 2) setWide(to, count & ~3, getWide(from, count & ~3));
  if (count & 1) set(to, count - 1, get(from, count - 1));
}

// @inline
export function childAt(candidate: usize, child: i32): usize {
  return candidate + (Candidate.State + stateSize + child * Child.Size) * INT;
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
  const pages = memory.size();
  isAllocating = true;
  const block = old ? heap.realloc(old, bytes) : heap.alloc(bytes);
  isAllocating = false;
  if (memory.size() > pages) showMemory();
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
  /** Whether what the host's constraints add depends on the span too. */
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
