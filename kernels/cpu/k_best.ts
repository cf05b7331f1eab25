// Lazy k-best extraction (Huang and Chiang 2005, algorithm 3) from an outcome of either device. For a
// distinct list, every hypothesis drops the derivations that repeat one of its strings, so the list
// is full whenever it can be.
//
// Most derivations are such repeats, and a hypothesis may have to drop very many to find its next.
// So none looks below a floor, which is lowered only as the whole sentence's list needs it.
//
// `beginList` returns where to write a 64-bit score for each of `scoredEdges` edges of the forest. The list
// spoils its outcome. Then call `nextInList` until it returns 0 or the list is long enough.
// deno-lint-ignore-file verbatim-module-syntax -- AssemblyScript has no `import type`
import { Choice, merge, newChoice, withChoice } from "./choices";
import {
  allocate,
  areAlike,
  discard,
  forgetEntries,
  hashOf,
  newEntry,
  newLiteral,
  spell,
} from "./entries";
import { Arc, Entry, NONE, Outcome } from "./layout";
import { allocateBlock, get, getWide, hashPair, INT, set, setWide } from "./records";

/** The derivations of a hypothesis that are yet to be found. */
@unmanaged
export class Rest {
  queue: Choice | null;
}

/** A string that a list has had, in a hash chain. */
@unmanaged
export class Seen {
  rest!: Rest;
  entry: usize;
  next: Seen | null;
}

/** In place of a child: the whole sentence's list goes on with the entry's own next. */
const WHOLE: usize = -1;
/** In a best arc's `Next` once it has an entry. Its `Score` then leads to that entry. */
const MADE: i32 = -2;

let outcome: usize = 0, edgeScores: usize = 0, seen: usize = 0, seenMask: i32 = 0;
let isDistinct = false, whole: Rest | null = null;
let best: i64 = 0, floor: i64 = 0, nat: i64 = 0;

export function beginList(
  found: usize,
  scoredEdges: i32,
  count: i32,
  distinct: bool,
  natSize: i32,
): usize {
  heap.free(edgeScores);
  heap.free(seen);
  isDistinct = distinct && count > 1;
  seenMask = isDistinct ? (16 << (32 - clz(count))) - 1 : 0;
  memory.fill(seen = allocateBlock((seenMask + 1) * INT), 0, (seenMask + 1) * INT);
  whole = null;
  nat = natSize;
  forgetEntries();
  outcome = found;
  return edgeScores = scoredEdges > 0 ? allocateBlock(2 * scoredEdges * INT) : 0;
}

// @inline
/** The search knows an edge's own score only as a part of its offset, so the arc lacks it. */
function ownScore(arc: usize): i64 {
  const ofEdge: i64 = edgeScores ? getWide(edgeScores, 2 * get(arc, Arc.Edge)) : 0;
  return ofEdge + get(arc, Arc.Score);
}

// @inline
function scoreOf(entry: usize): i64 {
  return getWide(entry, Entry.Score);
}

// @inline
/** The best derivation of one child of an arc. */
function bestChild(arc: usize, child: i32): usize {
  const offset = get(arc, Arc.Children + child);
  return offset == NONE ? newLiteral(arc, child) : firstOf(outcome + offset * INT);
}

function corner(arc: usize): usize {
  const rank = get(arc, Arc.Rank), entry = newEntry(arc, rank, 0);
  let score = ownScore(arc);
  for (let i = 0; i < rank; i++) {
    const child = bestChild(arc, i);
    set(entry, Entry.Children + i, <i32> child);
    score += scoreOf(child);
  }
  setWide(entry, Entry.Score, score);
  return entry;
}

/** The head of the list of the hypothesis whose best arc this is. */
function firstOf(arc: usize): usize {
  if (get(arc, Arc.Next) == MADE) return get(arc, Arc.Score);
  const entry = corner(arc);
  set(entry, Entry.OtherArcs, get(arc, Arc.Next));
  set(arc, Arc.Next, MADE);
  set(arc, Arc.Score, <i32> entry);
  return entry;
}

function queueSuccessors(rest: Rest, from: usize): void {
  const rank = get(get(from, Entry.Arc), Arc.Rank);
  for (let i = get(from, Entry.Dimension); i < rank; i++) {
    const child = get(from, Entry.Children + i);
    if (get(child, Entry.Arc)) {
      rest.queue = withChoice(rest.queue, newChoice(scoreOf(from), from, i));
    }
  }
}

