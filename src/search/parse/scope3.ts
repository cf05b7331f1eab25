/**
 * Scope-3 parsing (Hopkins and Langmead 2010; Williams and Koehn 2012). It first finds every way to
 * lay a rule's pattern over the words, without regard to labels, and then checks the label sequences
 * of each such context against the chart. Rules of a higher scope are parsed too, but slowly.
 */
import { intList } from "../../arrays.ts";
import { FIRST_PARSED_TABLE, type Grammar, type Table } from "../../model/grammar/grammar.ts";
import { labelSymbol, LITERAL_LABEL, PIECE_LABEL } from "../../model/grammar/symbols.ts";
import {
  findChild,
  firstLabelArc,
  firstValue,
  LabelArc,
  NO_CHILD,
  pathTo,
  type Trie,
  TrieBuilder,
  TrieNode,
} from "../../model/grammar/trie.ts";
import { NONE } from "../layout.ts";
import { widestSpan } from "./groups.ts";
import type { Sentence } from "./sentence.ts";
import type { SpanChart } from "./span_chart.ts";

/** No parsed rule has the reserved labels, so their symbols are free. */
export const SLOT = labelSymbol(LITERAL_LABEL), PATTERN_END = labelSymbol(PIECE_LABEL);

interface Patterns {
  trie: Trie;
  /** One for each parsed table. */
  roots: number[];
}

/**
 * The index of scope-3 parsing. A path spells a rule's pattern, which is its source side with every
 * label replaced by SLOT; then PATTERN_END; then its labels. A leaf's value is the grammar's trie node.
 */
function indexPatterns({ trie, tables }: Grammar): Patterns {
  const builder = new TrieBuilder();
  const roots = new Map(tables.slice(FIRST_PARSED_TABLE).map((t) => [t.root, builder.addRoot()]));
  const leaves: number[] = [], sources: number[] = [];
  for (let source = 1; source < trie.nodes.length / TrieNode.Size - 1; source++) {
    if (firstValue(trie.nodes, source) === firstValue(trie.nodes, source + 1)) continue;
    const { root, symbols } = pathTo(trie, source);
    let node = roots.get(root);
    // The chart applies unary rules itself.
    if (node === undefined || (symbols.length === 1 && symbols[0] < 0)) continue;
    for (const symbol of symbols) node = builder.child(node, symbol < 0 ? SLOT : symbol);
    node = builder.child(node, PATTERN_END);
    for (const symbol of symbols) if (symbol < 0) node = builder.child(node, symbol);
    leaves.push(node);
    sources.push(source);
  }
  const values = new Int32Array(builder.size + 1);
  leaves.forEach((leaf, i) => values[leaf] = sources[i]);
  return { trie: builder.finish(values), roots: [...roots.values()] };
}

/** A pattern laid over a span. `Slots` starts a pair of start and end for each non-terminal. */
enum Context {
  Next,
  LabelRoot,
  Rank,
  Slots,
}

export class Scope3Parser {
  readonly #chart: SpanChart;
  readonly #patterns: Patterns;
  readonly #tables: Table[];
  readonly #slots: Int32Array;
  readonly #contexts = intList();
  /** By end, a context of the current start. */
  #firstContext = new Int32Array(0);
  #words: Int32Array = new Int32Array(0);

  constructor(chart: SpanChart) {
    const { model } = chart.kernel;
    this.#chart = chart;
    this.#patterns = indexPatterns(model.grammar);
    this.#tables = model.grammar.tables.slice(FIRST_PARSED_TABLE);
    this.#slots = new Int32Array(2 * model.grammar.maxRank);
  }

  match(sentence: Sentence): void {
    const { length } = this.#words = sentence.words, { exports } = this.#chart.kernel;
    if (this.#firstContext.length <= length) this.#firstContext = new Int32Array(length + 1);
    for (let start = length - 1; start >= 0; start--) {
      this.#contexts.length = 0;
      this.#firstContext.fill(NONE);
      this.#tables.forEach((table, i) => {
        this.#lay(this.#patterns.roots[i], start, Math.min(length, start + widestSpan(table)), 0);
      });
      exports.beginStart(start);
      for (let end = start + 1; end <= length; end++) {
        const contexts = this.#contexts.items;
        for (let at = this.#firstContext[end]; at !== NONE; at = contexts[at + Context.Next]) {
          this.#matchLabels(at, contexts[at + Context.LabelRoot], end, 0, 0);
        }
        exports.finishSpan(end);
      }
    }
  }

  /** Records the contexts of all patterns that go on from one laid up to `position`. */
  #lay(pattern: number, position: number, limit: number, rank: number): void {
    const { nodes, index } = this.#patterns.trie;
    const labelRoot = findChild(nodes, index, pattern, PATTERN_END);
    if (labelRoot !== NO_CHILD) this.#addContext(labelRoot, position, rank);
    if (position === limit) return;
    const afterWord = findChild(nodes, index, pattern, this.#words[position]);
    if (afterWord !== NO_CHILD) this.#lay(afterWord, position + 1, limit, rank);
    const afterSlot = findChild(nodes, index, pattern, SLOT);
    for (let end = position + 1; afterSlot !== NO_CHILD && end <= limit; end++) {
      this.#slots[2 * rank] = position;
      this.#slots[2 * rank + 1] = end;
      this.#lay(afterSlot, end, limit, rank + 1);
    }
  }

  #addContext(labelRoot: number, end: number, rank: number): void {
    const at = this.#contexts.extend(Context.Slots + 2 * rank), contexts = this.#contexts.items;
    contexts[at + Context.Next] = this.#firstContext[end];
    contexts[at + Context.LabelRoot] = labelRoot;
    contexts[at + Context.Rank] = rank;
    for (let i = 0; i < 2 * rank; i++) contexts[at + Context.Slots + i] = this.#slots[i];
    this.#firstContext[end] = at;
  }

  #matchLabels(
    context: number,
    trieNode: number,
    end: number,
    child: number,
    inside: number,
  ): void {
    const chart = this.#chart, { forest } = chart, contexts = this.#contexts.items;
    const { nodes, labelArcs } = this.#patterns.trie;
    if (child === contexts[context + Context.Rank]) {
      chart.kernel.exports.complete(firstValue(nodes, trieNode), end, child, inside);
      return;
    }
    const slot = context + Context.Slots + 2 * child;
    const row = contexts[slot] * chart.labelCount, slotEnd = contexts[slot + 1];
    const endArc = firstLabelArc(nodes, trieNode + 1);
    for (let arc = firstLabelArc(nodes, trieNode); arc < endArc; arc++) {
      let node = chart.firstWithLabel[row + labelArcs[arc * LabelArc.Size + LabelArc.Label]];
      while (node !== NONE && forest.endOf(node) < slotEnd) node = forest.nextWithLabel(node);
      if (node === NONE || forest.endOf(node) !== slotEnd) continue;
      chart.kernel.matched[child] = node;
      const next = labelArcs[arc * LabelArc.Size + LabelArc.Child];
      this.#matchLabels(context, next, end, child + 1, inside + forest.insideOf(node));
    }
  }
}
