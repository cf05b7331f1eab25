/**
 * A bottom-up parser for LCFRS of rank 2 and fan-out 2 (Kaeshammer 2015, section 4), built like
 * recursive CYK+. Starts are taken from right to left, and the items of one start by the number of
 * words that they cover, so every child exists before a rule asks for it. Rules are matched by
 * walking the source trie, which filters and instantiates them in one step, and a non-terminal is
 * only ever bound to an item that exists.
 */
import { hashPair } from "../../arrays.ts";
import { FIRST_PARSED_TABLE, type Table } from "../../model/grammar/grammar.ts";
import {
  labelSymbol,
  SECOND_BLOCKS,
  SOURCE_GAP,
  SPLIT_CHILD,
} from "../../model/grammar/symbols.ts";
import {
  findChild,
  firstLabelArc,
  LabelArc,
  NO_CHILD,
  type Trie,
  TrieNode,
} from "../../model/grammar/trie.ts";
import { NONE } from "../layout.ts";
import { CoverScores } from "./cover_scores.ts";
import { DiscontinuousChart } from "./discontinuous_chart.ts";
import type { Forest } from "./forest.ts";
import type { GapLimits } from "./gap_limits.ts";
import { widestSpan } from "./groups.ts";
import type { Sentence } from "./sentence.ts";
import type { SpanChart } from "./span_chart.ts";

enum Step {
  Parent,
  Symbol,
  Child,
  Size,
}

const STEPS = 2 ** 15;

/** Remembers recent steps in a trie, for a parser that repeats each for many pairs of ranges. */
class TrieCache {
  readonly #steps = new Int32Array(STEPS * Step.Size);

  constructor(readonly trie: Trie) {}

  child(parent: number, symbol: number): number {
    const steps = this.#steps, at = (hashPair(parent, symbol) & (STEPS - 1)) * Step.Size;
    if (steps[at + Step.Parent] !== parent || steps[at + Step.Symbol] !== symbol) {
      steps[at + Step.Parent] = parent;
      steps[at + Step.Symbol] = symbol;
      steps[at + Step.Child] = findChild(this.trie.nodes, this.trie.index, parent, symbol);
    }
    return steps[at + Step.Child];
  }
}

/** A position beyond any sentence. */
const NEVER = 2 ** 29;

export class DiscontinuousParser {
  readonly #spans: SpanChart;
  readonly #gapped: DiscontinuousChart;
  readonly #covers = new CoverScores();
  readonly #trie: Trie;
  readonly #cache: TrieCache;
  readonly #tables: Table[];
  #words: Int32Array = new Int32Array(0);
  #start = 0;

  // The match in progress.
  #tails!: Int32Array;
  /** For each of two children, where its second block starts if the rule has yet to reach it. */
  readonly #resumeAt = Int32Array.of(NEVER, NEVER);
  #gapStart = NONE;
  #gapEnd = NONE;
  /** The furthest end that the limits allow. */
  #limit = 0;

  constructor(spans: SpanChart, readonly limits: GapLimits) {
    const { model } = spans.kernel;
    this.#spans = spans;
    this.#gapped = new DiscontinuousChart(model, limits, this.#covers, this.#spans.edgeScorer);
    this.#trie = model.grammar.trie;
    this.#cache = new TrieCache(this.#trie);
    this.#tables = model.grammar.tables.slice(FIRST_PARSED_TABLE);
  }

  /** The limit on cells is lifted where it leaves no parse. */
  match(sentence: Sentence, forest: Forest): void {
    this.#fill(sentence, forest, sentence.keepsAllGapped ? Infinity : this.limits.maxGappedCells);
    if (this.#spans.firstInSpan[sentence.words.length] !== NONE || !this.#gapped.hasDropped) return;
    forest.clear(forest.beam);
    this.#spans.begin(sentence, forest);
    this.#fill(sentence, forest, Infinity);
  }

  #fill(sentence: Sentence, forest: Forest, maxCells: number): void {
    const { length } = this.#words = sentence.words,
      spans = this.#spans,
      { exports, matched } = spans.kernel;
    this.#tails = matched;
    this.#gapped.begin(length, forest, maxCells, sentence.keepsAllGapped);
    this.#covers.begin(length);
    for (let start = length - 1; start >= 0; start--) {
      this.#start = start;
      exports.beginStart(start);
      this.#gapped.beginStart(start);
      this.#matchFromWord();
      for (let end = start + 1; end <= length; end++) {
        exports.finishSpan(end);
        for (let node = spans.firstInSpan[end]; node !== NONE; node = forest.nextInSpan(node)) {
          this.#matchFromNode(node);
        }
        const firstGapped = forest.nodeCount;
        this.#gapped.finishWidth(end - start);
        for (let node = firstGapped, last = forest.nodeCount; node < last; node++) {
          this.#matchFromGappedNode(node);
        }
      }
      this.#covers.addStart(start, spans, forest);
    }
  }

