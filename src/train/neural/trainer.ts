/**
 * Trains a network, round by round, until the development set stops gaining. The constants were
 * chosen on development text.
 */
import { setImmediate } from "node:timers/promises";
import { CpuScorer } from "../../features/neural/cpu.ts";
import { type Network, numberIn, SCORE_BITS } from "../../features/neural/network.ts";
import { Queries, type Reach } from "../../features/neural/queries.ts";
import { View } from "../../features/neural/views.ts";
import type { Meter } from "../../progress.ts";
import { type Random, seededRandom, shuffle } from "../../random.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { PairCounter } from "../pair_index.ts";
import { type Dataset, LONGEST_SENTENCE, SentencePairs } from "./dataset.ts";
import type { Engine } from "./operations.ts";
import { Parameters, type Sizes } from "./parameters.ts";
import { StepBuilder } from "./steps.ts";

const SIZES: Record<View, Omit<Sizes, "sourceWords" | "firstWords">> = {
  [View.Joint]: { window: 11, history: 4, embedding: 64, hidden: 256 },
  [View.SourceOrder]: { window: 11, history: 3, embedding: 64, hidden: 128 },
  [View.Jumps]: { window: 11, history: 3, embedding: 64, hidden: 64 },
  [View.Prose]: { window: 1, history: 4, embedding: 64, hidden: 256 },
};
const NAMES = ["joint models", "source order", "jumps", "prose"];
const RATES = {
  learning: 0.003,
  inputDropout: 0.15,
  hiddenDropout: 0.2,
};
const QUERIES_A_STEP = 1500, WARM_UP_STEPS = 50;
/** The network of a round is the mean of so many moments in it, which is steadier than the last. */
const MOMENTS = 12;
/**
 * Training ends with the first round that lowers the perplexity by less. After a whole pass that
 * gains little, the next would gain nothing.
 */
const LEAST_GAIN = { pass: 0.03, part: 0.01 };

interface Training {
  development: TokenPair[];
  /** A round is a pass over the sentences, or so many of their words. */
  wordsARound: number;
  mostRounds: number;
  seed: number;
  /** Gives an engine with a memory of `size` cells. */
  open(sizes: { size: number; scratchSize: number }): Promise<Engine>;
  meter: Meter;
  report(line: string): void;
}

/** The places of pairs, in a new order for each pass, without end. */
function* drawPairs({ starts }: SentencePairs, random: Random): Generator<number, never> {
  for (;;) yield* shuffle([...starts], random);
}

export async function trainNetwork(
  view: View,
  dataset: Dataset,
  { development, wordsARound, mostRounds, seed, open, meter, report }: Training,
): Promise<{ network: Network; perplexity: number }> {
  const { sentences, sourceWords, targetWords, firstWords } = dataset,
    random = seededRandom(seed);
  const parameters = new Parameters({
    ...SIZES[view],
    sourceWords: vocabularySize(sourceWords),
    firstWords,
  });
  const builder = new StepBuilder(
    parameters,
    QUERIES_A_STEP + 3 * LONGEST_SENTENCE + 4,
  );
  const queries = new Queries(SIZES[view], false), pairs = drawPairs(sentences, random);
  const perplexityOf = validation(view, dataset, development, SIZES[view]);
  using engine = await open(builder);
  engine.write(0, parameters.initial(random));
  report(
    `${NAMES[view]}: training ${parameters.size.toLocaleString("en-US")} weights on ${engine.name}`,
  );

  const pairsARound = sentences.starts.length * Math.min(wordsARound / sentences.words, 1);
  const leastGain = LEAST_GAIN[wordsARound < sentences.words ? "part" : "pass"];
  const mean = new Float32Array(parameters.size);
  let best: { cells: Int32Array; perplexity: number } | undefined, steps = 0;
  for (let round = 1; round <= mostRounds; round++) {
    const tick = meter(`round ${round}`, pairsARound, "pairs");
    mean.fill(0);
    for (let moment = 1, drawn = 0; moment <= MOMENTS; moment++) {
      do {
        for (
          queries.clear();
          Math.max(queries.count, queries.windowCount) < QUERIES_A_STEP;
          drawn++
        ) {
          sentences.ask(pairs.next().value, view, queries);
        }
        const learning = RATES.learning * Math.min(++steps / WARM_UP_STEPS, 1);
        await engine.run(
          builder.build(queries, { ...RATES, learning, seed: random() * 2 ** 32 | 0 }),
        );
        // The pause lets an abort arrive.
        await setImmediate();
        // A step may take a tiny corpus several times.
        tick(Math.min(drawn, pairsARound * moment / MOMENTS));
      } while (drawn < pairsARound * moment / MOMENTS);
      const values = await engine.read(0, mean.length);
      for (let at = 0; at < mean.length; at++) mean[at] += values[at] / MOMENTS;
    }
    const cells = parameters.quantise(mean),
      perplexity = perplexityOf(cells),
      before = best?.perplexity ?? Infinity;
    report(`round ${round}: perplexity ${perplexity.toFixed(3)} on the development set`);
    if (perplexity < before) best = { cells, perplexity };
    if (perplexity > (1 - leastGain) * before) break;
  }
  const unknownCost = Math.log(Math.max(dataset.unknownWords, 1));
  return {
    network: { sourceWords, targetWords, cells: best!.cells, unknownCost },
    perplexity: best!.perplexity,
  };
}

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

/**
 * Gives the perplexity of all heads together on the development set, for the cells of a network.
 * The set's words are linked as like words were in the corpus.
 */
function validation(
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
    const scorer = new CpuScorer({ cells });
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
