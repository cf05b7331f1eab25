import type { Corpus } from "./corpus.ts";
import { discounted } from "./good_turing.ts";
import { LexicalWeigher } from "./lexical_table.ts";
import type { ScoringOptions } from "./options.ts";
import { leastUnits } from "./pruning.ts";
import { COST_UNIT, COUNT_UNIT, forEachGroup, RecordView } from "./record.ts";
import { Rule } from "./rule.ts";
import type { SortedRecords } from "./spill.ts";
import { GAP } from "./symbols.ts";
import { TableText } from "./table_text.ts";

/** What scoring needs to know of the whole grammar. */
export interface GrammarTotals {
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

/** Turns counted rules, sorted by source side, into the lines of a rule table. */
export class RuleScorer {
  written = 0;
  readonly #view = new RecordView();
  readonly #rule = new Rule();
  readonly #lexicon: LexicalWeigher;
  readonly #text: TableText;
  readonly #annotations = new Map<number, Uint8Array>();

  constructor(corpus: Corpus, readonly options: ScoringOptions, readonly totals: GrammarTotals) {
    this.#lexicon = new LexicalWeigher(corpus.lexicalCounts);
    this.#text = new TableText(corpus.words, corpus.treeTables.labels);
    const encoder = new TextEncoder();
    for (const [number, text] of totals.annotations) {
      if (text) this.#annotations.set(number, encoder.encode(` ||| ${text}`));
    }
  }

  score(records: SortedRecords): Uint8Array {
    this.#text.length = 0;
    const least = leastUnits(this.totals.minCount);
    forEachGroup(records, (first, end, sourceCount) => {
      for (let i = first; i < end; i++) {
        const record = this.#view.moveTo(records, i);
        if (record.count < least && !record.isSingleWord(record.start)) continue;
        this.#writeLine(record, sourceCount / COUNT_UNIT);
        this.written++;
      }
    });
    return this.#text.view().slice();
  }

  #writeLine(record: RecordView, sourceCount: number): void {
    const rule = this.#rule;
    const text = this.#text;
    const count = record.count / COUNT_UNIT;
    const targetCount = record.targetCount / COUNT_UNIT;
    const smoothed = discounted(count, this.totals.discounts);
    record.read(rule);
    this.#lexicon.weigh(rule);
    text.sides(rule);
    text.number(smoothed / targetCount);
    text.number(this.#lexicon.sourceGivenTarget);
    text.number(smoothed / sourceCount);
    text.number(this.#lexicon.targetGivenSource);
    if (this.options.pcfg) text.number(Math.exp(-record.pcfgCost / COST_UNIT));
    if (this.options.rareness) text.number(Math.exp(-1 / count));
    if (this.options.gapDegrees) {
      text.number(gapScore(rule.source, rule.sourceLength));
      text.number(gapScore(rule.target, rule.targetLength));
    }
    text.links(rule);
    text.number(targetCount);
    text.number(sourceCount);
    text.number(count);
    text.end(this.#annotations.get(record.noteNumber()));
  }
}

function gapScore(symbols: Int32Array, length: number): number {
  return symbols.lastIndexOf(GAP, length - 1) >= 0 ? Math.E : 1;
}