  /** Sets the limit for a table's rules, and follows their first symbol. */
  #enter(table: Table, symbol: number): number {
    this.#limit = Math.min(this.#words.length, this.#start + widestSpan(table));
    return this.#cache.child(table.root, symbol);
  }

  #matchFromWord(): void {
    for (const table of this.#tables) {
      const next = this.#enter(table, this.#words[this.#start]);
      if (next !== NO_CHILD) this.#advance(next, this.#start + 1, 0, 0);
    }
  }

  /** The chart applies unary rules itself, so nothing is complete after this first symbol. */
  #matchFromNode(node: number): void {
    const { forest } = this.#spans;
    this.#tails[0] = node;
    for (const table of this.#tables) {
      const next = this.#enter(table, labelSymbol(forest.labelOf(node)));
      if (next !== NO_CHILD) this.#extend(next, forest.endOf(node), 1, forest.insideOf(node));
    }
  }

  #matchFromGappedNode(node: number): void {
    const label = this.#spans.forest.labelOf(node);
    for (const table of this.#tables) {
      const split = this.#enter(table, SPLIT_CHILD);
      const next = split === NO_CHILD ? split : this.#cache.child(split, labelSymbol(label));
      if (next !== NO_CHILD) this.#takeFirstBlock(next, node, 0, 0);
    }
  }

  /** Applies the rules that end at `trieNode`, and goes on with the longer ones. */
  #advance(trieNode: number, end: number, rank: number, inside: number): void {
    if (this.#gapStart === NONE) this.#spans.kernel.exports.complete(trieNode, end, rank, inside);
    else if (
      !this.#spans.terms?.isTouched(
        [[this.#start, this.#gapStart], [this.#gapEnd, end]],
        this.#tails,
        rank,
      )
    ) {
      this.#gapped.complete(trieNode, this.#gapStart, this.#gapEnd, end, this.#tails, rank, inside);
    }
    if (this.#trie.nodes[trieNode * TrieNode.Size + TrieNode.Followers] === 0) return;
    this.#extend(trieNode, end, rank, inside);
  }

  /** Moves the dot of the rules that have matched up to `position`. */
  #extend(trieNode: number, position: number, rank: number, inside: number): void {
    const stop = Math.min(this.#resumeAt[0], this.#resumeAt[1]);
    if (position >= this.#limit || position > stop) return;
    if (position === stop) return this.#takeSecondBlock(trieNode, position, rank, inside);
    const afterWord = this.#cache.child(trieNode, this.#words[position]);
    if (afterWord !== NO_CHILD) this.#advance(afterWord, position + 1, rank, inside);
    this.#takeChildren(trieNode, position, Math.min(stop, this.#limit), rank, inside);
    const split = rank < 2 ? this.#cache.child(trieNode, SPLIT_CHILD) : NO_CHILD;
    if (split !== NO_CHILD) this.#takeSplitChildren(split, position, rank, inside);
    if (this.#gapStart !== NONE) return;
    const afterGap = this.#cache.child(trieNode, SOURCE_GAP);
    if (afterGap !== NO_CHILD) this.#takeGaps(afterGap, position, stop, rank, inside);
  }

  #takeChildren(trieNode: number, from: number, to: number, rank: number, inside: number): void {
    const spans = this.#spans, { forest } = spans, { nodes, labelArcs } = this.#trie;
    const row = from * spans.labelCount, endArc = firstLabelArc(nodes, trieNode + 1);
    for (let arc = firstLabelArc(nodes, trieNode); arc < endArc; arc++) {
      const next = labelArcs[arc * LabelArc.Size + LabelArc.Child];
      let node = spans.firstWithLabel[row + labelArcs[arc * LabelArc.Size + LabelArc.Label]];
      for (; node !== NONE && forest.endOf(node) <= to; node = forest.nextWithLabel(node)) {
        this.#tails[rank] = node;
        this.#advance(next, forest.endOf(node), rank + 1, inside + forest.insideOf(node));
      }
    }
  }

  #takeSplitChildren(trieNode: number, from: number, rank: number, inside: number): void {
    const gapped = this.#gapped, { nodes, labelArcs } = this.#trie;
    const row = from * this.#spans.labelCount, endArc = firstLabelArc(nodes, trieNode + 1);
    for (let arc = firstLabelArc(nodes, trieNode); arc < endArc; arc++) {
      const next = labelArcs[arc * LabelArc.Size + LabelArc.Child];
      let node = gapped.firstWithLabel[row + labelArcs[arc * LabelArc.Size + LabelArc.Label]];
      for (; node !== NONE; node = gapped.nextWithLabel[node]) {
        this.#takeFirstBlock(next, node, rank, inside);
      }
    }
  }

  #takeFirstBlock(trieNode: number, node: number, child: number, inside: number): void {
    const { forest } = this.#spans;
    this.#tails[child] = node;
    this.#resumeAt[child] = forest.gapEndOf(node);
    this.#extend(trieNode, forest.gapStartOf(node), child + 1, inside + forest.insideOf(node));
    this.#resumeAt[child] = NEVER;
  }

  #takeSecondBlock(trieNode: number, position: number, rank: number, inside: number): void {
    const child = this.#resumeAt[0] === position ? 0 : 1;
    const next = this.#cache.child(trieNode, SECOND_BLOCKS[child]);
    const end = this.#spans.forest.endOf(this.#tails[child]);
    if (next === NO_CHILD || end > this.#limit) return;
    this.#resumeAt[child] = NEVER;
    this.#advance(next, end, rank, inside);
    this.#resumeAt[child] = position;
  }

  /** A gap is never empty, and never passes over a block of a child. */
  #takeGaps(trieNode: number, from: number, stop: number, rank: number, inside: number): void {
    const limit = this.#limit, wordsLeft = this.limits.maxGappedSpan - (from - this.#start);
    if (wordsLeft <= 0) return;
    this.#gapStart = from;
    const last = Math.min(from + this.limits.maxGap, stop, limit - 1);
    for (let to = from + 1; to <= last; to++) {
      this.#gapEnd = to;
      this.#limit = Math.min(limit, to + wordsLeft);
      this.#extend(trieNode, to, rank, inside);
    }
    this.#gapStart = NONE;
    this.#limit = limit;
  }
}
