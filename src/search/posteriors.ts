/**
 * Decides what each part of a forest is worth, before the language models see across rules. An
 * inside and an outside pass give each node and edge its share of all derivations, weighed by their
 * scores, which is its posterior. Its *surprisal* is minus the logarithm of that. A span with many
 * near rivals has a high one even if the best derivation has it, and one that all need has none.
 */
import { grown } from "../arrays.ts";
import type { Limits } from "./limits.ts";
import * as limitsModule from "./limits.ts";
import type { Forest } from "./parse/forest.ts";
import * as forestModule from "./parse/forest.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { Edge, NONE } = forestModule;
const { FAR } = limitsModule;

/** How far the language models may yet move a derivation's score, in nats. */
const TEMPERATURE = 1.5;
/** How much the surprisal of its head adds to an edge's own, for searching it at all. */
const HEAD_IN_EDGE = 0.1;
/** The weights of both surprisals in the cost of a step, and of a node's in that of a hypothesis. */
const EDGE_IN_STEP = 0.63, HEAD_IN_STEP = 0.8, NODE_IN_KEEP = 1.3;

const TABLE_STEPS = 16, TABLE_REACH = 6;
const LOG_ONE_PLUS = Float64Array.from(
  { length: TABLE_STEPS * TABLE_REACH },
  (_, i) => Math.log1p(Math.exp(-(i + 0.5) / TABLE_STEPS)),
);

/** Close to log(exp(a) + exp(b)). */
function logSum(a: number, b: number): number {
  const larger = a > b ? a : b, distance = Math.abs(a - b);
  return distance < TABLE_REACH ? larger + LOG_ONE_PLUS[(distance * TABLE_STEPS) | 0] : larger;
}

export class Posteriors {
  /** The nodes to search, each before its tails. */
  nodes: Int32Array = new Int32Array(256);
  nodeCount = 0;
  edgeCount = 0;
  /** By node, its first kept edge; `nextEdge` leads to the others, in the forest's order. */
  firstEdge: Int32Array = new Int32Array(256);
  nextEdge: Int32Array = new Int32Array(256);
  /** By node, the most tails of a kept edge, and how far below its best a hypothesis may be. */
  ranks: Int32Array = new Int32Array(256);
  depths: Int32Array = new Int32Array(256);
  /** By kept edge, what its surprisal takes from the budget of a step. */
  stepCosts: Int32Array = new Int32Array(256);
  /** The log weight of all derivations of a node, and of an edge, over that of the node's best. */
  #nodeWeights: Float64Array = new Float64Array(256);
  #edgeWeights: Float64Array = new Float64Array(256);
  /** By node, the log of its share. */
  #shares: Float64Array = new Float64Array(256);

  measure(forest: Forest, limits: Limits): void {
    this.#reserve(forest);
    const temperature = TEMPERATURE * limits.nat, { goals, inside } = forest;
    this.#nodeWeights.fill(-Infinity, 0, forest.nodeCount);
    for (const node of forest.literals.keys()) this.#nodeWeights[node] = 0;
    this.#weigh(forest, 1 / temperature);

    this.#shares.fill(-Infinity, 0, forest.nodeCount);
    this.firstEdge.fill(NONE, 0, forest.nodeCount);
    const best = goals.reduce((most, goal) => Math.max(most, inside[goal]), -Infinity);
    for (const goal of goals) this.#shares[goal] = (inside[goal] - best) / temperature;
    this.#shareOut(forest, limits, temperature);
  }

  #weigh({ edges, edgeCount, edgeInside, tails, inside }: Forest, scale: number): void {
    const nodeWeights = this.#nodeWeights, edgeWeights = this.#edgeWeights;
    for (let edge = 0; edge < edgeCount; edge++) {
      const at = edge * Edge.Size, head = edges[at + Edge.Head];
      let weight = (edgeInside[edge] - inside[head]) * scale;
      for (let i = edges[at + Edge.Tails], end = i + edges[at + Edge.Rank]; i < end; i++) {
        weight += nodeWeights[tails[i]];
      }
      edgeWeights[edge] = weight;
      nodeWeights[head] = logSum(nodeWeights[head], weight);
    }
  }

  /** A node that is needed keeps its best edge whatever the surprisal, so a goal is always reached. */
  #shareOut(forest: Forest, { edgeBudget, keepBudget }: Limits, temperature: number): void {
    const { firstEdge, nextEdge, nodes, ranks, depths, stepCosts } = this, shares = this.#shares;
    const nodeWeights = this.#nodeWeights, edgeWeights = this.#edgeWeights;
    const { edges, edgeInside, tails, inside } = forest;
    let nodeCount = 0, edgeCount = 0;
    for (let edge = forest.edgeCount - 1; edge >= 0; edge--) {
      const at = edge * Edge.Size, head = edges[at + Edge.Head];
      if (shares[head] === -Infinity) continue;
      const share = shares[head] + edgeWeights[edge] - nodeWeights[head];
      const surprisal = -share * temperature, headSurprisal = -shares[head] * temperature;
      if (
        surprisal + HEAD_IN_EDGE * headSurprisal > edgeBudget && edgeInside[edge] < inside[head]
      ) {
        continue;
      }
      if (firstEdge[head] === NONE) {
        nodes[nodeCount++] = head;
        ranks[head] = 0;
        depths[head] = Math.max(keepBudget - (Math.min(NODE_IN_KEEP * headSurprisal, FAR) | 0), 0);
      }
      stepCosts[edge] = Math.min(EDGE_IN_STEP * surprisal + HEAD_IN_STEP * headSurprisal, FAR);
      nextEdge[edge] = firstEdge[head];
      firstEdge[head] = edge;
      edgeCount++;
      const rank = edges[at + Edge.Rank];
      ranks[head] = Math.max(ranks[head], rank);
      for (let i = edges[at + Edge.Tails], end = i + rank; i < end; i++) {
        shares[tails[i]] = logSum(shares[tails[i]], share);
      }
    }
    this.nodeCount = nodeCount;
    this.edgeCount = edgeCount;
  }

  #reserve({ nodeCount, edgeCount }: Forest): void {
    if (this.nextEdge.length < edgeCount) {
      this.nextEdge = grown(this.nextEdge, edgeCount);
      this.stepCosts = grown(this.stepCosts, edgeCount);
      this.#edgeWeights = grown(this.#edgeWeights, edgeCount);
    }
    if (this.nodes.length >= nodeCount) return;
    this.nodes = grown(this.nodes, nodeCount);
    this.firstEdge = grown(this.firstEdge, nodeCount);
    this.ranks = grown(this.ranks, nodeCount);
    this.depths = grown(this.depths, nodeCount);
    this.#nodeWeights = grown(this.#nodeWeights, nodeCount);
    this.#shares = grown(this.#shares, nodeCount);
  }
}
