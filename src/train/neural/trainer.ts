/**
 * Trains a network, round by round, until the development set stops gaining. The constants were
 * chosen on development text.
 */
import { setImmediate } from "node:timers/promises";
import type { Network } from "../../features/neural/network.ts";
import { Queries } from "../../features/neural/queries.ts";
import { View } from "../../features/neural/views.ts";
import type { Meter } from "../../progress.ts";
import { type Random, seededRandom, shuffle } from "../../random.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import type { Dataset } from "./dataset.ts";
import type { Engine } from "./operations.ts";
import { Parameters, type Sizes } from "./parameters.ts";
import { LONGEST_SENTENCE, type SentencePairs } from "./sentence_pairs.ts";
import { StepBuilder } from "./steps.ts";
import { type TokenPair, validation } from "./validation.ts";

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

export interface Training {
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
