/**
 * The items that cover two source ranges. Those of the current start wait here with their edges, and
 * enter the forest in the order of the words that they cover, with only their best edges.
 */
import { grown, intList, List } from "../arrays.ts";
import { firstValue } from "../grammar/trie.ts";
import { type Model, RankedGroup } from "../model/model.ts";
import { vocabularySize } from "../text/vocabulary.ts";
import { type Forest, NONE } from "./forest.ts";
import type { GapLimits } from "./gap_limits.ts";

/** Two ranges: from the current start to `GapStart`, and from `GapEnd` to `End`. */
enum Cell {
  GapStart,
  GapEnd,
  End,
  FirstItem,
  NextOfWidth,
  Size,
}

/** A label in a cell. */
enum Item {
  Label,
  FirstEdge,
  EdgeCount,
  NextInCell,
  Size,
}

enum WaitingEdge {
  Group,
  Rank,
  FirstTail,
  SecondTail,
  NextOfItem,
  Size,
}

export class DiscontinuousChart {
  /** By start and label, a finished node; `nextWithLabel` leads to the others. */
  firstWithLabel: Int32Array = new Int32Array(0);
  nextWithLabel: Int32Array = new Int32Array(256);
  #forest!: Forest;
  #start = 0;
  readonly #cells = intList();
  readonly #items = intList();
  readonly #edges = intList();
  readonly #itemInside = new List(new Float64Array(256));
  readonly #edgeInside = new List(new Float64Array(256));
  /** Both lead to waiting cells: one by `#shapeOf`, the other by the words covered. */
  readonly #cellOfShape: Int32Array;
  readonly #firstOfWidth: Int32Array;
  readonly #tails = new Int32Array(2);
  readonly #bestScores = new List(new Float64Array(64));
  readonly #labelCount: number;
  readonly #trieNodes: Int32Array;
  readonly #groups: Int32Array;

  constructor(model: Model, readonly limits: GapLimits) {
    this.#labelCount = vocabularySize(model.grammar.labels);
    this.#trieNodes = model.grammar.trie.nodes;
    this.#groups = model.ranking.groups;
    this.#cellOfShape = new Int32Array(limits.maxGappedSpan ** 2 * limits.maxGap);
    this.#firstOfWidth = new Int32Array(limits.maxGappedSpan + 1);
  }

  begin(length: number, forest: Forest): void {
    this.#forest = forest;
    const size = length * this.#labelCount;
    if (this.firstWithLabel.length < size) this.firstWithLabel = new Int32Array(size);
    this.firstWithLabel.fill(NONE, 0, size);
    this.#cellOfShape.fill(NONE);
    this.#firstOfWidth.fill(NONE);
  }

  beginStart(start: number): void {
    this.#start = start;
    this.#cells.length = this.#items.length = this.#edges.length = 0;
    this.#itemInside.length = this.#edgeInside.length = 0;
  }

