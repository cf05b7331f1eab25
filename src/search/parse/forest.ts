/**
 * The parse forest that every parser fills and the search reads. It lies in the kernel's arenas, which
 * the next sentence uses again; layout.ts has the records.
 *
 * A parser must add all edges into a node before any edge that has it as a tail.
 */
import type { Literal } from "../../features/literals.ts";
import { LITERAL_LABEL } from "../../model/grammar/symbols.ts";
import type { Kernel } from "../cpu/kernel.ts";
import * as layoutModule from "../layout.ts";
import { sumOf, type Transition, type WordGraph } from "./word_graph.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { Edge, Node, NONE } = layoutModule;

/** Those ranked rules of an edge's group that it applies, and what each scores for being there. */
export interface ScoredEdge {
  firstRule: number;
  endRule: number;
  score: number;
  /** In forced decoding, the parser's edge that it is a copy of. Its score includes that one's. */
  original?: number;
}

export class Forest {
  /** The nodes that have no edges but one given hypothesis. */
  readonly literals: Map<number, Literal> = new Map();
  /** By edge, if features score rules at their places. One without an entry has its whole group. */
  readonly scored: ScoredEdge[] = [];
  /** Present if the input is one. */
  lattice?: WordGraph;
  /** In a lattice, the transitions that each literal stands for. */
  readonly routes: Map<number, readonly Transition[]> = new Map();
  /** The nodes that cover the whole sentence. */
  goals: number[] = [];
  /** Whether no rule covered it, so that the goal only joins pieces. */
  isPieced = false;
  /** The search will drop an edge that is this far below its head's best, so it need not be kept. */
  beam = Infinity;
  /** A node this far below the best of its span need not be built on. That can lose a parse. */
  labelBeam = Infinity;
  #nodes: Int32Array = new Int32Array(0);
  #edges: Int32Array = new Int32Array(0);
  #tails: Int32Array = new Int32Array(0);
  #scores: Float64Array = new Float64Array(0);
  #keptEdges?: number;

  constructor(readonly kernel: Kernel) {}

  get nodeCount(): number {
    return this.kernel.exports.nodeCount.value;
  }

  get edgeCount(): number {
    return this.#keptEdges ?? this.kernel.exports.edgeCount.value;
  }

  clear(beam: number, labelBeam: number = Infinity): void {
    const { kernel } = this;
    kernel.host.showForest = (nodes, edges, tails) => {
      [this.#nodes, this.#edges, this.#tails] = [nodes, edges, tails].map((at) =>
        kernel.ints.subarray(at >>> 2)
      );
      this.#scores = kernel.reals.subarray(nodes >>> 3);
    };
    kernel.exports.clearForest(this.beam = beam);
    this.labelBeam = labelBeam;
    this.literals.clear();
    this.routes.clear();
    this.scored.length = 0;
    this.goals = [];
    this.isPieced = false;
    this.#keptEdges = undefined;
  }

  /** Copies what derivations need of the finished forest, so that another can be parsed. */
  keep(): void {
    const last = (this.#keptEdges = this.edgeCount) * Edge.Size - Edge.Size;
    const end = this.#edges[last + Edge.Tails] + this.#edges[last + Edge.Rank];
    this.#tails = this.#tails.slice(0, this.lattice ? end + 1 + this.#tails[end] : end);
    this.#edges = this.#edges.slice(0, last + Edge.Size);
    this.#nodes = this.#nodes.slice(0, this.nodeCount * Node.Size);
  }

  /** A view for describing one derivation, with other numbers for its positions. */
  along(positions: ReadonlyMap<number, number>, literals: Map<number, Literal>): Forest {
    const view = Object.assign(new Forest(this.kernel), this, { literals, lattice: undefined });
    [view.#nodes, view.#edges, view.#tails] = [this.#nodes, this.#edges, this.#tails];
    view.startOf = (node) => positions.get(this.startOf(node))!;
    view.endOf = (node) => positions.get(this.endOf(node))!;
    return view;
  }

  addNode(label: number, start: number, end: number): number {
    return this.kernel.exports.addNode(label, start, end);
  }

  /** In a lattice, it also pays for the transitions that it stands for. */
  addLiteral(literal: Literal, start: number, end: number, route?: readonly Transition[]): number {
    const node = this.addNode(LITERAL_LABEL, start, end);
    if (route) {
      this.routes.set(node, route);
      literal = { ...literal, ...sumOf([{ features: [], ...literal }, ...route]) };
    }
    this.setInside(node, literal.score);
    this.literals.set(node, literal);
    return node;
  }

  setGap(node: number, start: number, end: number): void {
    this.#nodes[node * Node.Size + Node.GapStart] = start;
    this.#nodes[node * Node.Size + Node.GapEnd] = end;
  }

  /** `inside` is the group's best score plus the tails' inside scores. The kernel's `matched` is overwritten. */
  addEdge(
    head: number,
    group: number,
    tails: ArrayLike<number>,
    rank: number,
    inside: number,
  ): void {
    const { matched, exports } = this.kernel;
    for (let i = 0; i < rank; i++) matched[i] = tails[i];
    exports.addEdge(head, group, rank, inside);
  }

  /** A node's best score without language model context. */
  insideOf(node: number): number {
    return this.#scores[node * Node.Size >> 1];
  }

  setInside(node: number, score: number): void {
    this.#scores[node * Node.Size >> 1] = score;
  }

  labelOf(node: number): number {
    return this.#nodes[node * Node.Size + Node.Label];
  }

  startOf(node: number): number {
    return this.#nodes[node * Node.Size + Node.Start];
  }

  endOf(node: number): number {
    return this.#nodes[node * Node.Size + Node.End];
  }

  gapStartOf(node: number): number {
    return this.#nodes[node * Node.Size + Node.GapStart];
  }

  gapEndOf(node: number): number {
    return this.#nodes[node * Node.Size + Node.GapEnd];
  }

  nextWithLabel(node: number): number {
    return this.#nodes[node * Node.Size + Node.NextWithLabel];
  }

  nextInSpan(node: number): number {
    return this.#nodes[node * Node.Size + Node.NextInSpan];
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
    return this.#edges[edge * Edge.Size + Edge.Head];
  }

  groupOf(edge: number): number {
    return this.#edges[edge * Edge.Size + Edge.Group];
  }

  rankOf(edge: number): number {
    return this.#edges[edge * Edge.Size + Edge.Rank];
  }

  /** In a lattice, those that its rule's own words take. */
  transitionsOf(edge: number): Transition[] {
    edge = this.scored[edge]?.original ?? edge;
    const rank = this.rankOf(edge), { transitions } = this.lattice!;
    return Array.from(
      { length: this.tailOf(edge, rank) },
      (_, i) => transitions[this.tailOf(edge, rank + 1 + i)],
    );
  }

  /** Whether any edge may have a score of its own. */
  get hasOwnScores(): boolean {
    return this.scored.length > 0 || this.lattice !== undefined;
  }

  /** What each of its rules scores for being there. */
  ownScoreOf(edge: number): number {
    const own = this.scored[edge];
    if (!this.lattice || own?.original !== undefined) return own?.score ?? 0;
    const rank = this.rankOf(edge), { transitions } = this.lattice;
    let score = 0;
    for (let i = this.tailOf(edge, rank); i > 0; i--) {
      score += transitions[this.tailOf(edge, rank + i)].score;
    }
    return score;
  }

  tailOf(edge: number, child: number): number {
    return this.#tails[this.#edges[edge * Edge.Size + Edge.Tails] + child];
  }
}
