// Applies a constraint model of bit masks; src/model/constraints/masks.ts has its records. Its state is
// a mask of one vector or two, and then the two ends of each target block if adjacent words are checked.
import {
  ADJECTIVE,
  BLOCK_ENDS_SIZE,
  Candidate,
  CELL_BITS,
  Child,
  GAP_STEP,
  Hypothesis,
  KEEPS_NOTHING,
  MaskHeader,
  MaskPart,
  MaskProgram,
  NONE,
  ONE_RUN_BIT,
  PREPOSITION,
  RankedRule,
  SECOND_BLOCK,
} from "./layout";
import { masks, masksVector, masksWide } from "./memories";
import { ruleField } from "./model";
import { childAt, get, getWide, INT, setWide } from "./records";
import { endsSize, lmSize, maskSize } from "./sizes";

const CELLS: u64 = (<u64> 1 << CELL_BITS) - 1, ONE_RUN: u64 = <u64> 1 << ONE_RUN_BIT;

/** A second mask, since a function gives only one value. */
const projected = memory.data(32, 16);

// @inline
function at(offset: i32): u64 {
  return <u64> <u32> offset * INT;
}

// @inline
function programOf(rule: i32): i32 {
  return masks(at(MaskHeader.Programs + ruleField(rule, RankedRule.Rule)));
}

// @inline
function stateOf(hypothesis: usize): usize {
  return hypothesis + (Hypothesis.State + lmSize) * INT;
}

// @inline
function highAt(offset: i32): v128 {
  return maskSize > 4 ? masksVector(at(offset + 4)) : i32x4.splat(0);
}

// @inline
function highOf(mask: usize): v128 {
  return maskSize > 4 ? v128.load(mask, 16) : i32x4.splat(0);
}

// @inline
function write(mask: usize, low: v128, high: v128): void {
  v128.store(mask, low);
  if (maskSize > 4) v128.store(mask, high, 16);
}

/** Writes the tuples that are like one of the mask's, but for the features that are forgotten. */
function project(to: usize, mask: usize, projection: i32): usize {
  const low = v128.load(mask), high = highOf(mask);
  let newLow = i32x4.splat(0), newHigh = newLow;
  for (let left = masks(at(projection++)); left > 0; left--, projection += maskSize) {
    const classLow = masksVector(at(projection)), classHigh = highAt(projection);
    if (!v128.any_true(v128.or(v128.and(low, classLow), v128.and(high, classHigh)))) continue;
    newLow = v128.or(newLow, classLow);
    newHigh = v128.or(newHigh, classHigh);
  }
  write(to, newLow, newHigh);
  return to;
}

// @inline
/** The cells that two ends share, or all ones if they are not of one run. */
function sharedCells(last: u64, first: u64): u64 {
  const pair = 8 * (<i32> (last >> CELL_BITS) & 7) + (<i32> (first >> CELL_BITS) & 7);
  if (!((<u64> masksWide(at(MaskHeader.Followers)) >> pair) & 1)) return -1;
  return last & first &
    (pair == 8 * PREPOSITION + ADJECTIVE ? <u64> masksWide(at(MaskHeader.BareCells)) : CELLS);
}

// @inline
function childOf(candidate: usize, child: i32): usize {
  return stateOf(get(childAt(candidate, child), Child.Hypothesis));
}

// @inline
function hasTwoBlocks(): bool {
  return endsSize > BLOCK_ENDS_SIZE;
}

// @inline
function childInStep(step: i32): i32 {
  return hasTwoBlocks() ? ~step & ~SECOND_BLOCK : ~step;
}

// @inline
/** The address of the ends of the block that a step names, in a child with this state. */
function endsInStep(step: i32, state: usize): usize {
  return state + (maskSize + (hasTwoBlocks() && ~step & SECOND_BLOCK ? BLOCK_ENDS_SIZE : 0)) * INT;
}

// @inline
function writeEnds(ends: usize, first: u64, last: u64): void {
  setWide(ends, 0, first);
  setWide(ends, 2, last);
}