  /** Adds an edge for each group of a trie node that matched these ranges with these tails. */
  complete(
    trieNode: number,
    gapStart: number,
    gapEnd: number,
    end: number,
    tails: Int32Array,
    rank: number,
    inside: number,
  ): void {
    const groups = this.#groups, endGroup = firstValue(this.#trieNodes, trieNode + 1);
    for (let group = firstValue(this.#trieNodes, trieNode); group < endGroup; group++) {
      const at = group * RankedGroup.Size;
      if (groups[at + RankedGroup.First] === groups[at + RankedGroup.End]) continue;
      const item = this.#item(this.#cell(gapStart, gapEnd, end), groups[at + RankedGroup.Label]);
      this.#addEdge(item, group, tails, rank, inside + groups[at + RankedGroup.BestScore]);
    }
  }

  /** Appends the items that cover `width` words to the forest's nodes, ready to be tails. */
  finishWidth(width: number): void {
    if (width > this.limits.maxGappedSpan) return;
    const forest = this.#forest, cells = this.#cells.items, items = this.#items.items;
    for (let at = this.#firstOfWidth[width]; at !== NONE; at = cells[at + Cell.NextOfWidth]) {
      const gapStart = cells[at + Cell.GapStart], gapEnd = cells[at + Cell.GapEnd];
      const end = cells[at + Cell.End], cell = forest.addCell(width * this.#labelCount);
      this.#cellOfShape[this.#shapeOf(gapStart, gapEnd, end)] = NONE;
      let item = cells[at + Cell.FirstItem];
      for (; item !== NONE; item = items[item * Item.Size + Item.NextInCell]) {
        const node = forest.addNode(cell, items[item * Item.Size + Item.Label], this.#start, end);
        forest.setGap(node, gapStart, gapEnd);
        this.#moveEdges(item, node);
        this.#index(node);
      }
    }
    this.#firstOfWidth[width] = NONE;
  }

  #shapeOf(gapStart: number, gapEnd: number, end: number): number {
    const { maxGappedSpan, maxGap } = this.limits;
    return ((gapStart - this.#start) * maxGappedSpan + end - gapEnd) * maxGap + gapEnd - gapStart -
      1;
  }

  #cell(gapStart: number, gapEnd: number, end: number): number {
    const shape = this.#shapeOf(gapStart, gapEnd, end);
    if (this.#cellOfShape[shape] !== NONE) return this.#cellOfShape[shape];
    const at = this.#cells.extend(Cell.Size), cells = this.#cells.items;
    const width = gapStart - this.#start + end - gapEnd;
    cells[at + Cell.GapStart] = gapStart;
    cells[at + Cell.GapEnd] = gapEnd;
    cells[at + Cell.End] = end;
    cells[at + Cell.FirstItem] = NONE;
    cells[at + Cell.NextOfWidth] = this.#firstOfWidth[width];
    return this.#firstOfWidth[width] = this.#cellOfShape[shape] = at;
  }

  #item(cell: number, label: number): number {
    const cells = this.#cells.items;
    let items = this.#items.items, item = cells[cell + Cell.FirstItem];
    for (; item !== NONE; item = items[item * Item.Size + Item.NextInCell]) {
      if (items[item * Item.Size + Item.Label] === label) return item;
    }
    const at = this.#items.extend(Item.Size);
    items = this.#items.items;
    items[at + Item.Label] = label;
    items[at + Item.FirstEdge] = NONE;
    items[at + Item.EdgeCount] = 0;
    items[at + Item.NextInCell] = cells[cell + Cell.FirstItem];
    item = this.#itemInside.extend(1);
    this.#itemInside.items[item] = -Infinity;
    return cells[cell + Cell.FirstItem] = item;
  }

  #addEdge(item: number, group: number, tails: Int32Array, rank: number, inside: number): void {
    const best = this.#itemInside.items[item];
    if (inside > best) this.#itemInside.items[item] = inside;
    else if (inside < best - this.#forest.beam) return;
    const edge = this.#edgeInside.extend(1), at = this.#edges.extend(WaitingEdge.Size);
    const edges = this.#edges.items, items = this.#items.items;
    this.#edgeInside.items[edge] = inside;
    edges[at + WaitingEdge.Group] = group;
    edges[at + WaitingEdge.Rank] = rank;
    edges[at + WaitingEdge.FirstTail] = tails[0];
    edges[at + WaitingEdge.SecondTail] = tails[1];
    edges[at + WaitingEdge.NextOfItem] = items[item * Item.Size + Item.FirstEdge];
    items[item * Item.Size + Item.FirstEdge] = edge;
    items[item * Item.Size + Item.EdgeCount]++;
  }

  /** Of edges that tie at the limit, those found last stay. */
  #moveEdges(item: number, node: number): void {
    const edges = this.#edges.items, insides = this.#edgeInside.items, tails = this.#tails;
    const first = this.#items.items[item * Item.Size + Item.FirstEdge];
    let floor = this.#itemInside.items[item] - this.#forest.beam, tiesLeft = Infinity;
    if (this.#items.items[item * Item.Size + Item.EdgeCount] > this.limits.maxGappedEdges) {
      const { items: best, length } = this.#findBestScores(first);
      floor = Math.max(floor, best[length - 1]);
      for (tiesLeft = 0; best[length - 1 - tiesLeft] <= floor;) tiesLeft++;
    }
    for (let edge = first; edge !== NONE; edge = this.#nextEdge(edge)) {
      const inside = insides[edge], at = edge * WaitingEdge.Size;
      if (inside < floor || (inside === floor && tiesLeft-- <= 0)) continue;
      tails[0] = edges[at + WaitingEdge.FirstTail];
      tails[1] = edges[at + WaitingEdge.SecondTail];
      const group = edges[at + WaitingEdge.Group];
      this.#forest.addEdge(node, group, tails, edges[at + WaitingEdge.Rank], inside);
    }
  }

  #nextEdge(edge: number): number {
    return this.#edges.items[edge * WaitingEdge.Size + WaitingEdge.NextOfItem];
  }

  /** The scores of as many edges as an item may keep, best first. */
  #findBestScores(first: number): List<Float64Array> {
    const best = this.#bestScores;
    best.length = 0;
    for (let edge = first; edge !== NONE; edge = this.#nextEdge(edge)) {
      const inside = this.#edgeInside.items[edge];
      if (best.length < this.limits.maxGappedEdges) best.extend(1);
      else if (inside <= best.items[best.length - 1]) continue;
      const scores = best.items;
      let place = best.length - 1;
      for (; place > 0 && scores[place - 1] < inside; place--) scores[place] = scores[place - 1];
      scores[place] = inside;
    }
    return best;
  }

  #index(node: number): void {
    if (node >= this.nextWithLabel.length) this.nextWithLabel = grown(this.nextWithLabel, node + 1);
    const at = this.#start * this.#labelCount + this.#forest.labelOf(node);
    this.nextWithLabel[node] = this.firstWithLabel[at];
    this.firstWithLabel[at] = node;
  }
}
