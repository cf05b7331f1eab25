/** Target words that come with the input and not from a rule, such as a copied unknown word. */
import { weighLm } from "../model/fixed_point.ts";
import type { FeatureValue } from "../model/grammar/grammar.ts";
import { Fragment, FRAGMENT_SIZE } from "../model/lm/fragments.ts";
import { lmWord, SENTENCE_END, SENTENCE_START, UNKNOWN_WORD } from "../model/lm/table.ts";
import type { Model } from "../model/model.ts";

export interface Literal {
  words: string[];
  /** In search units: what the words count for, and their language model scores. */
  score: number;
  /** One fragment state for each language model. */
  states: Int32Array;
  /** Those that do not follow from the words. */
  features?: FeatureValue[];
}

export class LiteralScorer {
  readonly #fragments: Fragment[];

  constructor(readonly model: Model) {
    this.#fragments = model.languageModels.map(({ table }) => new Fragment(table));
  }

  /** The log of `probability` is added to the score with weight 1, and to no feature. */
  words(words: string[], probability: number = 1, features: FeatureValue[] = []): Literal {
    const ids = this.model.languageModels.map(({ table }) => words.map((w) => lmWord(table, w)));
    const literal = this.#score(words, ids);
    const { weights, ranking } = this.model;
    const own = features.reduce((sum, { feature, value }) => sum + weights[feature] * value, 0);
    literal.score += Math.round((Math.log(probability) + own) * ranking.unit);
    literal.features = features;
    return literal;
  }

  /**
   * A sentence marker that no rule has taken. The language models see it, but it prints nothing.
   */
  marker(isStart: boolean): Literal {
    return this.#score([], this.#fragments.map(() => [isStart ? SENTENCE_START : SENTENCE_END]));
  }

  #score(words: string[], lmWords: number[][]): Literal {
    const { languageModels, wordCounts, weights, ranking } = this.model;
    const states = new Int32Array(languageModels.length * FRAGMENT_SIZE);
    let counted = 0, lmScore = 0;
    for (const { feature, perWord } of wordCounts) {
      counted += weights[feature] * perWord * words.length;
    }
    this.#fragments.forEach((fragment, lm) => {
      const { unknownFeature } = languageModels[lm];
      fragment.reset();
      for (const word of lmWords[lm]) {
        fragment.appendWord(word);
        if (word === UNKNOWN_WORD && unknownFeature >= 0) counted += weights[unknownFeature];
      }
      states.set([fragment.left, fragment.right], lm * FRAGMENT_SIZE);
      lmScore += weighLm(fragment.score, ranking.lmWeights[lm]);
    });
    return { words, score: Math.round(counted * ranking.unit) + lmScore, states };
  }
}
