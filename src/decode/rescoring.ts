/** Ranks the search's best derivations again, with the network's scores added. */
import { intList } from "../arrays.ts";
import { CpuScorer } from "../neural/cpu.ts";
import {
  Head,
  type Network,
  NeuralValue,
  numberIn,
  Query,
  SCORE_BITS,
  Shape,
  Special,
} from "../neural/network.ts";
import { Affiliation, Queries } from "../neural/queries.ts";
import type { Chart } from "../search/chart.ts";
import type { Derivation } from "../search/derivation.ts";
import { vocabularySize } from "../text/vocabulary.ts";
import { Consensus } from "./consensus.ts";
import { Describer, type RuleNames } from "./derivation_tree.ts";
import type { FeatureCounter } from "./feature_values.ts";
import type { Steps } from "./sentence_search.ts";

/** A longer sentence has more places to vary, and its search costs more too. */
const DEPTH_A_TOKEN = 8, LEAST_DEPTH = 50;
export const MOST_DEPTH = 400;

export interface Rescored {
  derivation: Derivation;
  /** By `NeuralValue`. */
  values: number[];
  score: number;
}

export class Rescorer {
  readonly #network: Network;
  readonly #weights: Float64Array;
  readonly #queries: Queries;
  readonly #affiliation = new Affiliation();
  readonly #consensus = new Consensus();
  readonly #words = intList();
  /** By target word of the grammar, the network's; 0 until it is needed. */
  readonly #numbers: Int32Array;
  #scorer?: CpuScorer;

  /** With `isCapped`, a list is never longer than those that are rescored anyway. */
  constructor(
    readonly names: RuleNames,
    readonly features: FeatureCounter,
    readonly isCapped: boolean = false,
  ) {
    const { neural, weights, grammar } = names.model, { cells, feature } = this.#network = neural!;
    this.#weights = weights.subarray(feature, feature + NeuralValue.Size);
    this.#queries = new Queries(
      { window: cells[Shape.Window], history: cells[Shape.History] },
      true,
    );
    this.#numbers = new Int32Array(vocabularySize(grammar.targetWords));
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
    const queries = this.#queries, { speller, model } = this.names;
    queries.clear();
    queries.addSource(tokens.map((token) => numberIn(this.#network.sourceWords, token)));
    const describer = new Describer(this.names, forest, tokens, [0, 0]);
    for (const derivation of found) this.#ask(derivation, tokens.length, describer);
    const request = { record: queries.request(), scores: undefined as Int32Array | undefined };
    const asked = queries.asked.view().slice(), restore = speller.save(found);
    yield request;
    restore();
    const { record } = request;
    const scores = request.scores ??
      (this.#scorer ??= new CpuScorer(this.#network.cells)).score(record);
    const firstQuery = record.length - scores.length * queries.size;
    const logProbabilities = Float64Array.from(scores, (score, query) => {
      const isUnknown = record[firstQuery + query * queries.size + Query.Word] === Special.Unknown;
      return score * Math.LN2 / 2 ** SCORE_BITS - (isUnknown ? this.#network.unknownCost : 0);
    });
    let next = 0;
    const consensus = this.#consensus.of(found, speller.words, limits.nat);
    return found.map((derivation, i): Rescored => {
      const length = derivation.end - derivation.start;
      const values = [0, 0, 0, length, this.features.firstLanguageModel(derivation), consensus[i]];
      for (let head = Head.Forward; head <= Head.Lexical; head++) {
        const end = next + (head === Head.Lexical ? tokens.length : length + 1);
        while (next < end) values[head] += logProbabilities[asked[next++]];
      }
      const own = derivation.score / model.ranking.unit;
      return {
        derivation,
        values,
        score: values.reduce((sum, value, i) => sum + value * this.#weights[i], own),
      };
    }).sort((a, b) => b.score - a.score);
  }

  #ask(derivation: Derivation, sourceLength: number, describer: Describer): void {
    const { start, end } = derivation,
      { speller } = this.names,
      words = this.#words,
      numbers = this.#numbers;
    const { targetWords } = this.#network, affiliation = this.#affiliation;
    words.length = 0;
    for (let at = start; at < end; at++) {
      const word = speller.words[at];
      if (word < numbers.length) {
        words.push(numbers[word] ||= numberIn(targetWords, speller.tokenOf(word)));
      } else words.push(numberIn(targetWords, speller.tokenOf(word)));
    }
    affiliation.begin(sourceLength, words.length);
    for (const [source, target] of describer.describe(derivation).alignment) {
      affiliation.link(source, target);
    }
    affiliation.finish(sourceLength, words.length);
    this.#queries.addTarget(words.items, words.length, affiliation);
  }
}
