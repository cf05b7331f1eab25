/**
 * Scores the rules that corrections have for a sentence. As in a cache model (Bertoldi 2014), a later
 * pair counts for more. So does one that is like the sentence, which keeps other text as it was.
 */
import { cached } from "../../maps.ts";
import type { Model } from "../../model/model.ts";
import { findWord, NOT_FOUND } from "../../text/vocabulary.ts";
import type { Offer } from "../feature.ts";
import { ownTokens } from "../offers.ts";
import { dictionaryOf } from "../pair_aligner.ts";
import { commonRuns, extract, type Run, type SourceSide, type TargetSide } from "./extraction.ts";
import { indexOf, type PairIndex } from "./pair_index.ts";

/** The values of the feature for one rule. A token is one of the source that is not in a gap. */
export enum CorrectionValue {
  Count,
  /** Of the target side, among the pairs that have the source side; and of how many have it. */
  LogProbability,
  LogPairs,
  Tokens,
  /** The tokens times the likeness of the sentence to the closest pair that has the rule. */
  TokensByLikeness,
  /** The tokens times the share of the sentence that lies in phrases of any pair. */
  TokensByCoverage,
  /** The tokens by their rarity, and those that have no link. */
  RareTokens,
  DroppedTokens,
  Words,
  AddedWords,
  /** How far the logarithms of the two sides' letters differ. */
  Imbalance,
}

/** What a pair keeps of its weight for each later one with the same source side. */
const DECAY = 0.7;
/** Added to the weight of all pairs, so that one which is unlike the sentence proves little. */
const PRIOR = 0.1;
/** Training knows a word from this count on. */
const FAMILIAR_LOG_COUNT = 7;
/** Of a word that has rules but no count; and what any token weighs in a likeness beside its rarity. */
const USUAL_RARITY = 0.3, LEAST_WEIGHT = 0.1;

interface SeenTarget extends TargetSide {
  pairs: number;
  weight: number;
  likeness: number;
}

interface SeenSource extends SourceSide {
  pairs: number;
  weight: number;
  targets: Map<string, SeenTarget>;
}

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
const weightOf = (rarities: number[]): number => sum(rarities) + LEAST_WEIGHT * rarities.length;

export class CorrectionScorer {
  readonly #index: PairIndex;
  readonly #weights = new WeakMap<string[], number>();

  /** `feature` is where its weights start. */
  constructor(readonly model: Model, readonly feature: number) {
    this.#index = indexOf(model);
  }

  offers(tokens: string[]): Offer[] {
    const rarities = tokens.map((token) => this.#rarityOf(token)), whole = weightOf(rarities);
    const weightIn = (runs: Run[]): number => {
      const isCovered = new Uint8Array(tokens.length);
      for (const { at, length } of runs) isCovered.fill(1, at, at + length);
      return weightOf(rarities.filter((_, at) => isCovered[at]));
    };
    const sources = new Map<string, SeenSource>(), phrases: Run[] = [];
    for (const pair of this.#index.pairsFor(tokens)) {
      const runs = commonRuns(tokens, pair.source);
      const likeness = Math.min(1, 2 * weightIn(runs) / (whole + this.#weightOf(pair.source)));
      for (const run of runs) if (run.length > 1) phrases.push(run);
      extract(pair, runs, (side, targets) => record(sources, side, targets, likeness));
    }
    const coverage = weightIn(phrases) / whole;
    return [...sources.values()].flatMap((source) =>
      [...source.targets.values()].map((target): Offer => {
        const { start, end } = source, { words, gaps, links } = target;
        const offer = { start, end, words, gaps, links, probability: 1, isExclusive: false };
        const own = ownTokens(offer),
          dropped = own.filter((at) => !links.some(([i]) => start + i === at));
        const letters = sum(own.map((at) => tokens[at].length));
        const values = [ // In the order of `CorrectionValue`.
          1,
          Math.log(target.weight / (source.weight + PRIOR)),
          Math.log(target.pairs),
          own.length,
          own.length * target.likeness,
          own.length * coverage,
          sum(own.map((at) => rarities[at])),
          sum(dropped.map((at) => 0.5 + rarities[at])),
          words.length,
          target.addedWords,
          Math.abs(Math.log((words.join("").length + 2) / (letters + 2))),
        ];
        const features = values.map((value, i) => ({ feature: this.feature + i, value }));
        return { ...offer, features };
      })
    );
  }

  #weightOf(source: string[]): number {
    if (!this.#weights.has(source)) {
      this.#weights.set(source, weightOf(source.map((token) => this.#rarityOf(token))));
    }
    return this.#weights.get(source)!;
  }

  /** From 1 for a word that training never saw, to 0 for a familiar one or a mark. */
  #rarityOf(token: string): number {
    const dictionary = dictionaryOf(this.model);
    const logCount = dictionary?.logCounts[findWord(dictionary.words, token)];
    if (logCount !== undefined) return Math.max(0, 1 - logCount / FAMILIAR_LOG_COUNT);
    if (!/\p{L}{2}|\p{Lo}/u.test(token)) return 0;
    return findWord(this.model.grammar.sourceWords, token) === NOT_FOUND ? 1 : USUAL_RARITY;
  }
}

/** Counts what one pair has for a source side. The pairs come latest first. */
function record(
  sources: Map<string, SeenSource>,
  side: SourceSide,
  targets: TargetSide[],
  likeness: number,
): void {
  const key = `${side.start} ${side.end} ${side.gap?.start} ${side.gap?.end}`;
  const source = cached(sources, key, () => ({ ...side, pairs: 0, weight: 0, targets: new Map() }));
  const weight = likeness * DECAY ** source.pairs++;
  source.weight += weight;
  for (const target of targets) {
    const seen = cached(
      source.targets,
      `${target.gaps?.[0].at} ${target.words.join(" ")}`,
      () => ({ ...target, pairs: 0, weight: 0, likeness }),
    );
    seen.pairs++;
    seen.weight += weight;
    seen.likeness = Math.max(seen.likeness, likeness);
  }
}
