import { addRuleFeatures, Rule } from "../grammar/grammar.ts";
import { END_MARKER } from "../grammar/symbols.ts";
import {
  lmWord,
  log10Probability,
  SENTENCE_END,
  SENTENCE_START,
  UNKNOWN_WORD,
} from "../lm/table.ts";
import type { Model } from "../model/model.ts";
import { NONE } from "../parse/forest.ts";
import type { Derivation } from "../search/derivation.ts";

/** The unweighted features of derivations, computed afresh from their rules and their words. */
export class FeatureCounter {
  /** For each language model, the words of this sentence that were looked up. */
  readonly #lmWords: Map<string, number>[];

  constructor(readonly model: Model) {
    this.#lmWords = model.languageModels.map(() => new Map());
  }

  count(derivation: Derivation, tokens: string[]): number[] {
    const { weights, wordCounts, languageModels } = this.model;
    const values = new Array<number>(weights.length).fill(0);
    const markers = this.#addRules(derivation, values);
    for (const { feature, perWord, perMarker } of wordCounts) {
      values[feature] += perWord * tokens.length + perMarker * markers;
    }
    languageModels.forEach(({ table, feature, scale, unknownFeature }, lm) => {
      const known = this.#lmWords[lm];
      const words = tokens.map((t) => known.get(t) ?? known.set(t, lmWord(table, t)).get(t)!);
      words.push(SENTENCE_END);
      values[feature] += scale * log10Probability(table, words, SENTENCE_START);
      if (unknownFeature >= 0) {
        values[unknownFeature] += words.filter((w) => w === UNKNOWN_WORD).length;
      }
    });
    return values;
  }

  /** Returns the number of sentence markers that the rules write. */
  #addRules({ rule, children }: Derivation, values: number[]): number {
    if (rule === NONE) return 0;
    const { grammar } = this.model, { targetStarts, targetSymbols } = grammar;
    addRuleFeatures(grammar, rule, values);
    const target = grammar.rules[rule * Rule.Size + Rule.Target];
    let markers = 0;
    for (let at = targetStarts[target]; at < targetStarts[target + 1]; at++) {
      if (targetSymbols[at] >= 0 && targetSymbols[at] <= END_MARKER) markers++;
    }
    for (const child of children) markers += this.#addRules(child, values);
    return markers;
  }
}
