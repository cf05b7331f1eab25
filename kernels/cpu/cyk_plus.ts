// CYK+ (Chappelier and Rajman 1998) in its recursive form (Sennrich 2014). With starts taken from
// right to left, every node that can extend a dotted rule already exists, so dotted rules are
// followed depth first and never stored.
//
// Most dotted rules come up again and again, from other starts and with other splits. So the parser
// remembers the best that each led to, and does not follow it again if that would be too poor.
import { matched, nodeAt } from "./forest";
import {
  distance,
  firstTransition,
  isLattice,
  limitFrom,
  putBack,
  take,
  transitionAt,
} from "./lattice";
import { LabelArc, NO_CHILD, Node, NONE, Transition, TrieNode } from "./layout";
import { grammar } from "./memories";
import { followerBit, labelArcs, recordAt, trieField, trieIndex, trieMask } from "./model";
import {
  allocateBlock,
  emptyCache,
  get,
  getReal,
  hashPair,
  INT,
  realAt,
  set,
  setReal,
} from "./records";
import {
  after,
  beginStart,
  bestRuleOf,
  complete,
  dottedMargin,
  finishSpan,
  firstInSpan,
  firstWithLabel,
  floor,
  labelCount,
  start,
} from "./span_chart";

/** A dotted rule at a position, and the best score from there to the sentence's end. */
const enum Dotted {
  TrieNode,
  Place,
  Prospect,
  Size = 4,
}
const REMEMBERED: i32 = 1 << 14;

/** Pairs of a root in the trie and the widest span of its rules. */
let tables: usize = 0, tableCount = 0;
/** By position, the word and the filter of the words from there on. */
let words: usize = 0, ahead: usize = 0, length = 0;
let dotted: usize = 0;
/** The furthest end that the table being matched allows, and in a lattice the most words. */
let limit = 0, widest = 0;
/** Positions are counted on through the sentences, so that nothing has to be forgotten. */
let origin = 0;

export function addTable(root: i32, widestSpan: i32): void {
  tables = allocateBlock(2 * ++tableCount * INT, tables);
  set(tables, 2 * tableCount - 2, root);
  set(tables, 2 * tableCount - 1, widestSpan);
}

/** Returns where to write the words, and after them one more filter than there are words. */
export function reserveSentence(wordCount: i32): usize {
  origin += length;
  if (!dotted || origin > 1 << 29) {
    heap.free(dotted);
    dotted = emptyCache(REMEMBERED * Dotted.Size);
    origin = 0;
  }
  words = allocateBlock((2 * (length = wordCount) + 1) * INT, words);
  ahead = words + length * INT;
  return words;
}

// @inline
function findChild(parent: i32, symbol: i32): i32 {
  if (!(trieField(parent, TrieNode.Followers) & followerBit(symbol))) return NO_CHILD;
  let slot = hashPair(parent, symbol), child: i32;
  do child = grammar(recordAt(trieIndex, slot++ & trieMask, 1)); while (
    child != NO_CHILD &&
    (trieField(child, TrieNode.Parent) != parent || trieField(child, TrieNode.Symbol) != symbol)
  );
  return child;
}

// @inline
/**
 * Follows a rule that has matched up to `position`, which is short of the limit. Returns the most
 * that the rest of the rule, and of the sentence, can add to `inside`.
 */
function extend(trieNode: i32, position: i32, rank: i32, inside: f64): f64 {
  const place = origin + position;
  const record = dotted + (hashPair(trieNode, place) & (REMEMBERED - 1)) * Dotted.Size * INT;
  if (get(record, Dotted.TrieNode) == trieNode && get(record, Dotted.Place) == place) {
    const known = getReal(record, Dotted.Prospect);
    if (known == -Infinity || inside + known < floor) return known;
  }
  const prospect = moveDot(trieNode, position, rank, inside);
  set(record, Dotted.TrieNode, trieNode);
  set(record, Dotted.Place, place);
  setReal(record, Dotted.Prospect, prospect);
  return prospect;
}

