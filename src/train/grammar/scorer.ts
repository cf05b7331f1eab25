import { PairIndex } from "../pair_index.ts";
import type { Work } from "../shards/work.ts";
import type { NumberedCorpus } from "./corpus.ts";
import { discounted } from "./good_turing.ts";
import { LexicalWeigher } from "./lexical_table.ts";
import type { ScoringOptions } from "./options.ts";
import { COST_UNIT, COUNT_UNIT, type Counts, forEachGroup, RecordView, toUnits } from "./record.ts";
import { Rule } from "./rule.ts";
import { type Slice, SliceLoader, type SortedRecords } from "./spill.ts";
import { GAP, NULL_WORD, X } from "./symbols.ts";
import { TableText } from "./table_text.ts";

/** What scoring needs to know of the whole grammar. */
interface Scoring {
  corpus: NumberedCorpus;
  options: ScoringOptions;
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

interface ScoredSlice {
  text: Uint8Array;
  rules: number;
  /** The source words that have rules of their own among them. */
  words: number[];
}

export const work: Work<Scoring, Slice, ScoredSlice> = {
  module: import.meta.url,
  open(scoring) {
    const loader = new SliceLoader(), scorer = new RuleScorer(scoring);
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

  constructor(readonly scoring: Scoring) {
    const { corpus, annotations } = scoring;
    this.#lexicon = new LexicalWeigher(corpus.lexicalCounts);
    this.#text = new TableText(
      corpus.words,
      corpus.treeTables.labels,
      corpus.labelled === "source",
    );
    const encoder = new TextEncoder();
    for (const [number, text] of annotations) {
      if (text) this.#annotations.set(number, encoder.encode(` ||| ${text}`));
    }
  }

  score(records: SortedRecords): ScoredSlice {
    const rule = this.#rule;
    this.#text.length = 0;
    // It forgives the rounding of a count's parts.
    const least = this.scoring.minCount * (1 - 1e-5) * COUNT_UNIT;
    const words: number[] = [];
    let rules = 0;
    forEachGroup(records, (first, end, sourceCount) => {
      for (let i = first; i < end; i++) {
        const record = this.#view.moveTo(records, i);
        if (record.count < least && !record.isSingleWord(this.#text.labelsSource)) continue;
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
    const rule = this.#rule, { sourceTotals, targetTotals } = this.#lexicon.table;
    this.#text.length = 0;
    for (const { source, target, count } of words) {
      rule.reset(X);
      rule.link(rule.addSource(source), rule.addTarget(target));
      if (this.#text.labelsSource) rule.addSource(X);
      const sourceCount = toUnits(sourceTotals[source]),
        targetCount = toUnits(targetTotals[target]);
      this.#writeLine({ count: toUnits(count), sourceCount, targetCount }, 0, -1);
    }
    return this.#text.view();
  }

  /** Of the rule at hand. */
  #writeLine(units: Counts, pcfgCost: number, annotation: number): void {
    const rule = this.#rule, text = this.#text, { options, discounts } = this.scoring;
    const count = units.count / COUNT_UNIT, sourceCount = units.sourceCount / COUNT_UNIT;
    const targetCount = units.targetCount / COUNT_UNIT;
    const smoothed = discounted(count, discounts);
    this.#lexicon.weigh(rule);
    text.sides(rule);
    text.number(smoothed / targetCount);
    text.number(this.#lexicon.sourceGivenTarget);
    text.number(smoothed / sourceCount);
    text.number(this.#lexicon.targetGivenSource);
    if (options.pcfg) text.number(Math.exp(-pcfgCost / COST_UNIT));
    if (options.rareness) text.number(Math.exp(-1 / count));
    if (options.gapDegrees) {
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

interface WordRule {
  source: number;
  target: number;
  /** The links between the two. */
  count: number;
}

/**
 * For each linked word that is not among `covered`, its likeliest translation. A word that was
 * always linked together with others has no rule of its own, and pruning takes the long rules that
 * could have translated it. In a tree-to-string grammar every word gets one, since its other rules
 * apply only under the labels that it was seen with.
 */
export function missingWordRules(
  { lexicalCounts, unwritable, numeric }: NumberedCorpus,
  covered: Set<number>,
): WordRule[] {
  const { counts, targetTotals } = lexicalCounts, pairs = new PairIndex(lexicalCounts.pairs);
  const best = new Map<number, WordRule>();
  // Of words that are linked equally often, the rarer says more.
  const strength = ({ count, target }: WordRule): number => count * count / targetTotals[target];
  counts.forEach((count, pair) => {
    const source = pairs.first(pair), target = pairs.second(pair);
    if (source === NULL_WORD || target === NULL_WORD || covered.has(source)) return;
    if (unwritable[source] || unwritable[target] || numeric?.[target]) return;
    const rule = { source, target, count };
    if (!best.has(source) || strength(rule) > strength(best.get(source)!)) best.set(source, rule);
  });
  return [...best.values()];
}
