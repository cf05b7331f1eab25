/**
 * Trains the network, round by round, until the development set stops gaining. The constants were
 * chosen on development text.
 */
import { setImmediate } from "node:timers/promises";
import { type Random, seededRandom, shuffle } from "../../eval/random.ts";
import type { Network } from "../../neural/network.ts";
import { Queries } from "../../neural/queries.ts";
import type { Meter } from "../../progress.ts";
import { vocabularySize } from "../../text/vocabulary.ts";
import { examination, type TokenPair } from "./examination.ts";
import { type Course, type Lessons, LONGEST_SENTENCE } from "./lessons.ts";
import type { Engine } from "./operations.ts";
import { Parameters } from "./parameters.ts";
import { StepBuilder } from "./steps.ts";

const SIZES = {
  window: 11,
  history: 3,
  embedding: 64,
  hidden: 256,
};
const RATES = {
  learning: 0.003,
  inputDropout: 0.15,
  hiddenDropout: 0.2,
};
const QUERIES_A_STEP = 1500, WARM_UP_STEPS = 50;
/** A round is a pass over the corpus, or so many words of both sides. */
const WORDS_A_ROUND = 4_000_000, MOST_ROUNDS = 30;
/** The network of a round is the mean of so many moments in it, which is steadier than the last. */
const MOMENTS = 12;
/** Training ends with the first round that lowers the perplexity by less. */
const LEAST_GAIN = 0.01;

export interface Training {
  development: TokenPair[];
  seed: number;
  /** Gives an engine with a memory of `size` cells. */
  open(sizes: { size: number; scratchSize: number }): Promise<Engine>;
  meter: Meter;
  report(line: string): void;
}

/** The places of pairs, in a new order for each pass, without end. */
function* drawPairs({ starts }: Lessons, random: Random): Generator<number, never> {
  for (;;) yield* shuffle([...starts], random);
}

export async function trainNetwork(
  course: Course,
  { development, seed, open, meter, report }: Training,
): Promise<{ network: Network; perplexity: number }> {
  const { lessons, sourceWords, targetWords, firstWords } = course, random = seededRandom(seed);
  const parameters = new Parameters({
    ...SIZES,
    sourceWords: vocabularySize(sourceWords),
    firstWords,
  });
  const builder = new StepBuilder(parameters, QUERIES_A_STEP + 3 * LONGEST_SENTENCE + 2);
  const queries = new Queries(SIZES, false), pairs = drawPairs(lessons, random);
  const perplexityOf = examination(course, development, SIZES);
  using engine = await open(builder);
  engine.write(0, parameters.initial(random));
  report(`training ${parameters.size.toLocaleString("en-US")} weights on ${engine.name}`);

  const pairsARound = lessons.starts.length * Math.min(WORDS_A_ROUND / lessons.words, 1);
  const mean = new Float32Array(parameters.size);
  let best: { cells: Int32Array; perplexity: number } | undefined, steps = 0;
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    const tick = meter(`round ${round}`, pairsARound, "pairs");
    mean.fill(0);
    for (let moment = 1, drawn = 0; moment <= MOMENTS; moment++) {
      do {
        for (queries.clear(); queries.count < QUERIES_A_STEP; drawn++) {
          lessons.ask(pairs.next().value, queries);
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
    if (perplexity > (1 - LEAST_GAIN) * before) break;
  }
  const unknownCost = Math.log(Math.max(course.unknownWords, 1));
  return {
    network: { sourceWords, targetWords, cells: best!.cells, unknownCost },
    perplexity: best!.perplexity,
  };
}
