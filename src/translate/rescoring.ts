/** Ranks the search's best derivations again, by the features that score finished candidates, and by risk. */
import { addValues, type CandidateList, type Hooks } from "../features/feature.ts";
import { withHook } from "../features/hooks.ts";
import { Consensus } from "../features/neural/consensus.ts";
import { neural } from "../features/registry.ts";
import type { Derivation } from "../model/derivation.ts";
import type { FeatureValue } from "../model/grammar/grammar.ts";
import type { CompiledModel, Feature } from "../model/model.ts";
import type { Chart } from "../search/chart.ts";
import { pathOf } from "../search/parse/path.ts";
import { type DecoderOptions, MBR_SIZE } from "./options.ts";
import { Describer, type RuleNames } from "./output/derivation_tree.ts";
import type { FeatureCounter } from "./output/feature_values.ts";
import type { NeuralRequest, Steps } from "./sentence_search.ts";

/** A longer sentence has more places to vary, and its search costs more too. */
const DEPTH_A_TOKEN = 3, LEAST_DEPTH = 24;
export const MOST_DEPTH = 200;

export interface Rescored {
  derivation: Derivation;
  values: FeatureValue[];
  score: number;
}

type ListFeature = Feature & Required<Pick<Hooks, "rescore">>;

const isWeighted = ({ offset, size }: Feature, weights: Float64Array): boolean =>
  weights.subarray(offset, offset + size).some((weight) => weight !== 0);

/** Weights of 0 leave the networks out, as the option does. Any other feature is still listed. */
export function rescoringFeatures(
  model: CompiledModel,
  weights: Float64Array,
  options: DecoderOptions,
): ListFeature[] {
  const oneByOne = withHook(model, "candidate").map((feature): ListFeature => ({
    ...feature,
    rescore({ candidates }) {
      const values = candidates.map((candidate) => feature.candidate(candidate));
      return { requests: [], values: () => values };
    },
  }));
  const isOn = (feature: Feature): boolean =>
    feature.kind !== neural.name || options.neural !== false && isWeighted(feature, weights);
  return [...withHook(model, "rescore").filter(isOn), ...oneByOne];
}

export class Rescorer {
  readonly features: ListFeature[];
  /** Whether it can change a list's order. It then needs a deep list of distinct texts. */
  readonly reorders: boolean;
  readonly #isWeighted: boolean;
  readonly #mbrSize: number;
  readonly #consensus = new Consensus();

  constructor(
    readonly names: RuleNames,
    readonly counter: FeatureCounter,
    readonly options: DecoderOptions,
  ) {
    const { model } = names;
    this.features = rescoringFeatures(model, model.weights, options);
    this.#isWeighted = this.features.some((feature) => isWeighted(feature, model.weights));
    this.#mbrSize = options.mbr ? options.mbrSize ?? MBR_SIZE : 0;
    this.reorders = this.#isWeighted || this.#mbrSize > 0;
  }

  /** How many derivations the search should give, for a list of `count`. */
  depthFor(tokens: number, count: number): number {
    if (!this.#isWeighted) return Math.max(count, this.#mbrSize);
    const depth = Math.min(Math.max(DEPTH_A_TOKEN * tokens, LEAST_DEPTH), MOST_DEPTH);
    return Math.max(depth, this.options.shortLists ? 0 : count, this.#mbrSize);
  }

  /** Best first. The speller has the same words afterwards, though other lines may have come between. */
  *rescore(
    derivations: Derivation[],
    tokens: string[],
    { forest, limits }: Chart,
  ): Steps<Rescored[]> {
    const { speller, model: { weights, ranking } } = this.names,
      source = Object.freeze([...tokens]);
    const describer = new Describer(this.names, forest, tokens, [0, 0]);
    const list: CandidateList = {
      derivations,
      candidates: this.features.length === 0 ? [] : derivations.map((each) => ({
        source: pathOf(each, forest)?.tokens ?? source,
        tokens: speller.tokensOf(each),
        ...describer.describe(each),
      })),
      speller,
      nat: limits.nat,
      valuesAt: (places) =>
        derivations.map((each) => {
          const values = this.counter.count(each, forest, tokens, places);
          return places.map((place) => values[place] ?? 0);
        }),
    };
    const rescored = derivations.map((derivation): Rescored => ({
      derivation,
      values: [],
      score: derivation.score / ranking.unit,
    }));
    for (const feature of this.features) {
      const { requests: records, values } = feature.rescore(list),
        request: NeuralRequest = { records };
      if (records.length > 0) {
        const restore = speller.save(derivations);
        yield request;
        restore();
      }
      values(request.scores).forEach((own, i) =>
        addValues(feature, own, {
          add(feature, value) {
            rescored[i].values.push({ feature, value });
            rescored[i].score += value * weights[feature];
          },
        })
      );
    }
    rescored.sort((a, b) => b.score - a.score);
    return this.#mbrSize > 0 ? this.#byRisk(rescored) : rescored;
  }

  /** The best few by their expected BLEU, and then the rest. */
  #byRisk(ranked: Rescored[]): Rescored[] {
    const best = ranked.slice(0, this.#mbrSize), { mbrScale = 1 } = this.options;
    const gains = this.#consensus.expectedBleu(
      best.map(({ derivation }) => derivation),
      this.names.speller.words,
      best.map(({ score }) => Math.exp(mbrScale * (score - best[0].score))),
    );
    const order = [...best.keys()].sort((a, b) => gains[b] - gains[a]);
    return order.map((at) => best[at]).concat(ranked.slice(best.length));
  }
}
