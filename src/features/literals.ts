/** Target words that come with the input and not from a rule, such as a copied unknown word. */
import { weighLm } from "../model/fixed_point.ts";
import type { FeatureValue } from "../model/grammar/grammar.ts";
import { Fragment, FRAGMENT_SIZE } from "../model/lm/fragments.ts";
import { lmWord, SENTENCE_END, SENTENCE_START } from "../model/lm/table.ts";
import type { Model } from "../model/model.ts";
import type { Offer } from "./feature.ts";
import { type WithHook, withHook } from "./hooks.ts";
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
}

export type PlacedWords = Pick<Offer, "start" | "end" | "words"> & Partial<Offer>;

export class LiteralScorer {
  readonly #fragments: Fragment[];
  readonly #ofWords: WithHook<"word">[];

  constructor(readonly model: Model, readonly rules: RuleScorer = new RuleScorer(model)) {
    this.#fragments = model.languageModels.map(({ table }) => new Fragment(table));
    this.#ofWords = withHook(model, "word");
  }

  /** The log of `probability` is added to the score with weight 1, and to no feature. */
  words(
    sentence: string[],
    { start, end, words, probability = 1, features: given = [] }: PlacedWords,
  ): Literal {
    const { languageModels, weights, ranking: { unit } } = this.model, features = [...given];
    const literal = this.#score(
      words,
      languageModels.map(({ table }) => words.map((w) => lmWord(table, w))),
    );
    this.rules.addOfLiteral(words, { sentence, start, end }, {
      add: (feature, value) => features.push({ feature, value }),
    });
    const own = features.reduce((sum, { feature, value }) => sum + weights[feature] * value, 0);
    const counted = words.reduce((sum, word) => sum + scoreWord(this.#ofWords, weights, word), 0);
    literal.score += Math.round(counted * unit) + Math.round((Math.log(probability) + own) * unit);
    return { ...literal, features };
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