function newRest(): Rest {
  const rest = changetype<Rest>(allocate(offsetof<Rest>()));
  rest.queue = null;
  return rest;
}

function open(first: usize): Rest {
  const rest = newRest();
  for (let offset = get(first, Entry.OtherArcs); offset != NONE;) {
    const arc = outcome + offset * INT;
    let score = ownScore(arc);
    for (let i = 0; i < get(arc, Arc.Rank); i++) score += scoreOf(bestChild(arc, i));
    rest.queue = withChoice(rest.queue, newChoice(score, 0, arc));
    offset = get(arc, Arc.Next);
  }
  queueSuccessors(rest, first);
  isNew(rest, first);
  set(first, Entry.Rest, changetype<i32>(rest));
  return rest;
}

function isNew(rest: Rest, entry: usize): bool {
  spell(entry);
  if (!isDistinct) return true;
  const slot = hashPair(changetype<i32>(rest), hashOf(entry)) & seenMask;
  const first = changetype<Seen | null>(get(seen, slot));
  let earlier: Seen | null = first;
  while (earlier) {
    if (earlier.rest == rest && areAlike(earlier.entry, entry)) return false;
    earlier = earlier.next;
  }
  const added = changetype<Seen>(allocate(offsetof<Seen>()));
  added.rest = rest;
  added.entry = entry;
  added.next = first;
  set(seen, slot, changetype<i32>(added));
  return true;
}

/** The next in a list, or 0 if it is yet to be found and scores less than `least`. */
function after(last: usize, least: i64): usize {
  if (get(last, Entry.Next)) return get(last, Entry.Next);
  const rest = get(last, Entry.Rest) ? changetype<Rest>(get(last, Entry.Rest)) : open(last);
  for (let entry = pop(rest, least); entry; entry = pop(rest, least)) {
    queueSuccessors(rest, entry);
    if (isNew(rest, entry)) {
      set(entry, Entry.Rest, changetype<i32>(rest));
      set(last, Entry.Next, <i32> entry);
      return entry;
    }
    discard(entry);
  }
  return 0;
}

function replaced(from: usize, child: i32, next: usize, score: i64): usize {
  const arc = get(from, Entry.Arc), rank = get(arc, Arc.Rank), entry = newEntry(arc, rank, child);
  for (let i = 0; i < rank; i++) set(entry, Entry.Children + i, get(from, Entry.Children + i));
  set(entry, Entry.Children + child, <i32> next);
  setWide(entry, Entry.Score, score);
  return entry;
}

/** Takes the best derivation, or 0 if it scores less than `least`. */
function pop(rest: Rest, least: i64): usize {
  for (let top: Choice | null = rest.queue; top && top.score >= least; top = rest.queue) {
    rest.queue = merge(top.left, top.right);
    const from = top.from, child = top.arcOrChild, bound = top.score;
    if (!from) return rest == whole ? firstOf(child) : corner(child);
    const old: usize = child == WHOLE ? from : get(from, Entry.Children + <i32> child);
    const others = scoreOf(from) - scoreOf(old), next = after(old, least - others);
    if (next) {
      top.score = others + scoreOf(next);
      if (top.score == bound) {
        return child == WHOLE ? next : replaced(from, <i32> child, next, bound);
      }
    } else {
      const waiting = changetype<Rest>(get(old, Entry.Rest)).queue;
      if (!waiting) continue;
      top.score = others + waiting.score;
    }
    rest.queue = withChoice(rest.queue, top);
  }
  return 0;
}

/** The goals' lists are merged like the arcs of one hypothesis. */
function openWhole(): Rest {
  const rest = newRest(), first = get(outcome, Outcome.GoalArcs);
  for (let i = 0; i < get(outcome, Outcome.GoalArcCount); i++) {
    const arc = outcome + get(outcome, first + i) * INT;
    rest.queue = withChoice(rest.queue, newChoice(scoreOf(firstOf(arc)), 0, arc));
  }
  const top = rest.queue;
  floor = best = top ? top.score : 0;
  return rest;
}

/** A record of `Entry`, or 0 if there is no more. */
export function nextInList(): usize {
  if (!whole) whole = openWhole();
  const rest = whole!;
  for (let top: Choice | null = rest.queue; top; top = rest.queue) {
    if (top.score < floor) floor = top.score - ((best - top.score + nat) >> 2);
    const entry = pop(rest, floor);
    if (!entry) continue;
    rest.queue = withChoice(rest.queue, newChoice(scoreOf(entry), entry, WHOLE));
    if (isNew(rest, entry)) return entry;
  }
  return 0;
}
