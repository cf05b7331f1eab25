/**
 * CYK+ (Chappelier and Rajman 1998) in its recursive form (Sennrich 2014). With starts taken from
 * right to left, every node that can extend a dotted rule already exists, so dotted rules are
 * followed depth first and never stored.
 *
 * Most dotted rules come up again and again, from other starts and with other splits. So the parser
 * remembers the best that each led to, and does not follow it again if that would be too poor.
 */
import * as arraysModule from "../../arrays.ts";
import type { Table } from "../../model/grammar/grammar.ts";
import * as grammarModule from "../../model/grammar/grammar.ts";
import * as symbolsModule from "../../model/grammar/symbols.ts";
import type { Trie } from "../../model/grammar/trie.ts";
import * as lookaheadModule from "../../model/grammar/trie.ts";
import * as trieModule from "../../model/grammar/trie.ts";
import type { Model } from "../../model/model.ts";
import type { Forest } from "./forest.ts";
import * as forestModule from "./forest.ts";
import * as groupsModule from "./groups.ts";
import type { Sentence } from "./sentence.ts";
import { SpanChart } from "./span_chart.ts";

// V8 folds a module's own constants into hot code, but reloads imports at every use.
const { hashPair } = arraysModule;
const { FIRST_PARSED_TABLE } = grammarModule;
const { wordsAhead } = lookaheadModule;
const { labelSymbol } = symbolsModule;
const { findChild, firstLabelArc, LabelArc, NO_CHILD, TrieNode } = trieModule;
const { NONE } = forestModule;
const { widestSpan } = groupsModule;

/** How many dotted rules, each at a position, are remembered. */
const REMEMBERED = 2 ** 14;

export class CykPlusParser {
  readonly #chart: SpanChart;
  readonly #trie: Trie;
  readonly #tables: Table[];
  readonly #tails: Int32Array;
  #words: Int32Array = new Int32Array(0);
  #ahead: Int32Array = new Int32Array(0);
  /** The furthest end that the table being matched allows. */
  #limit = 0;
  /** Pairs of trie node and position, and for each the best score from there to the sentence's end. */
  readonly #dotted = new Int32Array(2 * REMEMBERED);
  readonly #prospects = new Float64Array(REMEMBERED);
  /** Positions are counted on through the sentences, so that nothing has to be forgotten. */
  #origin = 0;

  constructor(model: Model) {
    this.#chart = new SpanChart(model);
    this.#trie = model.grammar.trie;
    this.#tables = model.grammar.tables.slice(FIRST_PARSED_TABLE);
    this.#tails = new Int32Array(model.grammar.maxRank);
  }

  parse(sentence: Sentence, forest: Forest): void {
    this.#origin += this.#words.length;
    if (this.#origin > 2 ** 29) this.#dotted.fill(this.#origin = 0);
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
      if (child !== NO_CHILD) this.#reach(child, start + 1, 0, 0);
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

  /**
   * Follows a rule that has matched up to `position`, which is short of the limit. Returns the most
   * that the rest of the rule, and of the sentence, can add to `inside`.
   */
  #extend(trieNode: number, position: number, rank: number, inside: number): number {
    const dotted = this.#dotted, prospects = this.#prospects, place = this.#origin + position;
    const slot = hashPair(trieNode, place) & (REMEMBERED - 1);
    if (dotted[2 * slot] === trieNode && dotted[2 * slot + 1] === place) {
      const known = prospects[slot];
      if (known === -Infinity || inside + known < this.#chart.glue.floor) return known;
    }
    const prospect = prospects[slot] = this.#moveDot(trieNode, position, rank, inside);
    dotted[2 * slot] = trieNode;
    dotted[2 * slot + 1] = place;
    return prospect;
  }

  #moveDot(trieNode: number, position: number, rank: number, inside: number): number {
    const chart = this.#chart, { forest } = chart, { nodes, index, labelArcs } = this.#trie;
    const ahead = this.#ahead, limit = this.#limit;
    const afterWord = findChild(nodes, index, trieNode, this.#words[position]);
    let best = afterWord === NO_CHILD
      ? -Infinity
      : this.#reach(afterWord, position + 1, rank, inside);
    const row = position * chart.labelCount;
    const endArc = firstLabelArc(nodes, trieNode + 1) * LabelArc.Size;
    for (
      let arc = firstLabelArc(nodes, trieNode) * LabelArc.Size;
      arc < endArc;
      arc += LabelArc.Size
    ) {
      let node = chart.firstWithLabel[row + labelArcs[arc + LabelArc.Label]];
      for (; node !== NONE; node = chart.nextWithLabel[node]) {
        const end = forest.endOf(node), score = forest.inside[node];
        if (end > limit || !(labelArcs[arc + LabelArc.Needs] & ahead[end])) break;
        this.#tails[rank] = node;
        const rest = this.#reach(labelArcs[arc + LabelArc.Child], end, rank + 1, inside + score);
        if (score + rest > best) best = score + rest;
      }
    }
    return best;
  }

  /** Applies the rules that end at `trieNode`, and goes on with the longer ones. */
  #reach(trieNode: number, end: number, rank: number, inside: number): number {
    const chart = this.#chart, needs = this.#trie.nodes[trieNode * TrieNode.Size + TrieNode.Needs];
    const ending = chart.complete(trieNode, end, this.#tails, rank, inside) + chart.glue.after[end];
    if (end >= this.#limit || !(needs & this.#ahead[end])) return ending;
    const longer = this.#extend(trieNode, end, rank, inside);
    return longer > ending ? longer : ending;
  }
}
