// What the continuous parsers share: the nodes of each span, and the beams. Spans are finished by start
// from right to left, and for one start by growing end. The host adds what needs more than the rules;
// see src/search/parse/span_chart.ts.
//
// The spans of one start are compared by gluing to each the best pieces for the rest of the sentence.
// A span that is then far behind the others is not worth building.
import { addMatch, addNode, nodeAt } from "./forest";
import { addAliases, addToSpan, takeMatch } from "./host";
import { Node, NONE, RankedGroup, SpanWork, TrieNode } from "./layout";
import { groupField, trieField } from "./model";
import { allocateBlock, get, getReal, INT, REAL, realAt, set, setRealAt } from "./records";

/** As a child, a span may save its parent so many uses of glue that it would need as a piece. */
const SAVED_GLUES: f64 = 2;

export let labelCount: i32, start: i32;
/** By start and label, the shortest finished node; `Node.NextWithLabel` leads to the longer ones. */
export let firstWithLabel: usize;
/** By end, a node of the current start; `Node.NextInSpan` leads to the others. */
export let firstInSpan: usize;
/** By end and label, the node of the current start while its span is unfinished. */
let unfinished: usize, lastWithLabel: usize;
/** By end, the best score so far of the current start's span. */
let spanBests: usize;
/** By finished start, the best score of glued pieces from there to the end. */
export let after: usize;
/** The least that a span's score and what comes after it may add up to. */
export let floor: f64;
/** How far above the floor a dotted rule must be. */
export let dottedMargin: f64;
/** `glue` is -Infinity if the grammar has none. Nothing is then ruled out. */
let glue: f64, bestGlued: f64, glueBeam: f64, labelBeam: f64;
let block: usize, room: i32, positions: i32, work: i32;

export function makeSpanChart(labels: i32, glueScore: f64): void {
  labelCount = labels;
  glue = glueScore;
  lastWithLabel = allocateBlock(labels * INT);
}

/** A node that is `beamOfLabels` below the best of its span is not built on. `hostWork` has bits of `SpanWork`. */
export function beginSpans(
  length: i32,
  beamOfLabels: f64,
  beamOfGlue: f64,
  margin: f64,
  hostWork: i32,
): void {
  positions = length + 1;
  const cells = positions * labelCount;
  if (room < positions) {
    block = allocateBlock(
      2 * (positions + 1) * REAL + ((room = positions) + 2 * cells) * INT,
      block,
    );
  }
  after = block;
  spanBests = after + (positions + 1) * REAL;
  firstInSpan = spanBests + (positions + 1) * REAL;
  firstWithLabel = firstInSpan + positions * INT;
  unfinished = firstWithLabel + cells * INT;
  for (let i = 0; i < 2 * cells; i++) set(firstWithLabel, i, NONE);
  setRealAt(after, positions, 0);
  bestGlued = -Infinity;
  labelBeam = beamOfLabels;
  dottedMargin = hostWork & SpanWork.ScoresEdges ? -Infinity : margin;
  glueBeam = beamOfGlue + SAVED_GLUES * abs(glue);
  work = hostWork;
}

/** A word that no span starts at counts for nothing. */
export function beginStart(position: i32): void {
  start = position;
  for (let end = start; end < positions; end++) {
    set(firstInSpan, end, NONE);
    setRealAt(spanBests, end, -Infinity);
  }
  setRealAt(
    after,
    start + 1,
    bestGlued == -Infinity ? realAt(after, start + 2) : bestGlued + (isFinite(glue) ? glue : 0),
  );
  floor = bestGlued = -Infinity;
}

/** Rules nothing out from here to the sentence's start, for when gluing is known to mislead. */
export function suspendGlueBound(): void {
  glueBeam = Infinity;
  floor = -Infinity;
}

// @inline
function offer(end: i32, score: f64): void {
  const glued = score + realAt(after, end);
  if (glued <= bestGlued) return;
  bestGlued = glued;
  floor = glued - glueBeam;
}

