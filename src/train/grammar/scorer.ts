import type { Work } from "../shards/work.ts";
import type { NumberedCorpus } from "./corpus.ts";
import { discounted } from "./good_turing.ts";
import { LexicalWeigher } from "./lexical_table.ts";
import type { ScoringOptions } from "./options.ts";
import { COST_UNIT, COUNT_UNIT, type Counts, forEachGroup, RecordView, toUnits } from "./record.ts";
import { Rule } from "./rule.ts";
import { type Slice, SliceLoader, type SortedRecords } from "./spill.ts";
import { GAP, X } from "./symbols.ts";
import { TableText } from "./table_text.ts";
import type { WordRule } from "./word_rules.ts";

/** What scoring needs to know of the whole grammar. */
interface GrammarTotals {
  /** Good-Turing factors by count. Empty without smoothing. */
  discounts: number[];
  /** Rarer rules are left out. */
  minCount: number;
  /** The end of a rule's line, by the number of its annotation. */
  annotations: Map<number, string>;
}

/** The names of a rule's score columns, in order. */
export function scoreNames({ pcfg, rareness, gapDegrees }: ScoringOptions): string[] {
  return [
    ...["p(source|target)", "lex(source|target)", "p(target|source)", "lex(target|source)"],
    ...pcfg ? ["pcfg"] : [],
    ...rareness ? ["rareness"] : [],
    ...gapDegrees ? ["source-gap", "target-gap"] : [],
  ];
}

interface Lines {
  text: Uint8Array;
  rules: number;
  /** The source words that have rules of their own among them. */
  words: number[];
}

export const work: Work<
  { corpus: NumberedCorpus; scoring: ScoringOptions; totals: GrammarTotals },
  Slice,
  Lines
> = {
  module: import.meta.url,
  open({ corpus, scoring, totals }) {
    const loader = new SliceLoader(), scorer = new RuleScorer(corpus, scoring, totals);
    return (slice) => scorer.score(loader.load(slice));
  },
};

/** Turns counted rules, sorted by source side, into the lines of a rule table. */
export class RuleScorer {
  readonly #view = new RecordView();
  readonly #rule = new Rule();
  readonly #lexicon: LexicalWeigher;
  readonly #text: TableText;
  readonly #annotations = new Map<number, Uint8Array>();

  constructor(
    corpus: NumberedCorpus,
    readonly options: ScoringOptions,
    readonly totals: GrammarTotals,
  ) {
    this.#lexicon = new LexicalWeigher(corpus.lexicalCounts);
    this.#text = new TableText(corpus.words, corpus.treeTables.labels);
    const encoder = new TextEncoder();
    for (const [number, text] of totals.annotations) {
      if (text) this.#annotations.set(number, encoder.encode(` ||| ${text}`));
    }
  }

  score(records: SortedRecords): Lines {
    const rule = this.#rule;
    this.#text.length = 0;
    // It forgives the rounding of a count's parts.
    const least = this.totals.minCount * (1 - 1e-5) * COUNT_UNIT;
    const words: number[] = [];
    let rules = 0;
    forEachGroup(records, (first, end, sourceCount) => {
      for (let i = first; i < end; i++) {
        const record = this.#view.moveTo(records, i);
        if (record.count < least && !record.isSingleWord(record.start)) continue;
        record.sourceCount ||= sourceCount;
        record.read(rule);
        this.#writeLine(record, record.pcfgCost, record.noteNumber());
        if (i === first && rule.sourceLength === 1) words.push(rule.source[0]);
        rules++;
      }
    });
    return { text: this.#text.view().slice(), rules, words };
  }

  scoreWords(words: WordRule[]): Uint8Array {
    const rule = this.#rule;
    this.#text.length = 0;
    for (const { source, target, count, sourceCount, targetCount } of words) {
      rule.reset(X);
      rule.link(rule.addSource(source), rule.addTarget(target));
      this.#writeLine(
        {
          count: toUnits(count),
          sourceCount: toUnits(sourceCount),
          targetCount: toUnits(targetCount),
        },
        0,
        -1,
      );
    }
    return this.#text.view();
  }

  /** Of the rule at hand. */
  #writeLine(units: Counts, pcfgCost: number, annotation: number): void {
    const rule = this.#rule;
    const text = this.#text;
    const count = units.count / COUNT_UNIT, sourceCount = units.sourceCount / COUNT_UNIT;
    const targetCount = units.targetCount / COUNT_UNIT;
    const smoothed = discounted(count, this.totals.discounts);
    this.#lexicon.weigh(rule);
    text.sides(rule);
    text.number(smoothed / targetCount);
    text.number(this.#lexicon.sourceGivenTarget);
    text.number(smoothed / sourceCount);
    text.number(this.#lexicon.targetGivenSource);
    if (this.options.pcfg) text.number(Math.exp(-pcfgCost / COST_UNIT));
    if (this.options.rareness) text.number(Math.exp(-1 / count));
    if (this.options.gapDegrees) {
      text.number(gapScore(rule.source, rule.sourceLength));
      text.number(gapScore(rule.target, rule.targetLength));
    }
    text.links(rule);
    text.number(targetCount);
    text.number(sourceCount);
    text.number(count);
    text.end(this.#annotations.get(annotation));
  }
}

function gapScore(symbols: Int32Array, length: number): number {
  return symbols.lastIndexOf(GAP, length - 1) >= 0 ? Math.E : 1;
}
