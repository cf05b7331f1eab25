import { idleWeights } from "../../constraints/settings.ts";
import { textProcessingOf } from "../../decode/source.ts";
import { BLEU, bleuAgainst, REFERENCE_LENGTH } from "../../eval/bleu.ts";
import { seededRandom } from "../../eval/random.ts";
import type { UnweightedModel } from "../../model/model.ts";
import type { Taken } from "../../options.ts";
import type { DevelopmentSet } from "./development_set.ts";
import { freeWeights } from "./free_weights.ts";
import { type Iteration, type LoopOptions, tune, type Tuned } from "./loop.ts";
import { mert } from "./mert.ts";
import { mira } from "./mira.ts";
import { TUNING_OPTIONS } from "./options.ts";
import { decodeWithPool, type Hypothesis, type PoolDecoding } from "./pool_decoder.ts";
import type { Decode } from "./problem.ts";
import { magnitude, withFree } from "./vectors.ts";

export interface TuningOptions
  extends Partial<Taken<typeof TUNING_OPTIONS>>, Omit<PoolDecoding, "nBest"> {
  /** Decodes in place of a pool of this process. */
  decode?: Decode<Hypothesis>;
  /** The memory for the merged lists. */
  listBytes?: number;
}

function optimiser(free: number[], options: TuningOptions): LoopOptions["optimise"] {
  const random = seededRandom(options.seed ?? TUNING_OPTIONS.seed.default);
  if (options.method === "mira") {
    const gain = (totals: Float64Array) => BLEU.score(totals) / 100 * totals[REFERENCE_LENGTH];
    return (candidates, start) => mira(candidates, start, { free, random, gain });
  }
  const restarts = options.restarts ?? TUNING_OPTIONS.restarts.default;
  return (candidates, start) => mert(candidates, start, { free, random, restarts });
}

function describe({ score, candidates, averaged }: Iteration, index: number): string {
  const name = averaged ? "average of the best" : index ? `iteration ${index}` : "starting weights";
  return `${name}: BLEU ${score.toFixed(2)}, ${candidates} candidates`;
}

/** Finds weights that raise BLEU on the development set, measured on the model's own tokens. */
export async function tuneModel(
  model: UnweightedModel,
  { sources, references }: DevelopmentSet,
  options: TuningOptions = {},
): Promise<Tuned> {
  const unfixed = freeWeights(model.features, options.fix ?? []);
  const idle = idleWeights(model).filter((at) => unfixed.includes(at));
  const free = unfixed.filter((at) => !idle.includes(at));
  const text = textProcessingOf(model);
  const measures = sources.map((_, i) =>
    bleuAgainst(references.map((lines) => text.encodeTarget(lines[i])))
  );
  const nBest = options.nBest ?? TUNING_OPTIONS.nBest.default;
  const tuned = await tune<Hypothesis>({
    sentences: sources.length,
    weights: model.weights,
    free,
    objective: BLEU,
    measure: (sentence, { tokens }) => measures[sentence](tokens),
    decode: options.decode ?? decodeWithPool(model, sources, { ...options, nBest }),
  }, {
    iterations: options.iterations ?? TUNING_OPTIONS.iterations.default,
    listBytes: options.listBytes,
    optimise: optimiser(free, options),
    onIteration: (iteration, index) => options.report?.(describe(iteration, index)),
  });
  // Idle weights keep their proportion to the others, for the modes in which they count.
  const growth = magnitude(tuned.weights, free) / magnitude(model.weights, free);
  if (!Number.isFinite(growth)) return tuned;
  return { ...tuned, weights: withFree(tuned.weights, idle, (at) => growth * model.weights[at]) };
}
