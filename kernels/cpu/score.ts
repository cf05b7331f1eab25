// Scores candidates by running their rules' programs. The model lies outside this memory, where all
// threads share it, so rules and joins are fetched through two caches.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import { join, loadRule } from "./host";
import {
  CachedRule,
  Candidate,
  Child,
  EMPTY_LEFT,
  FIRST_CHILD,
  FRAGMENT_SIZE,
  Hypothesis,
  Join,
  MAX_LM_SCORE,
  OPEN,
  ROOT,
  TARGET_END,
  TARGET_GAP,
} from "./layout";
import {
  allocateBlock,
  childAt,
  Cube,
  emptyCache,
  get,
  hashPair,
  INT,
  lmCount,
  oneLmSize,
  set,
} from "./records";

const CACHED_RULES: i32 = 1 << 13, CACHED_JOINS: i32 = 1 << 13, PROGRAM_BYTES: i32 = 1 << 18;
const RULE_BYTES: i32 = CACHED_RULES * CachedRule.Size * INT;

let rules: usize, joins: usize, programs: usize;
/** After `makeRoomForRule`, one rule's program and target side fit here. */
export let programsEnd: usize;

export function setProgramsEnd(end: usize): void {
  programsEnd = end;
}

export function makeCaches(longestRule: i32): void {
  joins = emptyCache(lmCount() * CACHED_JOINS * Join.Size);
  rules = allocateBlock(RULE_BYTES);
  programs = allocateBlock(PROGRAM_BYTES + longestRule * INT);
  forgetRules();
}

function forgetRules(): void {
  memory.fill(rules, 0xff, RULE_BYTES);
  programsEnd = programs;
}

export function makeRoomForRule(): void {
  if (programsEnd > programs + PROGRAM_BYTES) forgetRules();
}

// @inline
/** A record of `CachedRule`, valid until the next call. */
export function findRule(rule: i32): usize {
  const record = rules + (rule & (CACHED_RULES - 1)) * CachedRule.Size * INT;
  if (get(record, CachedRule.Rule) != rule) {
    makeRoomForRule();
    programsEnd = loadRule(record, rule, programsEnd);
  }
  return record;
}

// @inline
function findJoin(lm: i32, left: i32, right: i32, beginning: i32): usize {
  const ending = select(~left, right, left & OPEN);
  const slot = lm * CACHED_JOINS + (hashPair(ending, beginning) & (CACHED_JOINS - 1));
  const record = joins + slot * Join.Size * INT;
  if (get(record, Join.Ending) != ending || get(record, Join.Beginning) != beginning) {
    set(record, Join.Ending, ending);
    set(record, Join.Beginning, beginning);
    join(record, lm, left, right, beginning);
  }
  return record;
}

// @inline
function scoreCandidate(candidate: usize): void {
  const rule = findRule(get(candidate, Candidate.Rule));
  let step: usize = get(rule, CachedRule.Program), fit = 0;
  for (let lm = 0; lm < lmCount(); lm++) {
    const firstBlock = lm * oneLmSize() * INT;
    let out = candidate + firstBlock, previous: usize = 0, left = EMPTY_LEFT, right = ROOT;
    set(out, Candidate.State + oneLmSize() - FRAGMENT_SIZE, EMPTY_LEFT);
    set(out, Candidate.State + oneLmSize() - FRAGMENT_SIZE + 1, ROOT);
    for (let symbol = get(step, 0); symbol != TARGET_END; symbol = get(step, 0)) {
      let nextLeft = symbol, nextRight: i32, child: usize = 0;
      step += INT;
      if (symbol >= 0) {
        nextRight = get(step, 0);
        step += INT;
      } else if (symbol == TARGET_GAP) {
        set(out, Candidate.State, left);
        set(out, Candidate.State + 1, right);
        out += FRAGMENT_SIZE * INT;
        left = EMPTY_LEFT;
        right = ROOT;
        continue;
      } else {
        const childBlock = FIRST_CHILD - symbol;
        child = childAt(candidate, childBlock >> 1);
        const block = get(child, Child.Hypothesis) + firstBlock +
          (childBlock & 1) * FRAGMENT_SIZE * INT;
        nextLeft = get(block, Hypothesis.State);
        nextRight = get(block, Hypothesis.State + 1);
      }
      if (left == EMPTY_LEFT) {
        left = nextLeft;
        right = nextRight;
      } else {
        const found = findJoin(lm, left, right, nextLeft), amount = get(found, Join.Correction);
        fit = min(max(fit + amount, -MAX_LM_SCORE), MAX_LM_SCORE);
        if (previous) set(previous, Child.Fit, get(previous, Child.Fit) + amount);
        if (child) set(child, Child.Fit, get(child, Child.Fit) + amount);
        left = select(get(found, Join.Left), left, left & OPEN);
        right = select(get(found, Join.Right), nextRight, nextLeft & OPEN);
      }
      previous = child;
    }
    step += INT;
    set(out, Candidate.State, left);
    set(out, Candidate.State + 1, right);
  }
  set(candidate, Candidate.Fit, fit);
  set(candidate, Candidate.Score, get(rule, CachedRule.Score) + fit);
}

/** Gives every waiting candidate its score and its language models' state. */
export function score(cube: Cube): void {
  const end = cube.candidates + cube.end, stride = cube.stride;
  for (let at = cube.candidates + cube.scored; at < end; at += stride) scoreCandidate(at);
}
