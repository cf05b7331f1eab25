/**
 * How well a network predicts the development set. Its words are linked as like words were in the
 * corpus.
 */
import { CpuScorer } from "../../features/neural/cpu.ts";
import { numberIn, SCORE_BITS } from "../../features/neural/network.ts";
import { Queries, type Reach } from "../../features/neural/queries.ts";
import type { View } from "../../features/neural/views.ts";
import { PairCounter } from "../pair_index.ts";
import type { Dataset } from "./dataset.ts";
import { SentencePairs } from "./sentence_pairs.ts";

export type TokenPair = [source: string[], target: string[]];

const MOST_PAIRS = 1000, PAIRS_FOR_LINKS = 100_000;
/** The pull to the diagonal, and the least strength of a link. */
const TENSION = 4, LEAST_STRENGTH = 1e-3;

/** Gives the probability of a link between two words, each given the other, multiplied. */
function linkStrengths(sentences: SentencePairs): (source: number, target: number) => number {
  const pairs = new PairCounter(), [sources, targets] = [0, 1].map(() => new Int32Array(2 ** 15));
  for (const start of sentences.starts.slice(0, PAIRS_FOR_LINKS)) {
    const { source, target, sourceAt } = sentences.pairAt(start);
    target.forEach((word, at) => {
      if (sourceAt[at] < 0) return;
      const other = source[sourceAt[at]];
      pairs.add(other, word);
      sources[other]++;
      targets[word]++;
    });
  }
  return (source, target) => {
    const pair = pairs.find(source, target);
    return pair < 0 ? 0 : pairs.counts.items[pair] ** 2 / sources[source] / targets[target];
  };
}

/** Returns the perplexity of all heads together, for the cells of a network. */
export function validation(
  view: View,
  dataset: Dataset,
  pairs: TokenPair[],
  reach: Reach,
): (cells: Int32Array) => number {
  const strength = linkStrengths(dataset.sentences), sentences = new SentencePairs();
  for (const [from, to] of pairs.slice(0, MOST_PAIRS)) {
    if (from.length === 0) continue;
    const source = Int32Array.from(from, (token) => numberIn(dataset.sourceWords, token));
    const target = Int32Array.from(to, (token) => numberIn(dataset.targetWords, token));
    const links = [...target].flatMap((word, j) => {
      const strengths = Array.from(
        source,
        (other, i) =>
          strength(other, word) *
          Math.exp(-TENSION * Math.abs(i / source.length - j / target.length)),
      );
      const most = strengths.reduce((a, b) => Math.max(a, b), 0);
      return most >= LEAST_STRENGTH ? [strengths.indexOf(most), j] : [];
    });
    sentences.add({ source, target, links: Int32Array.from(links) });
  }
  const queries = new Queries(reach, false);
  return (cells) => {
    const scorer = new CpuScorer(cells);
    let sum = 0, count = 0;
    for (const start of sentences.starts) {
      queries.clear();
      sentences.ask(start, view, queries);
      sum = scorer.score(queries.request()).reduce((a, b) => a + b, sum);
      count += queries.count;
    }
    return 2 ** (-sum / (count || 1) / 2 ** SCORE_BITS);
  };
}
