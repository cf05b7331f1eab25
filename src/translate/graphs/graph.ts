/** The search graph: the hypotheses that lead to a translation, each with all its ways to be built. */

/** A word or a sentence marker, or a place in the edge's `tails`. */
export type GraphSymbol = string | number;

export interface GraphEdge {
  /** Places among the graph's nodes, in the order of the source. */
  tails: number[];
  source: GraphSymbol[];
  target: GraphSymbol[];
  /** What the edge adds to those of its tails. */
  values: number[];
  score: number;
}

export interface GraphNode {
  label: string;
  /** They count the start marker. */
  start: number;
  end: number;
  /** The best first. */
  edges: GraphEdge[];
}

/** Every tail comes before its head, and the last node has all translations. */
export type SearchGraph = GraphNode[];
