import { FIRST_PARSED_TABLE, hasOneBlock } from "../../model/grammar/grammar.ts";
import { wordsAhead } from "../../model/grammar/trie.ts";
import type { Kernel } from "../cpu/kernel.ts";
import { DiscontinuousParser } from "./discontinuous.ts";
import type { Forest } from "./forest.ts";
import { DEFAULT_GAP_LIMITS, type GapLimits } from "./gap_limits.ts";
import { widestSpan } from "./groups.ts";
import { Scope3Parser } from "./scope3.ts";
import type { Sentence } from "./sentence.ts";
import { SpanChart } from "./span_chart.ts";

export const PARSER_NAMES = ["auto", "cyk+", "scope3"] as const;
export type ParserName = typeof PARSER_NAMES[number];

/** Matches the rules against a sentence, once its chart has begun. */
interface Matcher {
  match(sentence: Sentence, forest: Forest): void;
}

function cykPlus({ kernel }: SpanChart): Matcher {
  const tables = kernel.model.grammar.tables.slice(FIRST_PARSED_TABLE);
  kernel.setUp(() =>
    tables.forEach((table) => kernel.exports.addTable(table.root, widestSpan(table)))
  );
  return {
    match({ words }) {
      const at = kernel.exports.reserveSentence(words.length) >>> 2;
      kernel.ints.set(words, at);
      kernel.ints.set(wordsAhead(words), at + words.length);
      kernel.exports.parseByCykPlus();
    },
  };
}

export class Parser {
  readonly #spans: SpanChart;
  readonly #matcher: Matcher;

  /** Only one parser takes rules with a source gap, so `name` does not apply to them. */
  constructor(kernel: Kernel, name: ParserName, limits: GapLimits = DEFAULT_GAP_LIMITS) {
    const spans = this.#spans = new SpanChart(kernel);
    if (kernel.model.grammar.gaps?.inSource) this.#matcher = new DiscontinuousParser(spans, limits);
    else this.#matcher = name === "scope3" ? new Scope3Parser(spans) : cykPlus(spans);
  }

  /** Fills a cleared forest. It has no goals afterwards if no rule covers the sentence. */
  parse(sentence: Sentence, forest: Forest, dottedMargin?: number): void {
    const spans = this.#spans;
    spans.begin(sentence, forest, dottedMargin);
    this.#matcher.match(sentence, forest);
    forest.goals = spans.nodesOf(sentence.words.length).filter((goal) =>
      hasOneBlock(spans.kernel.model.grammar, forest.labelOf(goal))
    );
  }
}
