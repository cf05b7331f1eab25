/**
 * The parse forest that every parser fills and the search reads: arenas reused from sentence to
 * sentence. A node is a label over some input, and an edge applies a group of rules to tail nodes.
 *
 * A parser must add all edges into a node before any edge that has it as a tail.
 */
import { grown, sharedDoubles, sharedInts } from "../../arrays.ts";
import type { Literal } from "../../features/literals.ts";
import { LITERAL_LABEL } from "../../model/grammar/symbols.ts";

export const NONE = -1;

export enum Node {
  Label,
  Start,
  End,
  /** The words between its two source ranges; both are NONE if it has one. */
  GapStart,
  GapEnd,
  Size,
}

export enum Edge {
  Head,
  Group,
  /** Where its tails start in `tails`, in source order. */
  Tails,
  Rank,
  Size,
}

/** Those ranked rules of an edge's group that it applies, and what each scores for being there. */
export interface ScoredEdge {
  firstRule: number;
  endRule: number;
  score: number;
}

export class Forest {
  nodes: Int32Array = sharedInts(256 * Node.Size);
  /** Each node's best score without language model context. */
  inside: Float64Array = sharedDoubles(256);
  nodeCount = 0;
  edges: Int32Array = sharedInts(256 * Edge.Size);
  edgeInside: Float64Array = sharedDoubles(256);
  edgeCount = 0;
  tails: Int32Array = sharedInts(256);
  tailCount = 0;
  /** The nodes that have no edges but one given hypothesis. */
  readonly literals: Map<number, Literal> = new Map();
  /** By edge, if features score rules at their places. One without an entry has its whole group. */
  readonly scored: ScoredEdge[] = [];
  /** The nodes that cover the whole sentence. */
  goals: number[] = [];
  /** Whether no rule covered it, so that the goal only joins pieces. */
  isPieced = false;
  /** The search will drop an edge that is this far below its head's best, so it need not be kept. */
  beam = Infinity;

  /** A node this far below the best of its span need not be built on. That can lose a parse. */
  labelBeam = Infinity;

  clear(beam: number, labelBeam: number = Infinity): void {
    this.labelBeam = labelBeam;
    this.nodeCount = this.edgeCount = this.tailCount = 0;
    this.literals.clear();
    this.scored.length = 0;
    this.goals = [];
    this.isPieced = false;
    this.beam = beam;
  }

  addNode(label: number, start: number, end: number): number {
    const node = this.nodeCount++, at = node * Node.Size;
    if (node === this.inside.length) {
      this.nodes = grown(this.nodes, 0);
      this.inside = grown(this.inside, 0);
    }
    const nodes = this.nodes;
    nodes[at + Node.Label] = label;
    nodes[at + Node.Start] = start;
    nodes[at + Node.End] = end;
    nodes[at + Node.GapStart] = nodes[at + Node.GapEnd] = NONE;
    this.inside[node] = -Infinity;
    return node;
  }

  addLiteral(literal: Literal, start: number, end: number): number {
    const node = this.addNode(LITERAL_LABEL, start, end);
    this.inside[node] = literal.score;
    this.literals.set(node, literal);
    return node;
  }

  setGap(node: number, start: number, end: number): void {
    this.nodes[node * Node.Size + Node.GapStart] = start;
    this.nodes[node * Node.Size + Node.GapEnd] = end;
  }

  /** `inside` is the group's best score plus the tails' inside scores. */
  addEdge(
    head: number,
    group: number,
    tails: ArrayLike<number>,
    rank: number,
    inside: number,
  ): void {
    const best = this.inside[head];
    if (inside > best) this.inside[head] = inside;
    else if (inside < best - this.beam) return;
    const edge = this.edgeCount++, at = edge * Edge.Size, first = this.tailCount;
    if (edge === this.edgeInside.length) {
      this.edges = grown(this.edges, 0);
      this.edgeInside = grown(this.edgeInside, 0);
    }
    this.tailCount += rank;
    if (this.tailCount > this.tails.length) this.tails = grown(this.tails, this.tailCount);
    const edges = this.edges, pool = this.tails;
    edges[at + Edge.Head] = head;
    edges[at + Edge.Group] = group;
    edges[at + Edge.Tails] = first;
    edges[at + Edge.Rank] = rank;
    for (let i = 0; i < rank; i++) pool[first + i] = tails[i];
    this.edgeInside[edge] = inside;
  }

  labelOf(node: number): number {
    return this.nodes[node * Node.Size + Node.Label];
  }

  startOf(node: number): number {
    return this.nodes[node * Node.Size + Node.Start];
  }

  endOf(node: number): number {
    return this.nodes[node * Node.Size + Node.End];
  }

  gapStartOf(node: number): number {
    return this.nodes[node * Node.Size + Node.GapStart];
  }

  gapEndOf(node: number): number {
    return this.nodes[node * Node.Size + Node.GapEnd];
  }

  /** The one or two source ranges that a node covers. */
  rangesOf(node: number): [start: number, end: number][] {
    const start = this.startOf(node), end = this.endOf(node), gapStart = this.gapStartOf(node);
    return gapStart === NONE ? [[start, end]] : [[start, gapStart], [this.gapEndOf(node), end]];
  }

  covers(node: number, position: number): boolean {
    return position >= this.startOf(node) && position < this.endOf(node) &&
      !(position >= this.gapStartOf(node) && position < this.gapEndOf(node));
  }

  headOf(edge: number): number {
    return this.edges[edge * Edge.Size + Edge.Head];
  }

  groupOf(edge: number): number {
    return this.edges[edge * Edge.Size + Edge.Group];
  }

  rankOf(edge: number): number {
    return this.edges[edge * Edge.Size + Edge.Rank];
  }

  tailOf(edge: number, child: number): number {
    return this.tails[this.edges[edge * Edge.Size + Edge.Tails] + child];
  }
}
