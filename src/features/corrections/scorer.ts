/**
 * Scores the rules that corrections have for a sentence. As in a cache model (Bertoldi 2014), a later
 * pair counts for more. So does one that is like the sentence, which keeps other text as it was.
 */
import { cached } from "../../maps.ts";
import type { Offer } from "../feature.ts";
import { ownTokens } from "../offers.ts";
import { extract, type SourceSide, type TargetSide } from "./extraction.ts";
import { type PairIndex, weightOf } from "./pair_index.ts";

/** The values of the feature for one rule. A token is one of the source that is not in a gap. */
export enum CorrectionValue {
  Count,
  /** Of the target side, among the pairs that have the source side; and of how many have it. */
  LogProbability,
  LogPairs,
  /** Of the sentence to the closest pair that has the rule. */
  LogLikeness,
  Tokens,
  TokensByLikeness,
  /** The tokens times the share of the sentence that lies in phrases of any pair. */
  TokensByCoverage,
  /** The tokens by their rarity, and those that have no link. */
  RareTokens,
  DroppedTokens,
  AddedWords,
  /** How far the logarithms of the two sides' letters differ. */
  Imbalance,
}

/** What a pair keeps of its weight for each later one with the same source side. */
const DECAY = 0.7;
/** Added to the weight of all pairs, so that one which is unlike the sentence proves little. */
const PRIOR = 0.1;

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

/** `feature` is where the weights start. */
export function offersFor(tokens: string[], index: PairIndex, feature: number): Offer[] {
  const sources = new Map<string, SeenSource>(), pairs = index.pairsFor(tokens);
  for (const { pair, runs, likeness } of pairs) {
    extract(pair, runs, (side, targets) => record(sources, side, targets, likeness));
  }
  const rarities = index.raritiesOf(tokens);
  const phrases = pairs.flatMap(({ runs }) => runs.filter(({ length }) => length > 1));
  const coverage = weightOf(rarities, phrases) / weightOf(rarities);
  return [...sources.values()].flatMap((source) =>
    [...source.targets.values()].map((target): Offer => {
      const { start, end } = source, { words, gaps, links, likeness } = target;
      const own = ownTokens({ start, end, words, gaps });
      const dropped = own.filter((at) => !links.some(([i]) => start + i === at));
      const letters = sum(own.map((at) => tokens[at].length));
      // In the order of `CorrectionValue`.
      const features = [
        1,
        Math.log(target.weight / (source.weight + PRIOR)),
        Math.log(target.pairs),
        Math.log(likeness),
        own.length,
        own.length * likeness,
        own.length * coverage,
        sum(own.map((at) => rarities[at])),
        sum(dropped.map((at) => 0.5 + rarities[at])),
        target.addedWords,
        Math.abs(Math.log((words.join("").length + 2) / (letters + 2))),
      ].map((value, i) => ({ feature: feature + i, value }));
      return { start, end, words, gaps, links, features, probability: 1, isExclusive: false };
    })
  );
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
