/**
 * The outside pass over a forest without language model context. It keeps the edges whose best
 * derivation is within a beam of the best of all, and lists them cell by cell.
 */
import { grown } from "../arrays.ts";
import { Edge, type Forest, NONE } from "../parse/forest.ts";

/** More than any forest's cells, so that a stage and a cell pack into one sort key. */
const CELL_RANGE = 2 ** 26;

export class Plan {
  /** By node, the best score of the rest of a derivation, less the best derivation's. */
  outside: Float64Array = new Float64Array(256);
  /** By cell, how far the best derivation through it is below the best of all. */
  gaps: Float64Array = new Float64Array(256);
  /** By cell, its first kept edge; `nextEdge` leads to the others, in the forest's order. */
  firstEdge: Int32Array = new Int32Array(256);
  nextEdge: Int32Array = new Int32Array(256);
  /** The cells with kept edges, by stage. */
  cells: Float64Array = new Float64Array(256);
  cellCount = 0;

  make(forest: Forest, beam: number): void {
    this.#reserve(forest);
    const { outside, gaps, firstEdge, nextEdge, cells } = this;
    const { edges, edgeInside, tails, inside } = forest;
    outside.fill(-Infinity, 0, forest.nodeCount);
    firstEdge.fill(NONE, 0, forest.cellCount);
    const best = forest.goals.reduce((most, goal) => Math.max(most, inside[goal]), -Infinity);
    for (const goal of forest.goals) outside[goal] = -best;

    const floor = Math.max(-beam, -Number.MAX_VALUE);
    let cellCount = 0;
    for (let edge = forest.edgeCount - 1; edge >= 0; edge--) {
      const at = edge * Edge.Size, head = edges[at + Edge.Head];
      const through = outside[head] + edgeInside[edge];
      if (through < floor) continue;
      const cell = forest.cellOf(head);
      if (firstEdge[cell] === NONE) {
        cells[cellCount++] = forest.stages[cell] * CELL_RANGE + cell;
        gaps[cell] = -through;
      } else if (-through < gaps[cell]) gaps[cell] = -through;
      nextEdge[edge] = firstEdge[cell];
      firstEdge[cell] = edge;
      for (let i = edges[at + Edge.Tails], end = i + edges[at + Edge.Rank]; i < end; i++) {
        const tail = tails[i];
        if (through - inside[tail] > outside[tail]) outside[tail] = through - inside[tail];
      }
    }
    cells.subarray(0, cellCount).sort();
    for (let i = 0; i < cellCount; i++) cells[i] -= Math.floor(cells[i] / CELL_RANGE) * CELL_RANGE;
    this.cellCount = cellCount;
  }

  #reserve({ nodeCount, edgeCount, cellCount }: Forest): void {
    if (this.outside.length < nodeCount) this.outside = grown(this.outside, nodeCount);
    if (this.nextEdge.length < edgeCount) this.nextEdge = grown(this.nextEdge, edgeCount);
    if (this.gaps.length >= cellCount) return;
    this.gaps = grown(this.gaps, cellCount);
    this.firstEdge = grown(this.firstEdge, cellCount);
    this.cells = grown(this.cells, cellCount);
  }
}