export function addSpanNode(label: i32, end: i32): i32 {
  const node = addNode(label, start, end);
  set(nodeAt(node), Node.NextInSpan, get(firstInSpan, end));
  set(firstInSpan, end, node);
  set(unfinished, end * labelCount + label, node);
  return node;
}

// @inline
/** NONE if the span has no such node. */
export function unfinishedNode(label: i32, end: i32): i32 {
  return get(unfinished, end * labelCount + label);
}

// @inline
/** The most that the rules which end at a trie node may score, at any place. */
export function bestRuleOf(trieNode: i32): f64 {
  const endGroup = trieField(trieNode + 1, TrieNode.FirstValue);
  let best = i32.MIN_VALUE;
  for (let group = trieField(trieNode, TrieNode.FirstValue); group < endGroup; group++) {
    const isEmpty = groupField(group, RankedGroup.First) == groupField(group, RankedGroup.End);
    best = max(best, select(best, groupField(group, RankedGroup.BestScore), isEmpty));
  }
  return best == i32.MIN_VALUE ? -Infinity : work & SpanWork.ScoresEdges ? Infinity : best;
}

/** Adds an edge for each group of a trie node that matched up to `end`, unless the beams rule it out. */
export function complete(trieNode: i32, end: i32, rank: i32, inside: f64): void {
  const endGroup = trieField(trieNode + 1, TrieNode.FirstValue);
  const byLabels = realAt(spanBests, end) - labelBeam, byGlue = floor - realAt(after, end);
  const least = byLabels > byGlue ? byLabels : byGlue;
  for (let group = trieField(trieNode, TrieNode.FirstValue); group < endGroup; group++) {
    if (groupField(group, RankedGroup.First) == groupField(group, RankedGroup.End)) continue;
    let total = inside + groupField(group, RankedGroup.BestScore);
    if (total < least && !(work & SpanWork.ScoresEdges)) continue;
    if (work & SpanWork.TakesMatches) total = takeMatch(group, end, rank, inside, least);
    else {
      const label = groupField(group, RankedGroup.Label), known = unfinishedNode(label, end);
      addMatch(known == NONE ? addSpanNode(label, end) : known, group, rank, total);
    }
    if (total > realAt(spanBests, end)) {
      setRealAt(spanBests, end, total);
      offer(end, total);
    }
  }
}

/** Most labels of a span are far behind its best, and every one would be tried as a tail. */
function dropHopelessLabels(end: i32): void {
  let best = -Infinity;
  for (let node = get(firstInSpan, end); node != NONE; node = get(nodeAt(node), Node.NextInSpan)) {
    best = max(best, getReal(nodeAt(node), Node.Inside));
  }
  offer(end, best);
  const least = max(best - labelBeam, min(best, floor - realAt(after, end)));
  for (let link = firstInSpan + end * INT; get(link, 0) != NONE;) {
    const node = nodeAt(get(link, 0));
    if (getReal(node, Node.Inside) >= least) link = node + Node.NextInSpan * INT;
    else {
      set(unfinished, end * labelCount + get(node, Node.Label), NONE);
      set(link, 0, get(node, Node.NextInSpan));
    }
  }
}

/** Makes the span's nodes available as tails. */
export function finishSpan(end: i32): void {
  if (end == start + 1 || work & SpanWork.AddsToSpans) addToSpan(end);
  if (get(firstInSpan, end) == NONE) return;
  dropHopelessLabels(end);
  if (work & SpanWork.AddsAliases) addAliases(end);
  for (let node = get(firstInSpan, end); node != NONE; node = get(nodeAt(node), Node.NextInSpan)) {
    const label = get(nodeAt(node), Node.Label), at = start * labelCount + label;
    set(unfinished, end * labelCount + label, NONE);
    if (get(firstWithLabel, at) == NONE) set(firstWithLabel, at, node);
    else set(nodeAt(get(lastWithLabel, label)), Node.NextWithLabel, node);
    set(lastWithLabel, label, node);
    set(nodeAt(node), Node.NextWithLabel, NONE);
  }
}