// @inline
/** Applies the rules that end at `trieNode`, which score `bestRule` at most, and goes on with the longer ones. */
function reach(trieNode: i32, bestRule: f64, end: i32, rank: i32, inside: f64): f64 {
  const ending = bestRule + realAt(after, end);
  if (inside + ending >= floor && bestRule > -Infinity) {
    if (!isLattice || distance(start, end) <= widest) complete(trieNode, end, rank, inside);
  }
  if (end >= limit || !(trieField(trieNode, TrieNode.Needs) & get(ahead, end))) return ending;
  const bound = realAt(after, end) - dottedMargin;
  const longer = inside + bound < floor ? bound : extend(trieNode, end, rank, inside);
  return longer > ending ? longer : ending;
}

/** The edges that a match gives record the transitions that it took. */
function readTransitions(trieNode: i32, position: i32, rank: i32, inside: f64): f64 {
  let best = -Infinity;
  for (let at = firstTransition(position); at < firstTransition(position + 1); at++) {
    const record = transitionAt(at), end = get(record, Transition.End);
    const child = findChild(trieNode, get(record, Transition.Word));
    if (child == NO_CHILD || end > limit) continue;
    const score = getReal(record, Transition.Score);
    take(at);
    best = max(best, score + reach(child, bestRuleOf(child), end, rank, inside + score));
    putBack();
  }
  return best;
}

function readWord(trieNode: i32, position: i32, rank: i32, inside: f64): f64 {
  if (isLattice) return readTransitions(trieNode, position, rank, inside);
  const child = findChild(trieNode, get(words, position));
  return child == NO_CHILD
    ? -Infinity
    : reach(child, bestRuleOf(child), position + 1, rank, inside);
}

function moveDot(trieNode: i32, position: i32, rank: i32, inside: f64): f64 {
  let best = readWord(trieNode, position, rank, inside);
  const row = firstWithLabel + position * labelCount * INT, possible = get(ahead, position + 1);
  const endArc = recordAt(
    labelArcs,
    trieField(trieNode + 1, TrieNode.FirstLabelArc),
    LabelArc.Size,
  );
  let arc = recordAt(labelArcs, trieField(trieNode, TrieNode.FirstLabelArc), LabelArc.Size);
  for (; arc < endArc; arc += LabelArc.Size * INT) {
    let node = get(row, grammar(arc + LabelArc.Label * INT));
    const needs = grammar(arc + LabelArc.Needs * INT);
    if (i32(node == NONE) | i32(!(needs & possible))) continue;
    const child = grammar(arc + LabelArc.Child * INT), bestRule = bestRuleOf(child);
    for (; node != NONE; node = get(nodeAt(node), Node.NextWithLabel)) {
      const end = get(nodeAt(node), Node.End), score = getReal(nodeAt(node), Node.Inside);
      if (end > limit || !(needs & get(ahead, end))) break;
      set(matched, rank, node);
      const rest = score + reach(child, bestRule, end, rank + 1, inside + score);
      if (rest > best) best = rest;
    }
  }
  return best;
}

// @inline
function enter(table: i32): void {
  widest = get(tables, 2 * table + 1);
  limit = isLattice ? limitFrom(start, table) : min(length, start + widest);
}

function parseFrom(position: i32): void {
  beginStart(position);
  for (let table = 0; table < tableCount; table++) {
    enter(table);
    readWord(get(tables, 2 * table), start, 0, 0);
  }
  for (let end = start + 1; end <= length; end++) {
    finishSpan(end);
    for (
      let node = get(firstInSpan, end);
      node != NONE;
      node = get(nodeAt(node), Node.NextInSpan)
    ) {
      for (let table = 0; table < tableCount; table++) {
        enter(table);
        if (end >= limit) continue;
        const child = findChild(get(tables, 2 * table), ~get(nodeAt(node), Node.Label));
        set(matched, 0, node);
        if (child != NO_CHILD) extend(child, end, 1, getReal(nodeAt(node), Node.Inside));
      }
    }
  }
}

export function parseByCykPlus(): void {
  for (let position = length - 1; position >= 0; position--) parseFrom(position);
}
