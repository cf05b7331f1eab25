/** Ranks the search's best derivations again, with the networks' scores added. */
import { Consensus } from "../features/neural/consensus.ts";
import { NeuralValue, Request } from "../features/neural/network.ts";
import { Affiliation } from "../features/neural/queries.ts";
import { NetworkScorer } from "../features/neural/scorer.ts";
import type { Chart } from "../search/chart.ts";
import type { Derivation } from "../search/derivation.ts";
import { Describer, type RuleNames } from "./output/derivation_tree.ts";
import type { FeatureCounter } from "./output/feature_values.ts";
import type { NeuralRequest, Steps } from "./sentence_search.ts";

/** A longer sentence has more places to vary, and its search costs more too. */
const DEPTH_A_TOKEN = 3, LEAST_DEPTH = 24;
export const MOST_DEPTH = 200;

/** The features and their values that `NeuralValue.Rules` repeats. */
const RULE_VALUES = Object.entries({
  PhrasePenalty0: 1,
  TranslationModel0: 4,
  TranslationModel1: 1,
});

export interface Rescored {
  derivation: Derivation;
  /** By `NeuralValue`. */
  values: number[];
  score: number;
}

export class Rescorer {
  readonly #scorers: NetworkScorer[];
  readonly #weights: Float64Array;
  /** Of `RULE_VALUES` among the weights. */
  readonly #places: number[];
  readonly #affiliation = new Affiliation();
  readonly #consensus = new Consensus();

  /** With `isCapped`, a list is never longer than those that are rescored anyway. */
  constructor(
    readonly names: RuleNames,
    readonly features: FeatureCounter,
    readonly isCapped: boolean = false,
  ) {
    const { neural, weights, features: all } = names.model, { networks, feature } = neural!;
    this.#scorers = networks.map((network, view) =>
      new NetworkScorer(view, network, names.speller)
    );
    this.#weights = weights.subarray(feature, feature + NeuralValue.Size);
    this.#places = RULE_VALUES.flatMap(([name, size]) => {
      const offset = all.find((each) => each.name === name)?.offset ?? NaN;
      return Array.from({ length: size }, (_, i) => offset + i);
    });
  }

  /** How many derivations the search should give, for a list of `count`. */
  depthFor(tokens: number, count: number): number {
    const depth = Math.min(Math.max(DEPTH_A_TOKEN * tokens, LEAST_DEPTH), MOST_DEPTH);
    return this.isCapped ? depth : Math.max(depth, count);
  }

  /**
   * Best first. The speller has the same words afterwards, though other lines may have come
   * between.
   */
  *rescore(found: Derivation[], tokens: string[], { forest, limits }: Chart): Steps<Rescored[]> {
    const scorers = this.#scorers, affiliation = this.#affiliation, { speller, model } = this.names;
    const describer = new Describer(this.names, forest, tokens, [0, 0]);
    for (const scorer of scorers) scorer.begin(tokens);
    for (const derivation of found) {
      const length = derivation.end - derivation.start;
      affiliation.begin(tokens.length, length);
      for (const [from, to] of describer.describe(derivation).alignment) affiliation.link(from, to);
      affiliation.finish(tokens.length, length);
      for (const scorer of scorers) scorer.add(derivation, affiliation);
    }
    const questions = scorers.map((scorer) => scorer.finish());
    const request: NeuralRequest = { records: questions.map(({ request }) => request) };
    const restore = speller.save(found);
    yield request;
    restore();

    const consensus = this.#consensus.of(found, speller.words, limits.nat);
    const ofRules = this.features.ofRules(found, this.#places);
    const values = found.map((derivation, i) => [
      ...new Array<number>(NeuralValue.Consensus).fill(0),
      consensus[i],
      derivation.end - derivation.start,
      this.features.firstLanguageModel(derivation),
      ...ofRules[i],
    ]);
    let end = 0;
    questions.forEach((question, n) => {
      const scores = request.scores?.subarray(end, end += question.request[Request.Queries]);
      scorers[n].answer(question, values, scores);
    });
    return found.map((derivation, i): Rescored => {
      const own = derivation.score / model.ranking.unit;
      const score = values[i].reduce((sum, value, at) => sum + value * this.#weights[at], own);
      return { derivation, values: values[i], score };
    }).sort((a, b) => b.score - a.score);
  }
}
