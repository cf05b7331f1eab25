// Records in linear memory, addressed in bytes, and the sizes that depend on the model.
import { Candidate, Child, FAR, Hypothesis } from "./layout";

export const INT: i32 = 4;

export let lmCount: i32;
/** Integers of state for one language model, for all of them, and with the constraints'. */
export let oneLmSize: i32, lmSize: i32, stateSize: i32;
/** In bytes. */
export let childrenOffset: usize, hypothesisBytes: usize;

export function setSizes(models: i32, oneModelSize: i32, wholeSize: i32): void {
  lmCount = models;
  oneLmSize = oneModelSize;
  lmSize = models * oneModelSize;
  stateSize = wholeSize;
  childrenOffset = (Candidate.State + stateSize) * INT;
  hypothesisBytes = (Hypothesis.State + stateSize) * INT;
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
  return candidate + childrenOffset + child * Child.Size * INT;
}

/** A difference of scores as a small integer. */

// @inline
export function bounded(difference: i64): i32 {
  return <i32> min<i64>(max<i64>(difference, -FAR), FAR);
}

// @inline
export function hashPair(first: i32, second: i32): u32 {
  const mixed = (<u32> first * 0x9e3779b1) ^ (<u32> second * 0x85ebca6b);
  return mixed ^ (mixed >> 15);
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
  slotCapacity: i32;
}
