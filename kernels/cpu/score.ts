// Scores candidates by running their rules' programs. Most joins of fragments come up again, and are cached.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import {
  Candidate,
  Child,
  EMPTY_LEFT,
  FIRST_CHILD,
  FRAGMENT_SIZE,
  Hypothesis,
  Join,
  MAX_LM_SCORE,
  OPEN,
  RankedRule,
  ROOT,
  TARGET_END,
  TARGET_GAP,
} from "./layout";
import { grammar } from "./memories";
import { programCode, recordAt, ruleField } from "./model";
import { join } from "./ngrams";
import { childAt, Cube, emptyCache, get, hashPair, INT, set } from "./records";
import { lmCount, oneLmSize } from "./sizes";

const CACHED_JOINS: i32 = 1 << 13;

let joins: usize;

export function makeJoinCache(): void {
  joins = emptyCache(lmCount * CACHED_JOINS * Join.Size);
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
  const rule = get(candidate, Candidate.Rule);
  let step = recordAt(programCode, ruleField(rule, RankedRule.Program), 1), fit = 0;
  for (let lm = 0; lm < lmCount; lm++) {
    const firstBlock = lm * oneLmSize * INT;
    let out = candidate + firstBlock, previous: usize = 0, left = EMPTY_LEFT, right = ROOT;
    set(out, Candidate.State + oneLmSize - FRAGMENT_SIZE, EMPTY_LEFT);
    set(out, Candidate.State + oneLmSize - FRAGMENT_SIZE + 1, ROOT);
    for (let symbol = grammar(step); symbol != TARGET_END; symbol = grammar(step)) {
      let nextLeft = symbol, nextRight: i32, child: usize = 0;
      step += INT;
      if (symbol >= 0) {
        nextRight = grammar(step);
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
  set(candidate, Candidate.Score, ruleField(rule, RankedRule.Score) + fit);
}

/** Gives every waiting candidate its score and its language models' state. */
export function score(cube: Cube): void {
  const end = cube.candidates + cube.end, stride = cube.stride;
  for (let at = cube.candidates + cube.scored; at < end; at += stride) scoreCandidate(at);
}
