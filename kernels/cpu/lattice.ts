// The input, where it is a lattice. src/search/parse/word_graph.ts lays it out.
import { allocateBlock, get, INT } from "./records";
import { Transition } from "./layout";

export let isLattice = false;
/** The transitions that the match in progress has read. */
export let taken: usize, takenCount: i32;
let transitions: usize = 0, firstTransitions: usize, distances: usize, limits: usize;
let positions: i32;

/**
 * Makes the next sentence a lattice. Returns where to write its transitions, and after them, by
 * position: its first transition, its distance to each position, and its limit in each table.
 */
export function reserveLattice(transitionCount: i32, length: i32, tableCount: i32): usize {
  const records = transitionCount * Transition.Size;
  positions = length + 1;
  transitions = allocateBlock(
    (records + positions * (positions + tableCount + 2)) * INT,
    transitions,
  );
  firstTransitions = transitions + records * INT;
  distances = firstTransitions + positions * INT;
  limits = distances + positions * positions * INT;
  taken = limits + tableCount * positions * INT;
  isLattice = true;
  return transitions;
}

export function endLattice(): void {
  isLattice = false;
}

// @inline
export function transitionAt(transition: i32): usize {
  return transitions + transition * (Transition.Size * INT);
}

// @inline
export function firstTransition(position: i32): i32 {
  return get(firstTransitions, position);
}

// @inline
/** The fewest words between two positions. */
export function distance(from: i32, to: i32): i32 {
  return get(distances, from * positions + to);
}

// @inline
/** No rule of the table reaches further from this start. */
export function limitFrom(start: i32, table: i32): i32 {
  return get(limits, table * positions + start);
}

// @inline
export function take(transition: i32): void {
  store<i32>(taken + takenCount++ * INT, transition);
}

// @inline
export function putBack(): void {
  takenCount--;
}
