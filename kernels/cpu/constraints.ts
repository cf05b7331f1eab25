// What the constraints make of a candidate. A model without masks is the host's to evaluate. Most of its
// answers are known already: they depend only on the rule's programs and its children's states.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import { admits, constrain, programOf } from "./host";
import {
  Answer,
  AnswerPart,
  Candidate,
  Child,
  Hypothesis,
  NO_PROGRAM,
  Plan,
  RULED_OUT,
  UNCONSTRAINED,
} from "./layout";
import { applyMasks, masksAdmit } from "./masks";
import { childAt, emptyCache, get, hashPair, INT, Search, set } from "./records";
import { hostModels, maskSize, stateSize } from "./sizes";

const CACHED_PROGRAMS: i32 = 1 << 14, CACHED_ANSWERS: i32 = 1 << 15;
const KEYED_CHILDREN: i32 = AnswerPart.State - AnswerPart.Children;

/** A ranked rule followed by its program in each model, and records of `Answer`. */
let programs: usize, answers: usize;

// @inline
function answerSize(): i32 {
  return Answer.Parts + hostModels * AnswerPart.Size;
}

export function makeConstraintCaches(): void {
  if (hostModels == 0) return;
  programs = emptyCache((1 + hostModels) * CACHED_PROGRAMS);
  answers = emptyCache(answerSize() * CACHED_ANSWERS);
}

// @inline
function stateOfChild(candidate: usize, child: i32, model: i32): i32 {
  if (child >= get(candidate, Candidate.Rank)) return UNCONSTRAINED;
  return get(
    get(childAt(candidate, child), Child.Hypothesis),
    Hypothesis.State + stateSize - hostModels + model,
  );
}

// @inline
/** Returns the address of the rule's first program. */
function findPrograms(rule: i32): usize {
  const record = programs + (rule & (CACHED_PROGRAMS - 1)) * (1 + hostModels) * INT;
  if (get(record, 0) != rule) {
    set(record, 0, rule);
    for (let m = 0; m < hostModels; m++) {
      set(record, 1 + m, programOf(rule, m));
    }
  }
  return record + INT;
}

// @inline
/** Writes a key into a record, and returns 0 if it was there already. */
function replace(record: usize, field: i32, key: i32): i32 {
  const difference = get(record, field) ^ key;
  set(record, field, key);
  return difference;
}

// @inline
function recall(search: Search, candidate: usize): i32 {
  const own = findPrograms(get(candidate, Candidate.Rule));
  const firstState = Candidate.State + stateSize - hostModels;
  let hash = 0, isFree = true;
  for (let m = 0; m < hostModels; m++) {
    set(candidate, firstState + m, UNCONSTRAINED);
    if (get(own, m) == NO_PROGRAM) continue;
    isFree = false;
    hash = hashPair(hash, get(own, m));
    for (let i = 0; i < KEYED_CHILDREN; i++) hash = hashPair(hash, stateOfChild(candidate, i, m));
  }
  if (isFree) return 0;
  if (get(candidate, Candidate.Rank) > KEYED_CHILDREN) {
    return constrain(candidate);
  }
  const answer = answers + (hash & (CACHED_ANSWERS - 1)) * answerSize() * INT;
  let isNew = replace(answer, Answer.IsHard, get(search.plan, Plan.IsHard));
  for (let m = 0; m < hostModels; m++) {
    const part = Answer.Parts + m * AnswerPart.Size, hasProgram = get(own, m) != NO_PROGRAM;
    isNew |= replace(answer, part + AnswerPart.Program, get(own, m));
    for (let i = 0; hasProgram && i < KEYED_CHILDREN; i++) {
      isNew |= replace(answer, part + AnswerPart.Children + i, stateOfChild(candidate, i, m));
    }
  }
  if (isNew) set(answer, Answer.Extra, constrain(candidate));
  for (let m = 0; m < hostModels; m++) {
    const state = Answer.Parts + m * AnswerPart.Size + AnswerPart.State;
    if (isNew) set(answer, state, get(candidate, firstState + m));
    else set(candidate, firstState + m, get(answer, state));
  }
  return get(answer, Answer.Extra);
}

// @inline
/** Sets a candidate's constraint states, and returns what they add to its score, or RULED_OUT. */
export function applyConstraints(search: Search, candidate: usize): i32 {
  const failures = maskSize ? applyMasks(candidate) : 0;
  if (failures && get(search.plan, Plan.IsHard)) return RULED_OUT;
  if (!failures && !hostModels) return 0;
  const ofHost = !hostModels
    ? 0
    : search.hasClauses
    ? constrain(candidate)
    : recall(search, candidate);
  if (ofHost == RULED_OUT) return ofHost;
  const extra = <i64> failures * get(search.plan, Plan.FailureScore) + ofHost;
  // An arc holds their sum in 32 bits.
  const own = <i64> get(candidate, Candidate.Score);
  return <i32> (min<i64>(max<i64>(own + extra, -i32.MAX_VALUE), i32.MAX_VALUE) - own);
}

// @inline
/** False if a rule fails with this hypothesis as that child, whatever the others are. */
export function mayTake(rule: i32, child: i32, hypothesis: usize): bool {
  return (!maskSize || masksAdmit(rule, child, hypothesis)) &&
    (!hostModels || admits(rule, child, hypothesis));
}
