import { addValues, type Sum } from "../../features/feature.ts";
import { type WithHook, withHook } from "../../features/hooks.ts";
import { addTableValues, RuleScorer } from "../../features/rule_scorer.ts";
import type { Derivation, Speller } from "../../model/derivation.ts";
import { tableOf, targetOf } from "../../model/grammar/grammar.ts";
import { END_MARKER } from "../../model/grammar/symbols.ts";
import type { Feature, Model } from "../../model/model.ts";
import { unpack } from "../../packed.ts";
import { NONE } from "../../search/layout.ts";
import { placeOf } from "../../search/parse/edge_scorer.ts";
import type { Forest } from "../../search/parse/forest.ts";

/** The unweighted features of derivations, computed afresh from their rules and their words. */
export class FeatureCounter implements Sum {
  readonly #rules: RuleScorer;
  readonly #ofWords: WithHook<"word">[];
  readonly #totals: WithHook<"total">[];
  #values: number[] = [];

  constructor(readonly model: Model, readonly speller: Speller) {
    this.#rules = new RuleScorer(model);
    this.#ofWords = withHook(model, "word");
    this.#totals = withHook(model, "total");
  }

  add(place: number, value: number): void {
    this.#values[place] += value;
  }

  /** With `places`, the other values may be left out. */
  count(derivation: Derivation, forest: Forest, sentence: string[], places?: number[]): number[] {
    const values = this.#begin(), markers = this.#addRules(derivation, forest, sentence);
    const isWanted = ({ offset }: Feature): boolean => places?.includes(offset) ?? true;
    const { speller } = this, ids = speller.words.subarray(derivation.start, derivation.end);
    this.#addWords(this.#ofWords.filter(isWanted), ids, markers);
    for (const feature of this.#totals.filter(isWanted)) {
      addValues(feature, feature.total(derivation, speller), this);
    }
    return values;
  }

  /** Those of one rule and its literals, without the language models' scores. */
  countStep(edge: number, rule: number, forest: Forest, sentence: string[]): number[] {
    const values = this.#begin(), markers = this.#addRule(edge, rule, forest, sentence);
    const ids = targetOf(this.model.grammar, rule).filter((symbol) => symbol > END_MARKER);
    for (let i = 0; i < forest.rankOf(edge); i++) {
      const { words = [], features = [] } = forest.literals.get(forest.tailOf(edge, i)) ?? {};
      for (const { feature, value } of features) this.add(feature, value);
      ids.push(...words.map((word) => this.speller.numberOf(word)));
    }
    this.#addWords(this.#ofWords, ids, markers);
    return values;
  }

  #begin(): number[] {
    return this.#values = new Array<number>(this.model.weights.length).fill(0);
  }

  #addWords(features: WithHook<"word">[], ids: ArrayLike<number>, markers: number): void {
    for (const feature of features) {
      // The counts are summed before they are scaled, so that no rounding builds up.
      const { offset, scale = 1, perMarker = 0, wordValue = 0 } = feature;
      let sum = 0;
      for (let i = 0; i < ids.length; i++) {
        sum += feature.word(this.speller.tokenOf(ids[i]), ids[i]);
      }
      this.add(offset + wordValue, scale * sum + scale * perMarker * markers);
    }
  }

  /** Returns the number of sentence markers that the rules write. */
  #addRules(
    { node, edge, rule, children }: Derivation,
    forest: Forest,
    sentence: string[],
  ): number {
    if (rule === NONE) {
      for (const { feature, value } of forest.literals.get(node)?.features ?? []) {
        this.add(feature, value);
      }
      return 0;
    }
    let markers = this.#addRule(edge, rule, forest, sentence);
    for (const child of children) markers += this.#addRules(child, forest, sentence);
    return markers;
  }

  #addRule(edge: number, rule: number, forest: Forest, sentence: string[]): number {
    const { grammar } = this.model, { targetStarts, targetSymbols } = grammar, scorer = this.#rules;
    addTableValues(grammar, grammar.tables[tableOf(grammar, rule)], rule, this);
    for (const { features } of forest.lattice ? forest.transitionsOf(edge) : []) {
      for (const { feature, value } of features) this.add(feature, value);
    }
    if (scorer.ofRules.length > 0) scorer.addOfRule(forest.groupOf(edge), rule, this);
    if (scorer.ofEdges.length > 0) {
      const tails = Array.from({ length: forest.rankOf(edge) }, (_, i) => forest.tailOf(edge, i));
      const place = placeOf(
        [...sentence],
        forest.rangesOf(forest.headOf(edge)),
        forest,
        tails,
        tails.length,
      );
      scorer.addOfEdge(forest.groupOf(edge), rule, place, this);
    }
    const target = unpack(grammar.rules.target, rule), end = unpack(targetStarts, target + 1);
    let markers = 0;
    for (let at = unpack(targetStarts, target); at < end; at++) {
      const symbol = unpack(targetSymbols, at);
      if (symbol >= 0 && symbol <= END_MARKER) markers++;
    }
    return markers;
  }
}
