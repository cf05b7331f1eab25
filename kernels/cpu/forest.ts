// The arenas of the parse forest. src/search/parse/forest.ts is the host's view of them.
import { showForest } from "./host";
import { endLattice, isLattice, taken, takenCount } from "./lattice";
import { Edge, Node, NONE } from "./layout";
import { allocateBlock, get, getReal, INT, set, setReal } from "./records";

export let nodes: usize, edges: usize, tails: usize;
export let nodeCount: i32, edgeCount: i32;
let tailCount: i32, nodeRoom: i32, edgeRoom: i32, tailRoom: i32;
/** The search will drop an edge that is this far below its head's best, so it need not be kept. */
export let beam: f64;
/** The tails of the match in progress. */
export let matched: usize;

/** Doubles whatever is full. `rank` more tails must fit. */
function grow(rank: i32): void {
  if (nodeCount == nodeRoom) {
    nodes = allocateBlock((nodeRoom = 2 * nodeRoom + 256) * Node.Size * INT, nodes);
  }
  if (edgeCount == edgeRoom) {
    edges = allocateBlock((edgeRoom = 2 * edgeRoom + 256) * Edge.Size * INT, edges);
  }
  if (tailCount + rank >= tailRoom) {
    tails = allocateBlock((tailRoom = 2 * (tailRoom + rank) + 256) * INT, tails);
  }
  showForest(nodes, edges, tails);
}

/** Returns the address of `matched`. */
export function makeForest(maxRank: i32): usize {
  return matched = allocateBlock(max(maxRank, 2) * INT);
}

export function clearForest(edgeBeam: f64): void {
  nodeCount = edgeCount = tailCount = 0;
  beam = edgeBeam;
  endLattice();
  grow(0);
}

// @inline
export function nodeAt(node: i32): usize {
  return nodes + node * (Node.Size * INT);
}

// @inline
export function edgeAt(edge: i32): usize {
  return edges + edge * (Edge.Size * INT);
}

export function addNode(label: i32, start: i32, end: i32): i32 {
  if (nodeCount == nodeRoom) grow(0);
  const at = nodeAt(nodeCount);
  set(at, Node.Label, label);
  set(at, Node.Start, start);
  set(at, Node.End, end);
  set(at, Node.GapStart, NONE);
  set(at, Node.GapEnd, NONE);
  setReal(at, Node.Inside, -Infinity);
  return nodeCount++;
}

// @inline
/** Its tails are those of `matched`. `inside` is its best rule's score plus their inside scores. */
export function addMatch(head: i32, group: i32, rank: i32, inside: f64): void {
  const best = getReal(nodeAt(head), Node.Inside);
  if (inside > best) setReal(nodeAt(head), Node.Inside, inside);
  else if (inside < best - beam) return;
  if (edgeCount == edgeRoom || tailCount + rank > tailRoom) grow(rank);
  const at = edgeAt(edgeCount++);
  setReal(at, Edge.Inside, inside);
  set(at, Edge.Head, head);
  set(at, Edge.Group, group);
  set(at, Edge.Tails, tailCount);
  set(at, Edge.Rank, rank);
  for (let i = 0; i < rank; i++) set(tails, tailCount + i, get(matched, i));
  tailCount += rank;
  if (isLattice) addTransitions();
}

function addTransitions(): void {
  if (tailCount + takenCount >= tailRoom) grow(takenCount);
  set(tails, tailCount++, takenCount);
  for (let i = 0; i < takenCount; i++) set(tails, tailCount++, get(taken, i));
}

/** The same for the host. */
export function addEdge(head: i32, group: i32, rank: i32, inside: f64): void {
  addMatch(head, group, rank, inside);
}
