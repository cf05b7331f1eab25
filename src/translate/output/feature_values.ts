import { addRuleFeatures } from "../../model/grammar/grammar.ts";
import { END_MARKER } from "../../model/grammar/symbols.ts";
import { SentenceScorer } from "../../model/lm/sentence_scorer.ts";
import { lmWord, SENTENCE_END, UNKNOWN_WORD } from "../../model/lm/table.ts";
import type { Model } from "../../model/model.ts";
import { unpack } from "../../packed.ts";
import type { Derivation, Speller } from "../../search/derivation.ts";
import { type Forest, NONE } from "../../search/parse/forest.ts";

/** The unweighted features of derivations, computed afresh from their rules and their words. */
export class FeatureCounter {
  readonly #scorers: SentenceScorer[];

  constructor(readonly model: Model, readonly speller: Speller) {
    this.#scorers = model.languageModels.map(({ table }) => new SentenceScorer(table));
  }

  count(derivation: Derivation, forest: Forest): number[] {
    const { weights, wordCounts } = this.model, values = new Array<number>(weights.length).fill(0);
    const markers = this.#addRules(derivation, forest, values),
      length = derivation.end - derivation.start;
    for (const { feature, perWord, perMarker } of wordCounts) {
      values[feature] += perWord * length + perMarker * markers;
    }
    this.model.languageModels.forEach(({ feature }, lm) => {
      values[feature] += this.#scoreWords(derivation, lm, values);
    });
    return values;
  }

  /** The value of the first language model's feature, or 0 if there is none. */
  firstLanguageModel(derivation: Derivation): number {
    return this.#scorers.length > 0 ? this.#scoreWords(derivation, 0) : 0;
  }

  /** For each derivation of one list, what its rules add at these places; 0 at one that is none. */
  ofRules(list: Derivation[], places: number[]): number[][] {
    const { grammar, weights } = this.model, known: number[][] = [];
    const own = new Array<number>(weights.length);
    const visit = ({ id, rule, children }: Derivation): number[] => {
      if (known[id]) return known[id];
      own.fill(0);
      if (rule !== NONE) addRuleFeatures(grammar, rule, own);
      const sums = places.map((place) => own[place] ?? 0);
      for (const child of children) {
        const below = visit(child);
        for (let i = 0; i < sums.length; i++) sums[i] += below[i];
      }
      return known[id] = sums;
    };
    return list.map(visit);
  }

  /** Returns a language model's value, and counts the words that it lacks in `values`. */
  #scoreWords({ start, end }: Derivation, lm: number, values?: number[]): number {
    const { speller } = this, scorer = this.#scorers[lm];
    const { table, words, scale, unknownFeature } = this.model.languageModels[lm];
    scorer.begin();
    for (let i = start; i < end; i++) {
      const own = speller.words[i];
      const word = own < words.length ? words[own] : lmWord(table, speller.tokenOf(own));
      scorer.add(word);
      if (values && word === UNKNOWN_WORD && unknownFeature >= 0) values[unknownFeature]++;
    }
    scorer.add(SENTENCE_END);
    return scale * scorer.log10Probability;
  }

  /** Returns the number of sentence markers that the rules write. */
  #addRules({ node, rule, children }: Derivation, forest: Forest, values: number[]): number {
    if (rule === NONE) {
      for (const { feature, value } of forest.literals.get(node)?.features ?? []) {
        values[feature] += value;
      }
      return 0;
    }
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
    for (const child of children) markers += this.#addRules(child, forest, values);
    return markers;
  }
}
