// The queue of a k-best list: a skew heap of the ways in which it may go on.
import { allocate } from "./entries";
import { Arc } from "./layout";
import { get } from "./records";

/**
 * An arc with the best of each child, or an entry with one child replaced by its next. While that is
 * yet to be found, the score is only a bound.
 */
@unmanaged
export class Choice {
  score: i64;
  /** 0 for an arc. */
  from: usize;
  arcOrChild: usize;
  age: u32;
  left: Choice | null;
  right: Choice | null;
}

let clock: u32 = 0;

export function newChoice(score: i64, from: usize, arcOrChild: usize): Choice {
  const choice = changetype<Choice>(allocate(offsetof<Choice>()));
  choice.score = score;
  choice.from = from;
  choice.arcOrChild = arcOrChild;
  choice.age = clock++;
  return choice;
}

/** Arcs come first, and tie as in the search, never by where they lie. Then the older one wins. */
function winsTie(a: Choice, b: Choice): bool {
  if (a.from && b.from) return <i32> (a.age - b.age) < 0;
  if (a.from || b.from) return !a.from;
  const first = a.arcOrChild, second = b.arcOrChild;
  let order = get(first, Arc.Edge) - get(second, Arc.Edge);
  if (order == 0) order = get(first, Arc.Rule) - get(second, Arc.Rule);
  for (let i = 0; order == 0 && i < get(first, Arc.Rank); i++) {
    order = get(first, Arc.Children + i) - get(second, Arc.Children + i);
  }
  return order < 0;
}

// @inline
function comesFirst(a: Choice, b: Choice): bool {
  return a.score == b.score ? winsTie(a, b) : a.score > b.score;
}

export function merge(a: Choice | null, b: Choice | null): Choice | null {
  if (!a) return b;
  if (!b) return a;
  const top = comesFirst(a, b) ? a : b;
  let parent = top, other = top == a ? b : a;
  for (let right: Choice | null = top.right; right; right = parent.right) {
    const isRightFirst = comesFirst(right, other), child = isRightFirst ? right : other;
    if (!isRightFirst) other = right;
    parent.right = parent.left;
    parent.left = child;
    parent = child;
  }
  parent.right = parent.left;
  parent.left = other;
  return top;
}

// @inline
export function withChoice(queue: Choice | null, choice: Choice): Choice | null {
  choice.left = choice.right = null;
  return merge(queue, choice);
}
