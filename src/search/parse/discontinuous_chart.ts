/**
 * The items that cover two source ranges. Those of the current start wait here with their edges, and
 * enter the forest in the order of the words that they cover, with only their best edges.
 */
import { grown, intList, List } from "../../arrays.ts";
import { firstValue } from "../../model/grammar/trie.ts";
import { type Model, RankedGroup } from "../../model/model.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { NONE } from "../layout.ts";
import type { CoverScores } from "./cover_scores.ts";
import type { EdgeScorer } from "./edge_scorer.ts";
import type { Forest } from "./forest.ts";
import type { GapLimits } from "./gap_limits.ts";

/** Picks the best few of some scores in two passes: `offer` each, then ask `admits` of each. */
class BestScores {
  readonly #best = new List(new Float64Array(32));
  #size = 0;
  /** How many more may pass that tie with the last of the best; -1 until the second pass. */
  #tiesLeft = -1;

  begin(size: number): void {
    this.#best.length = 0;
    this.#size = size;
    this.#tiesLeft = -1;
  }

  offer(score: number): void {
    const best = this.#best;
    if (best.length < this.#size) best.extend(1);
    else if (score <= best.items[best.length - 1]) return;
    const scores = best.items;
    let place = best.length - 1;
    for (; place > 0 && scores[place - 1] < score; place--) scores[place] = scores[place - 1];
    scores[place] = score;
  }

  /** Whether enough better scores have been offered already. */
  excludes(score: number): boolean {
    const { items, length } = this.#best;
    return length === this.#size && score < items[length - 1];
  }

  /** Of those that tie at the limit, the first to ask pass. */
  admits(score: number): boolean {
    const { items: scores, length } = this.#best, least = scores[length - 1];
    if (this.#tiesLeft < 0) this.#tiesLeft = length - scores.indexOf(least);
    if (score !== least || this.#tiesLeft === 0) return score > least;
    this.#tiesLeft--;
    return true;
  }
}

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
  /** Whether a cell of this sentence fell to the limit on cells. */
  hasDropped = false;
  #maxCells = Infinity;
  #maxEdges = Infinity;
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
  /** By the words covered, the merits that the waiting cells began with. */
  readonly #firstMerits: BestScores[];
  readonly #bestCells = new BestScores();
  readonly #bestEdges = new BestScores();
  readonly #labelCount: number;
  readonly #trieNodes: Int32Array;
  readonly #groups: Int32Array;

  constructor(
    model: Model,
    readonly limits: GapLimits,
    readonly covers: CoverScores,
    readonly edgeScorer?: EdgeScorer,
  ) {
    this.#labelCount = vocabularySize(model.grammar.labels);
    this.#trieNodes = model.grammar.trie.nodes;
    this.#groups = model.ranking.groups;
    this.#cellOfShape = new Int32Array(limits.maxGappedSpan ** 2 * limits.maxGap);
    this.#firstOfWidth = new Int32Array(limits.maxGappedSpan + 1);
    this.#firstMerits = Array.from(this.#firstOfWidth, () => new BestScores());
  }

  /** `maxCells` is for each start and number of words. */
  begin(length: number, forest: Forest, maxCells: number, keepsAllEdges: boolean = false): void {
    this.hasDropped = false;
    this.#maxCells = maxCells;
    this.#maxEdges = keepsAllEdges ? Infinity : this.limits.maxGappedEdges;
    this.#forest = forest;
    const size = length * this.#labelCount;
    if (this.firstWithLabel.length < size) this.firstWithLabel = new Int32Array(size);
    this.firstWithLabel.fill(NONE, 0, size);
    this.#cellOfShape.fill(NONE);
    this.#firstOfWidth.fill(NONE);
  }

  beginStart(start: number): void {
    this.#start = start;
    for (const merits of this.#firstMerits) merits.begin(this.#maxCells);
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
      const total = inside +
        (this.edgeScorer?.bestScore(group, [[this.#start, gapStart], [gapEnd, end]], tails, rank) ??
          groups[at + RankedGroup.BestScore]);
      const cell = this.#cell(gapStart, gapEnd, end, total);
      if (cell === NONE) this.hasDropped = true;
      else {this.#addEdge(
          this.#item(cell, groups[at + RankedGroup.Label]),
          group,
          tails,
          rank,
          total,
        );}
    }
  }

  /** Appends the best items that cover `width` words to the forest's nodes, ready to be tails. */
  finishWidth(width: number): void {
    if (width > this.limits.maxGappedSpan) return;
    const cells = this.#cells.items, first = this.#firstOfWidth[width], best = this.#bestCells;
    best.begin(this.#maxCells);
    for (let at = first; at !== NONE; at = cells[at + Cell.NextOfWidth]) {
      best.offer(this.#merit(at));
    }
    for (let at = first; at !== NONE; at = cells[at + Cell.NextOfWidth]) {
      const shape = this.#shapeOf(
        cells[at + Cell.GapStart],
        cells[at + Cell.GapEnd],
        cells[at + Cell.End],
      );
      this.#cellOfShape[shape] = NONE;
      if (best.admits(this.#merit(at))) this.#moveCell(at);
      else this.hasDropped = true;
    }
    this.#firstOfWidth[width] = NONE;
  }

  /** With the words around it, every cell of one start accounts for the same part of the sentence. */
  #merit(at: number): number {
    const cells = this.#cells.items, items = this.#items.items;
    let inside = -Infinity, item = cells[at + Cell.FirstItem];
    for (; item !== NONE; item = items[item * Item.Size + Item.NextInCell]) {
      inside = Math.max(inside, this.#itemInside.items[item]);
    }
    return inside +
      this.covers.around(cells[at + Cell.GapStart], cells[at + Cell.GapEnd], cells[at + Cell.End]);
  }

  #moveCell(at: number): void {
    const forest = this.#forest, cells = this.#cells.items, items = this.#items.items;
    const end = cells[at + Cell.End];
    let item = cells[at + Cell.FirstItem];
    for (; item !== NONE; item = items[item * Item.Size + Item.NextInCell]) {
      const node = forest.addNode(items[item * Item.Size + Item.Label], this.#start, end);
      forest.setGap(node, cells[at + Cell.GapStart], cells[at + Cell.GapEnd]);
      this.#moveEdges(item, node);
      this.#index(node);
    }
  }

  #shapeOf(gapStart: number, gapEnd: number, end: number): number {
    const { maxGappedSpan, maxGap } = this.limits;
    return ((gapStart - this.#start) * maxGappedSpan + end - gapEnd) * maxGap + gapEnd - gapStart -
      1;
  }

  /** NONE if the cell is new, and an edge with this score cannot bring it among the best. */
  #cell(gapStart: number, gapEnd: number, end: number, inside: number): number {
    const shape = this.#shapeOf(gapStart, gapEnd, end);
    if (this.#cellOfShape[shape] !== NONE) return this.#cellOfShape[shape];
    const width = gapStart - this.#start + end - gapEnd, rivals = this.#firstMerits[width];
    const merit = inside + this.covers.around(gapStart, gapEnd, end);
    if (rivals.excludes(merit)) return NONE;
    rivals.offer(merit);
    const at = this.#cells.extend(Cell.Size), cells = this.#cells.items;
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
  }

  #moveEdges(item: number, node: number): void {
    const edges = this.#edges.items, insides = this.#edgeInside.items, tails = this.#tails;
    const first = this.#items.items[item * Item.Size + Item.FirstEdge], best = this.#bestEdges;
    best.begin(this.#maxEdges);
    for (let edge = first; edge !== NONE; edge = this.#nextEdge(edge)) best.offer(insides[edge]);
    for (let edge = first; edge !== NONE; edge = this.#nextEdge(edge)) {
      if (!best.admits(insides[edge])) continue;
      const at = edge * WaitingEdge.Size, group = edges[at + WaitingEdge.Group];
      tails[0] = edges[at + WaitingEdge.FirstTail];
      tails[1] = edges[at + WaitingEdge.SecondTail];
      const rank = edges[at + WaitingEdge.Rank];
      this.edgeScorer?.bestScore(group, this.#forest.rangesOf(node), tails, rank);
      if (this.edgeScorer) this.edgeScorer.addEdges(node, group, tails, rank);
      else this.#forest.addEdge(node, group, tails, rank, insides[edge]);
    }
  }

  #nextEdge(edge: number): number {
    return this.#edges.items[edge * WaitingEdge.Size + WaitingEdge.NextOfItem];
  }

  #index(node: number): void {
    if (node >= this.nextWithLabel.length) this.nextWithLabel = grown(this.nextWithLabel, node + 1);
    const at = this.#start * this.#labelCount + this.#forest.labelOf(node);
    this.nextWithLabel[node] = this.firstWithLabel[at];
    this.firstWithLabel[at] = node;
  }
}
