/**
 * The ways of reading a translation, each of which has a network. One network for all of them ranks
 * translations no better than the first alone.
 */
import { intList } from "../../arrays.ts";
import { Special } from "./network.ts";
import { NO_LINK, type Queries } from "./queries.ts";

export enum View {
  /** The target words, each at its source word. */
  Joint,
  /** The source words' translations, in the source's order. */
  SourceOrder,
  /** The steps through the source that the target's order takes. */
  Jumps,
  /** The target words without the source, which can be learnt from text without translations. */
  Prose,
}

/** By view, the place of its heads' values in the feature. */
export const FIRST_VALUES = [0, 3, 5, 7];

/** A jump tells how far it goes, and how many target words without links come before. */
const LONGEST_JUMP = 4, MOST_SKIPPED = 2;
export const JUMP_WORDS = Special.Size + (2 * LONGEST_JUMP + 1) * (MOST_SKIPPED + 1);

const BLANK = [Special.Nothing];
const sequence = intList(), places = intList();

export type Links = Record<"sourceAt" | "targetAt", ArrayLike<number>>;

function jumpOf(distance: number, skipped: number): number {
  const reach = Math.min(Math.max(distance, -LONGEST_JUMP), LONGEST_JUMP) + LONGEST_JUMP;
  return Special.Size + reach * (MOST_SKIPPED + 1) + Math.min(skipped, MOST_SKIPPED);
}

export function addSource(view: View, queries: Queries, words: ArrayLike<number>): void {
  queries.addSource(view === View.Prose ? BLANK : words);
}

/** Asks about a translation of the last source. */
export function addTarget(
  view: View,
  queries: Queries,
  words: ArrayLike<number>,
  length: number,
  { sourceAt, targetAt }: Links,
): void {
  sequence.length = places.length = 0;
  if (view === View.Prose) {
    for (let at = 0; at < length; at++) places.push(0);
    return queries.addSequence(words, length, places.items);
  }
  if (view === View.Jumps) listJumps(sourceAt, length, queries.sourceLength);
  else listTranslations(words, targetAt, queries.sourceLength);
  if (view !== View.Joint) {
    return queries.addSequence(sequence.items, sequence.length, places.items);
  }
  queries.addSequence(words, length, sourceAt);
  queries.addTranslations(sequence.items);
}

function listTranslations(
  words: ArrayLike<number>,
  targetAt: ArrayLike<number>,
  count: number,
): void {
  for (let at = 0; at < count; at++) {
    sequence.push(targetAt[at] === NO_LINK ? Special.Nothing : words[targetAt[at]]);
    places.push(at);
  }
}

/** Each stands at the source word that it leaves. The last goes to the source's end. */
function listJumps(sourceAt: ArrayLike<number>, length: number, end: number): void {
  for (let at = 0, from = -1, last = -1; at <= length; at++) {
    const to = at < length ? sourceAt[at] : end;
    if (to < 0) continue;
    sequence.push(jumpOf(to - from, at - last - 1));
    places.push(Math.max(from, 0));
    from = to;
    last = at;
  }
}
