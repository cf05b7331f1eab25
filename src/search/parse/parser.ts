import { FIRST_PARSED_TABLE, hasOneBlock, type Table } from "../../model/grammar/grammar.ts";
import { wordsAhead } from "../../model/grammar/trie.ts";
import type { Kernel } from "../cpu/kernel.ts";
import { Transition } from "../layout.ts";
import { DiscontinuousParser } from "./discontinuous.ts";
import type { Forest } from "./forest.ts";
import { DEFAULT_GAP_LIMITS, type GapLimits } from "./gap_limits.ts";
import { widestSpan } from "./groups.ts";
import { Scope3Parser } from "./scope3.ts";
import type { Sentence } from "./sentence.ts";
import { SpanChart } from "./span_chart.ts";
import type { WordGraph } from "./word_graph.ts";

export const PARSER_NAMES = ["auto", "cyk+", "scope3"] as const;
export type ParserName = typeof PARSER_NAMES[number];

/** Matches the rules against a sentence, once its chart has begun. */
interface Matcher {
  match(sentence: Sentence, forest: Forest): void;
}

/** Returns, by position, the filter of the words from there on. */
function writeLattice(kernel: Kernel, lattice: WordGraph, tables: Table[]): Int32Array {
  const { transitions, firstTransitions, distances, length } = lattice;
  let at = kernel.exports.reserveLattice(transitions.length, length, tables.length) >>> 2;
  for (const { score, word, end } of transitions) {
    kernel.reals[at + Transition.Score >> 1] = score;
    kernel.ints[at + Transition.Word] = word;
    kernel.ints[at + Transition.End] = end;
    at += Transition.Size;
  }
  const limits = tables.map((table) => lattice.limits(widestSpan(table)));
  for (const part of [firstTransitions, distances, ...limits]) {
    kernel.ints.set(part, at);
    at += part.length;
  }
  const ahead = wordsAhead(Int32Array.from(transitions, ({ word }) => word));
  return firstTransitions.map((first) => ahead[first]);
}

function cykPlus({ kernel }: SpanChart): Matcher {
  const tables = kernel.model.grammar.tables.slice(FIRST_PARSED_TABLE);
  kernel.setUp(() =>
    tables.forEach((table) => kernel.exports.addTable(table.root, widestSpan(table)))
  );
  return {
    match({ words, lattice }) {
      const ahead = lattice ? writeLattice(kernel, lattice, tables) : wordsAhead(words);
      const at = kernel.exports.reserveSentence(words.length) >>> 2;
      kernel.ints.set(words, at);
      kernel.ints.set(ahead, at + words.length);
      kernel.exports.parseByCykPlus();
    },
  };
}

export class Parser {
  readonly #spans: SpanChart;
  readonly #matcher: Matcher;
  readonly #cykPlus: Matcher;

  /** Only one parser takes rules with a source gap, and one lattices, so `name` is not for those. */
  constructor(kernel: Kernel, name: ParserName, limits: GapLimits = DEFAULT_GAP_LIMITS) {
    const spans = this.#spans = new SpanChart(kernel);
    this.#cykPlus = cykPlus(spans);
    if (kernel.model.grammar.gaps?.inSource) this.#matcher = new DiscontinuousParser(spans, limits);
    else this.#matcher = name === "scope3" ? new Scope3Parser(spans) : this.#cykPlus;
  }

  /** Fills a cleared forest. It has no goals afterwards if no rule covers the sentence. */
  parse(sentence: Sentence, forest: Forest, dottedMargin?: number): void {
    const spans = this.#spans;
    spans.begin(sentence, forest, dottedMargin);
    (sentence.lattice ? this.#cykPlus : this.#matcher).match(sentence, forest);
    forest.goals = spans.nodesOf(sentence.words.length).filter((goal) =>
      hasOneBlock(spans.kernel.model.grammar, forest.labelOf(goal))
    );
  }
}
