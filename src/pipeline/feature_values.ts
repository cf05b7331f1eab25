import { addRuleFeatures, Rule } from "../grammar/grammar.ts";
import { END_MARKER } from "../grammar/symbols.ts";
import { lmWord, SENTENCE_END, UNKNOWN_WORD } from "../lm/table.ts";
import { SentenceScorer } from "../lm/sentence_scorer.ts";
import type { Model } from "../model/model.ts";
import { NONE } from "../parse/forest.ts";
import type { Derivation, Speller } from "../search/derivation.ts";

/** A sum of rules' features is kept for each subtree only if it is this short. */
const MOST_SUMMED = 64;

/** The unweighted features of derivations, computed afresh from their rules and their words. */
export class FeatureCounter {
  readonly #scorers: SentenceScorer[];
  /** The rules' features in a subtree, and last the number of sentence markers that they write. */
  readonly #sums = new Map<Derivation, number[]>();
  readonly #zeros: number[];

  constructor(readonly model: Model, readonly speller: Speller) {
    this.#scorers = model.languageModels.map(({ table }) => new SentenceScorer(table));
    this.#zeros = Array.from({ length: model.weights.length + 1 }, () => 0);
  }

  /** The values for each entry of one list. */
  count(derivations: Derivation[]): number[][] {
    const all = derivations.map((derivation) => {
      const values = this.#zeros.slice();
      this.#addRules(derivation, values);
      const markers = values.pop()!, length = derivation.end - derivation.start;
      for (const { feature, perWord, perMarker } of this.model.wordCounts) {
        values[feature] += perWord * length + perMarker * markers;
      }
      this.#addLanguageModels(derivation, values);
      return values;
    });
    this.#sums.clear();
    return all;
  }

  #addLanguageModels({ start, end }: Derivation, values: number[]): void {
    const { speller } = this;
    this.model.languageModels.forEach(({ table, words, feature, scale, unknownFeature }, lm) => {
      const scorer = this.#scorers[lm];
      scorer.begin();
      for (let i = start; i < end; i++) {
        const own = speller.words[i];
        const word = own < words.length ? words[own] : lmWord(table, speller.tokenOf(own));
        scorer.add(word);
        if (word === UNKNOWN_WORD && unknownFeature >= 0) values[unknownFeature]++;
      }
      scorer.add(SENTENCE_END);
      values[feature] += scale * scorer.log10Probability;
    });
  }

  #addRules({ rule, children }: Derivation, values: number[]): void {
    if (rule === NONE) return;
    const { grammar } = this.model, { targetStarts, targetSymbols } = grammar;
    addRuleFeatures(grammar, rule, values);
    const target = grammar.rules[rule * Rule.Size + Rule.Target];
    for (let at = targetStarts[target]; at < targetStarts[target + 1]; at++) {
      if (targetSymbols[at] >= 0 && targetSymbols[at] <= END_MARKER) values[values.length - 1]++;
    }
    for (const child of children) {
      if (values.length > MOST_SUMMED) {
        this.#addRules(child, values);
        continue;
      }
      const sum = this.#sumOf(child);
      for (let i = 0; i < sum.length; i++) values[i] += sum[i];
    }
  }

  #sumOf(derivation: Derivation): number[] {
    let sum = this.#sums.get(derivation);
    if (sum) return sum;
    this.#addRules(derivation, sum = this.#zeros.slice());
    this.#sums.set(derivation, sum);
    return sum;
  }
}
