/**
 * CYK+ (Chappelier and Rajman 1998) in its recursive form (Sennrich 2014). With starts taken from
 * right to left, every node that can extend a dotted rule already exists, so dotted rules are
 * followed depth first and never stored.
 */
import type { Table } from "../grammar/grammar.ts";
import * as grammarModule from "../grammar/grammar.ts";
import * as lookaheadModule from "../grammar/lookahead.ts";
import * as symbolsModule from "../grammar/symbols.ts";
import type { Trie } from "../grammar/trie.ts";
import * as trieModule from "../grammar/trie.ts";
import type { Model } from "../model/model.ts";
import type { Forest } from "./forest.ts";
import * as forestModule from "./forest.ts";
import * as groupsModule from "./groups.ts";
import type { Sentence } from "./sentence.ts";
import { SpanChart } from "./span_chart.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { FIRST_PARSED_TABLE } = grammarModule;
const { wordsAhead } = lookaheadModule;
const { labelSymbol } = symbolsModule;
const { findChild, firstLabelArc, LabelArc, NO_CHILD, TrieNode } = trieModule;
const { NONE } = forestModule;
const { widestSpan } = groupsModule;

export class CykPlusParser {
  readonly #chart: SpanChart;
  readonly #trie: Trie;
  readonly #tables: Table[];
  readonly #tails: Int32Array;
  #words: Int32Array = new Int32Array(0);
  #ahead: Int32Array = new Int32Array(0);
  /** The furthest end that the table being matched allows. */
  #limit = 0;

  constructor(model: Model) {
    this.#chart = new SpanChart(model);
    this.#trie = model.grammar.trie;
    this.#tables = model.grammar.tables.slice(FIRST_PARSED_TABLE);
    this.#tails = new Int32Array(model.grammar.maxRank);
  }

  parse(sentence: Sentence, forest: Forest): void {
    this.#words = sentence.words;
    this.#ahead = wordsAhead(sentence.words);
    this.#chart.begin(sentence, forest);
    for (let start = sentence.words.length - 1; start >= 0; start--) this.#parseFrom(start);
  }

  #parseFrom(start: number): void {
    const chart = this.#chart, { forest } = chart, { nodes, index } = this.#trie;
    const { length } = this.#words;
    chart.beginStart(start);
    for (const table of this.#tables) {
      this.#limit = Math.min(length, start + widestSpan(table));
      const child = findChild(nodes, index, table.root, this.#words[start]);
      if (child === NO_CHILD) continue;
      chart.complete(child, start + 1, this.#tails, 0, 0);
      if (start + 1 < this.#limit) this.#extend(child, start + 1, 0, 0);
    }
    for (let end = start + 1; end <= length; end++) {
      chart.finishSpan(end);
      for (let node = chart.firstInSpan[end]; node !== NONE; node = chart.nextInSpan[node]) {
        for (const table of this.#tables) {
          this.#limit = Math.min(length, start + widestSpan(table));
          if (end >= this.#limit) continue;
          const child = findChild(nodes, index, table.root, labelSymbol(forest.labelOf(node)));
          this.#tails[0] = node;
          if (child !== NO_CHILD) this.#extend(child, end, 1, forest.inside[node]);
        }
      }
    }
  }

  /** Moves the dot of a rule that has matched up to `position`, which is short of the limit. */
  #extend(trieNode: number, position: number, rank: number, inside: number): void {
    const chart = this.#chart, { forest } = chart, { nodes, index, labelArcs } = this.#trie;
    const tails = this.#tails, limit = this.#limit, ahead = this.#ahead;
    const afterWord = findChild(nodes, index, trieNode, this.#words[position]);
    if (afterWord !== NO_CHILD) {
      const end = position + 1, needs = nodes[afterWord * TrieNode.Size + TrieNode.Needs];
      chart.complete(afterWord, end, tails, rank, inside);
      if (end < limit && needs & ahead[end]) this.#extend(afterWord, end, rank, inside);
    }
    const row = position * chart.labelCount;
    const endArc = firstLabelArc(nodes, trieNode + 1) * LabelArc.Size;
    for (
      let arc = firstLabelArc(nodes, trieNode) * LabelArc.Size;
      arc < endArc;
      arc += LabelArc.Size
    ) {
      let node = chart.firstWithLabel[row + labelArcs[arc + LabelArc.Label]];
      for (; node !== NONE; node = chart.nextWithLabel[node]) {
        const end = forest.endOf(node);
        if (end > limit || !(labelArcs[arc + LabelArc.Needs] & ahead[end])) break;
        const child = labelArcs[arc + LabelArc.Child], sum = inside + forest.inside[node];
        tails[rank] = node;
        chart.complete(child, end, tails, rank + 1, sum);
        const needs = nodes[child * TrieNode.Size + TrieNode.Needs];
        if (end < limit && needs & ahead[end]) this.#extend(child, end, rank + 1, sum);
      }
    }
  }
}