// @inline
/** Writes a candidate's ends, and returns its clashes. A clash cuts the run, so that it counts once. */
function joinEnds(candidate: usize, state: usize, step: i32, count: i32): i32 {
  let first: u64 = 0, last: u64 = 0, clashes = 0, start = 0, ends = state + maskSize * INT;
  if (hasTwoBlocks()) writeEnds(ends + BLOCK_ENDS_SIZE * INT, 0, 0);
  for (let i = 0; i < count; i++) {
    const own = masks(at(step + i));
    if (hasTwoBlocks() && own == GAP_STEP) {
      writeEnds(ends, first, last);
      ends += BLOCK_ENDS_SIZE * INT;
      last = 0;
      start = i + 1;
      continue;
    }
    const child = own < 0 ? endsInStep(own, childOf(candidate, childInStep(own))) : 0;
    const nextFirst: u64 = own < 0 ? getWide(child, 0) : masksWide(at(own));
    const nextLast: u64 = own < 0 ? getWide(child, 2) : masksWide(at(own + 2));
    const cells = sharedCells(last, nextFirst), isRun = cells != 0 && cells != -1;
    clashes += i32(cells == 0);
    if (i == start) first = nextFirst;
    else if (isRun && first & ONE_RUN) {
      first = (first & ~(CELLS | ONE_RUN)) | cells | (nextFirst & ONE_RUN);
    } else first &= ~ONE_RUN;
    last = isRun && nextFirst & ONE_RUN ? (nextLast & ~CELLS) | cells : nextLast;
  }
  writeEnds(ends, first, last);
  return clashes;
}

/** Sets a candidate's state, and returns how many of its constraints fail. A chain that fails says nothing upwards. */
export function applyMasks(candidate: usize): i32 {
  const program = programOf(get(candidate, Candidate.Rule)),
    state = candidate + (Candidate.State + lmSize) * INT;
  let part = program + MaskProgram.Size, failures = 0;
  write(state, masksVector(at(MaskHeader.Everything)), highAt(MaskHeader.Everything));
  for (let left = masks(at(program + MaskProgram.PartCount)); left > 0; left--) {
    const constant = masks(at(part + MaskPart.Constant)),
      ofChildren = masks(at(part + MaskPart.OfChildren));
    const ofHead = masks(at(part + MaskPart.OfHead)),
      end = part + MaskPart.Children + masks(at(part + MaskPart.ChildCount));
    let low = masksVector(at(constant)), high = highAt(constant);
    for (part += MaskPart.Children; part < end; part++) {
      let mask = childOf(candidate, masks(at(part)));
      if (ofChildren) mask = project(projected, mask, ofChildren);
      low = v128.and(low, v128.load(mask));
      high = v128.and(high, highOf(mask));
    }
    if (!v128.any_true(v128.or(low, high))) failures++;
    else if (ofHead != KEEPS_NOTHING) {
      write(state, low, high);
      if (ofHead) project(state, state, ofHead);
    }
  }
  // Both checks often see the same mistake.
  return endsSize
    ? max(failures, joinEnds(candidate, state, part, masks(at(program + MaskProgram.StepCount))))
    : failures;
}

/** False if a rule fails with this hypothesis as that child, whatever the others are. */
export function masksAdmit(rule: i32, child: i32, hypothesis: usize): bool {
  const program = programOf(rule), state = stateOf(hypothesis);
  let part = program + MaskProgram.Size;
  for (let left = masks(at(program + MaskProgram.PartCount)); left > 0; left--) {
    const constant = masks(at(part + MaskPart.Constant)),
      ofChildren = masks(at(part + MaskPart.OfChildren));
    const end = part + MaskPart.Children + masks(at(part + MaskPart.ChildCount));
    for (part += MaskPart.Children; part < end; part++) {
      if (masks(at(part)) != child) continue;
      const mask = ofChildren ? project(projected, state, ofChildren) : state;
      const low = v128.and(masksVector(at(constant)), v128.load(mask));
      if (!v128.any_true(v128.or(low, v128.and(highAt(constant), highOf(mask))))) return false;
    }
  }
  for (
    let i = 0, count = endsSize ? masks(at(program + MaskProgram.StepCount)) : 0;
    i < count;
    i++
  ) {
    const own = masks(at(part + i));
    if (childInStep(own) != child) continue;
    const ends = endsInStep(own, state);
    const before = i > 0 ? masks(at(part + i - 1)) : NONE,
      next = i + 1 < count ? masks(at(part + i + 1)) : NONE;
    if (before >= 0 && sharedCells(masksWide(at(before + 2)), getWide(ends, 0)) == 0) return false;
    if (next >= 0 && sharedCells(getWide(ends, 2), masksWide(at(next))) == 0) return false;
  }
  return true;
}
