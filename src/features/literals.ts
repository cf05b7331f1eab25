/** Target words that come with the input and not from a rule, such as a copied unknown word. */
import { weighLm } from "../model/fixed_point.ts";
import type { FeatureValue } from "../model/grammar/grammar.ts";
import { Fragment, FRAGMENT_SIZE } from "../model/lm/fragments.ts";
import { lmWord, SENTENCE_END, SENTENCE_START } from "../model/lm/table.ts";
import type { Model } from "../model/model.ts";
import { type WithHook, withHook } from "./hooks.ts";
import type { PlacedWords } from "./offers.ts";
import { scoreWord } from "./ranking.ts";
import { RuleScorer } from "./rule_scorer.ts";

export interface Literal {
  words: string[];
  /** In search units: what the words count for, and their language model scores. */
  score: number;
  /** One fragment state for each language model. */
  states: Int32Array;
  /** Those that do not follow from the words. */
  features?: FeatureValue[];
  /** What it stands for. Of the runs of words between an offer's gaps, only the first has this. */
  offer?: PlacedWords;
}

export class LiteralScorer {
  readonly #fragments: Fragment[];
  readonly #ofWords: WithHook<"word">[];

  constructor(readonly model: Model, readonly rules: RuleScorer = new RuleScorer(model)) {
    this.#fragments = model.languageModels.map(({ table }) => new Fragment(table));
    this.#ofWords = withHook(model, "word");
  }

  /**
   * An offer's words up to its first gap, with all that the offer scores as a whole. The log of its
   * `probability` is added to the score with weight 1, and to no feature.
   */
  words(sentence: string[], offer: PlacedWords): Literal {
    const { words, gaps, probability = 1, features: given = [] } = offer, features = [...given];
    const { weights, ranking: { unit } } = this.model;
    const literal = this.run(gaps?.length ? words.slice(0, gaps[0].at) : words, offer.scoredAs);
    this.rules.addOfLiteral(offer, sentence, {
      add: (feature, value) => features.push({ feature, value }),
    });
    const own = features.reduce((sum, { feature, value }) => sum + weights[feature] * value, 0);
    literal.score += Math.round((Math.log(probability) + own) * unit);
    literal.features = features;
    literal.offer = offer;
    return literal;
  }

  /** Words that count for themselves alone. */
  run(words: string[], scoredAs: string[] = words): Literal {
    const { languageModels, weights, ranking: { unit } } = this.model;
    const literal = this.#score(
      words,
      languageModels.map(({ table }) => scoredAs.map((w) => lmWord(table, w))),
    );
    const counted = words.reduce((sum, word) => sum + scoreWord(this.#ofWords, weights, word), 0);
    literal.score += Math.round(counted * unit);
    return literal;
  }

  /** A sentence marker that no rule has taken. The language models see it, but it prints nothing. */
  marker(isStart: boolean): Literal {
    return this.#score([], this.#fragments.map(() => [isStart ? SENTENCE_START : SENTENCE_END]));
  }

  #score(words: string[], lmWords: number[][]): Literal {
    const states = new Int32Array(this.#fragments.length * FRAGMENT_SIZE);
    let score = 0;
    this.#fragments.forEach((fragment, lm) => {
      fragment.reset();
      for (const word of lmWords[lm]) fragment.appendWord(word);
      states.set([fragment.left, fragment.right], lm * FRAGMENT_SIZE);
      score += weighLm(fragment.score, this.model.ranking.lmWeights[lm]);
    });
    return { words, score, states };
  }
}
