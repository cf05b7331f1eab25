import { addRuleFeatures } from "../grammar/grammar.ts";
import { END_MARKER } from "../grammar/symbols.ts";
import { SentenceScorer } from "../lm/sentence_scorer.ts";
import { lmWord, SENTENCE_END, UNKNOWN_WORD } from "../lm/table.ts";
import type { Model } from "../model/model.ts";
import { unpack } from "../packed.ts";
import { NONE } from "../parse/forest.ts";
import type { Derivation, Speller } from "../search/derivation.ts";

/** The unweighted features of derivations, computed afresh from their rules and their words. */
export class FeatureCounter {
  readonly #scorers: SentenceScorer[];

  constructor(readonly model: Model, readonly speller: Speller) {
    this.#scorers = model.languageModels.map(({ table }) => new SentenceScorer(table));
  }

  count(derivation: Derivation): number[] {
    const { weights, wordCounts } = this.model, values = new Array<number>(weights.length).fill(0);
    const markers = this.#addRules(derivation, values), length = derivation.end - derivation.start;
    for (const { feature, perWord, perMarker } of wordCounts) {
      values[feature] += perWord * length + perMarker * markers;
    }
    this.#addLanguageModels(derivation, values);
    return values;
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

  /** Returns the number of sentence markers that the rules write. */
  #addRules({ rule, children }: Derivation, values: number[]): number {
    if (rule === NONE) return 0;
    const { grammar } = this.model, { targetStarts, targetSymbols } = grammar;
    addRuleFeatures(grammar, rule, values);
    const target = unpack(grammar.rules.target, rule);
    let markers = 0;
    for (
      let at = unpack(targetStarts, target), end = unpack(targetStarts, target + 1);
      at < end;
      at++
    ) {
      const symbol = unpack(targetSymbols, at);
      if (symbol >= 0 && symbol <= END_MARKER) markers++;
    }
    for (const child of children) markers += this.#addRules(child, values);
    return markers;
  }
}
