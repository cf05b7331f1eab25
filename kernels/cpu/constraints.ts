// Asks the host what the constraints make of a candidate. With one constraint model, most answers
// are known already: they depend only on the rule's program and its children's states.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import { constrain, programOf } from "./host";
import {
  Answer,
  Candidate,
  Child,
  FIXED_STATE_SIZE,
  FRAGMENT_SIZE,
  Hypothesis,
  NO_PROGRAM,
  RULED_OUT,
  UNCONSTRAINED,
} from "./layout";
import { childAt, emptyCache, get, hashPair, INT, Search, set } from "./records";

const REMEMBERS: bool = FIXED_STATE_SIZE == FRAGMENT_SIZE + 1;
const CACHED_PROGRAMS: i32 = 1 << 13, CACHED_ANSWERS: i32 = 1 << 12, KEYED_CHILDREN: i32 = 3;
const STATE: i32 = Candidate.State + FRAGMENT_SIZE;

/** Pairs of a ranked rule and its program, and records of `Answer`. */
let programs: usize, answers: usize;

export function makeConstraintCaches(): void {
  if (!REMEMBERS) return;
  programs = emptyCache(2 * CACHED_PROGRAMS);
  answers = emptyCache(Answer.Size * CACHED_ANSWERS);
}

// @inline
function stateOfChild(candidate: usize, child: i32): i32 {
  if (child >= get(candidate, Candidate.Rank)) return UNCONSTRAINED;
  return get(get(childAt(candidate, child), Child.Hypothesis), Hypothesis.State + FRAGMENT_SIZE);
}

// @inline
function recall(search: Search, candidate: usize): i32 {
  const rule = get(candidate, Candidate.Rule);
  const pair = programs + (rule & (CACHED_PROGRAMS - 1)) * 2 * INT;
  if (get(pair, 0) != rule) {
    set(pair, 0, rule);
    set(pair, 1, programOf(search.constraints, rule));
  }
  if (get(pair, 1) == NO_PROGRAM) {
    set(candidate, STATE, UNCONSTRAINED);
    return 0;
  }
  if (get(candidate, Candidate.Rank) > KEYED_CHILDREN) {
    return constrain(search.constraints, candidate);
  }
  const key = 2 * get(pair, 1) + i32(search.isHard);
  const a = stateOfChild(candidate, 0),
    b = stateOfChild(candidate, 1),
    c = stateOfChild(candidate, 2);
  const slot = hashPair(hashPair(key, a), hashPair(b, c)) & (CACHED_ANSWERS - 1);
  const answer = answers + slot * Answer.Size * INT;
  if (
    (get(answer, Answer.Key) ^ key) | (get(answer, Answer.Children) ^ a) |
    (get(answer, Answer.Children + 1) ^ b) | (get(answer, Answer.Children + 2) ^ c)
  ) {
    set(answer, Answer.Extra, constrain(search.constraints, candidate));
    set(answer, Answer.State, get(candidate, STATE));
    set(answer, Answer.Key, key);
    set(answer, Answer.Children, a);
    set(answer, Answer.Children + 1, b);
    set(answer, Answer.Children + 2, c);
  }
  set(candidate, STATE, get(answer, Answer.State));
  return get(answer, Answer.Extra);
}

/** Sets a candidate's constraint states, and returns what they add to its score, or RULED_OUT. */
export function applyConstraints(search: Search, candidate: usize): i32 {
  const extra = REMEMBERS && !search.hasClauses
    ? recall(search, candidate)
    : constrain(search.constraints, candidate);
  if (extra == RULED_OUT) return extra;
  // An arc holds their sum in 32 bits.
  const own = <i64> get(candidate, Candidate.Score);
  return <i32> (min<i64>(max<i64>(own + extra, -i32.MAX_VALUE), i32.MAX_VALUE) - own);
}
