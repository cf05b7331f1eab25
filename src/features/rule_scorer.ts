/** Finds the values of rules, for ranking, parsing and lists alike. */
import { cached } from "../maps.ts";
import {
  alignmentOf,
  FIRST_PARSED_TABLE,
  type Grammar,
  sourceOf,
  type Table,
  tableOf,
  targetOf,
} from "../model/grammar/grammar.ts";
import {
  childOf,
  END_MARKER,
  labelOf,
  SECOND_BLOCKS,
  SOURCE_GAP,
  SPLIT_CHILD,
  TARGET_GAP,
} from "../model/grammar/symbols.ts";
import type { CompiledModel } from "../model/model.ts";
import { unpack } from "../packed.ts";
import { type Vocabulary, wordOf } from "../text/vocabulary.ts";
import { addValues, type Place, type Rule, type Sum } from "./feature.ts";
import { type WithHook, withHook } from "./hooks.ts";
import { asRule, ownTokens, type PlacedWords } from "./offers.ts";

/** How many rules a thread keeps spelt out. */
const MOST_KEPT = 2 ** 16;
const GAP = "<gap>";

/** Adds the values that a rule's table holds for it. */
export function addTableValues(
  { rules, dense, denseStep, sparse }: Grammar,
  table: Table,
  rule: number,
  sum: Sum,
): void {
  const { firstDense, firstRule, denseOffset, denseCount, constants } = table;
  for (let i = 0; i < constants.length; i++) sum.add(constants[i].feature, constants[i].value);
  const first = firstDense + (rule - firstRule) * denseCount,
    end = unpack(rules.firstSparse, rule + 1);
  for (let i = 0; i < denseCount; i++) sum.add(denseOffset + i, dense[first + i] * denseStep);
  for (let at = unpack(rules.firstSparse, rule); at < end; at += 2) {
    sum.add(sparse[at], sparse[at + 1]);
  }
}

function speller(vocabulary: Vocabulary): (id: number) => string {
  const known: string[] = [];
  return (id) => known[id] ??= wordOf(vocabulary, id);
}

/** Asks the hooks `rule` and `edge`. Copy rules and the joining of pieces are no rules to them. */
export class RuleScorer {
  readonly ofRules: WithHook<"rule">[];
  readonly ofEdges: WithHook<"edge">[];
  readonly #grammar: Grammar;
  readonly #spell: Record<"source" | "target" | "label", (id: number) => string>;
  readonly #alignments = new Map<number, Rule["alignment"]>();
  readonly #kept = new Map<number, Rule>();
  #lastSource?: Pick<Rule, "label" | "source" | "sourceWords"> & {
    group: number;
    children: string[];
  };

  constructor(model: CompiledModel) {
    const { sourceWords, targetWords, labels } = this.#grammar = model.grammar;
    this.ofRules = withHook(model, "rule");
    this.ofEdges = withHook(model, "edge");
    this.#spell = {
      source: speller(sourceWords),
      target: speller(targetWords),
      label: speller(labels),
    };
  }

  addOfRule(group: number, rule: number, sum: Sum): void {
    const table = tableOf(this.#grammar, rule);
    let spelt: Rule | undefined;
    for (const feature of this.ofRules) {
      if (table < (feature.firstTable ?? FIRST_PARSED_TABLE)) continue;
      addValues(feature, feature.rule(spelt ??= this.#describe(group, rule)), sum);
    }
  }

  addOfEdge(group: number, rule: number, place: Place, sum: Sum): void {
    if (rule < this.#grammar.tables[FIRST_PARSED_TABLE].firstRule) return;
    if (this.#kept.size > MOST_KEPT) this.#kept.clear();
    const spelt = cached(this.#kept, rule, () => this.#describe(group, rule));
    for (const feature of this.ofEdges) addValues(feature, feature.edge(spelt, place), sum);
  }

  /** Both hooks, for words that stand in place of some tokens. */
  addOfLiteral(offer: PlacedWords, sentence: readonly string[], sum: Sum): void {
    if (this.ofRules.length + this.ofEdges.length === 0) return;
    const { start, end } = offer, rule = asRule(offer, sentence);
    const place = { sentence: [...sentence], start, end, positions: ownTokens(offer) };
    for (const feature of this.ofRules) {
      if (feature.firstTable === undefined) addValues(feature, feature.rule(rule), sum);
    }
    for (const feature of this.ofEdges) addValues(feature, feature.edge(rule, place), sum);
  }

  /** Its lists are frozen, since other calls get them too. */
  #describe(group: number, rule: number): Rule {
    const grammar = this.#grammar, target: string[] = [], targetWords: string[] = [];
    if (this.#lastSource?.group !== group) this.#lastSource = this.#describeSource(group);
    const { label, source, sourceWords, children } = this.#lastSource!;
    for (const symbol of targetOf(grammar, rule)) {
      target.push(
        symbol >= 0
          ? this.#spell.target(symbol)
          : symbol === TARGET_GAP
          ? GAP
          : children[childOf(symbol)],
      );
      if (symbol > END_MARKER) targetWords.push(this.#spell.target(symbol));
    }
    const alignment = cached(
      this.#alignments,
      unpack(grammar.rules.alignment, rule),
      () => Object.freeze(alignmentOf(grammar, rule)),
    );
    return {
      label,
      source,
      target: Object.freeze(target),
      sourceWords,
      targetWords: Object.freeze(targetWords),
      arity: children.length,
      alignment,
    };
  }

  #describeSource(group: number) {
    const spell = this.#spell, source: string[] = [], words: string[] = [], children: string[] = [];
    for (const symbol of sourceOf(this.#grammar, group)) {
      if (symbol < 0) {
        source.push(
          children[children.length] = `[${spell.label(labelOf(symbol))},${children.length + 1}]`,
        );
      } else if (symbol === SOURCE_GAP) source.push(GAP);
      else if (SECOND_BLOCKS.includes(symbol)) source.push(children[SECOND_BLOCKS.indexOf(symbol)]);
      else if (symbol !== SPLIT_CHILD) source.push(spell.source(symbol));
      if (symbol > END_MARKER && symbol < SOURCE_GAP) words.push(spell.source(symbol));
    }
    const label = spell.label(unpack(this.#grammar.groups.label, group));
    return {
      group,
      label,
      source: Object.freeze(source),
      sourceWords: Object.freeze(words),
      children,
    };
  }
}
