import { hasTreeMarkup } from "../../compat/moses/markup.ts";
import type { Tuning } from "../../features/feature.ts";
import { kindOf, tuningOf } from "../../features/hooks.ts";
import type { CompiledModel, Feature, UnweightedModel } from "../../model/model.ts";
import { textProcessingOf } from "../../model/text.ts";
import type { Taken } from "../../options.ts";
import { seededRandom } from "../../random.ts";
import { hasSourceLabels } from "../../search/parse/source_labels.ts";
import { InputError } from "../../text/input_error.ts";
import { startsTree } from "../../translate/input/parsed_input.ts";
import { MOST_DEPTH, rescoringFeatures } from "../../translate/rescoring.ts";
import { metricThatSuits } from "../checks/short_references.ts";
import { withFree } from "./candidates.ts";
import { decodeWithPool, type Hypothesis, type PoolDecoding } from "./decoding.ts";
import type { DevelopmentSet } from "./development_set.ts";
import {
  type Decode,
  type Iteration,
  type LoopOptions,
  type Problem,
  tied,
  tune,
  tuneOnce,
  type TuningResult,
  withTie,
} from "./loop.ts";
import { mert } from "./mert.ts";
import { gainOf, LIMITED_CHRF, METRICS, type TuningMetric } from "./metrics.ts";
import { mira } from "./mira.ts";
import { TUNING_OPTIONS } from "./options.ts";
import { minimumRisk, minimumRiskNear } from "./risk.ts";

export interface TuningOptions
  extends Partial<Taken<typeof TUNING_OPTIONS>>, Omit<PoolDecoding, "nBest"> {
  /** Decodes lists of this length, in place of a pool of this process. */
  decoding?(nBest: number): Decode<Hypothesis>;
  /** The memory for the merged lists. */
  listBytes?: number;
  /** Whether the starting weights are sound, so that a low BLEU is not their fault. */
  startsWell?: boolean;
  /** Takes the place of `metric`, and of the choice that is made without it. */
  objective?: TuningMetric;
}

/** Below it, a few matches of four words decide BLEU, and tuning for it finds mostly chance. */
const LEAST_BLEU = 5;

/** In Penn brackets, Moses's markup or CoNLL-U. */
function looksParsed(source: string): boolean {
  return startsTree(source) || hasTreeMarkup(source) || /^1\t/m.test(source);
}

/** `length` is the weight that counts words. */
function optimiser(
  metric: TuningMetric,
  free: number[],
  options: TuningOptions,
  length?: number,
): LoopOptions["optimise"] {
  const { method = TUNING_OPTIONS.method.default } = options;
  if (method === "risk") {
    return (candidates, start, radius) => minimumRiskNear(candidates, start, radius, free, length);
  }
  const random = seededRandom(options.seed ?? TUNING_OPTIONS.seed.default);
  if (method === "mira") {
    const gain = gainOf(metric);
    return (candidates, start) => mira(candidates, start, { free, random, gain });
  }
  const restarts = options.restarts ?? TUNING_OPTIONS.restarts.default;
  return (candidates, start) => mert(candidates, start, { free, random, restarts });
}

function describe(
  metric: TuningMetric,
  { score, candidates, averaged }: Iteration,
  index: number,
): string {
  const name = averaged ? "average of the best" : index ? `iteration ${index}` : "starting weights";
  return `${name}: ${metric.name} ${score.toFixed(2)}, ${candidates} candidates`;
}

/**
 * Finds weights that raise the metric on the development set. Those that
 * rescore are found last and alone, so that the search, which cannot see them, has the weights
 * that suit it best.
 */
export async function tuneModel(
  model: UnweightedModel,
  { sources, references }: DevelopmentSet,
  options: TuningOptions = {},
): Promise<TuningResult & { metric: TuningMetric }> {
  if (hasSourceLabels(model.grammar) && !sources.some(looksParsed)) {
    options.report?.(
      "the rules have source labels, but the development set has no trees; " +
        "give them as --dev-source, with --input-format penn or conllu",
    );
  }
  const unfixed = freeWeights(model.features, options.fix ?? []);
  const rescoring = weightsTuned(model, "last");
  const text = textProcessingOf(model);
  const lengths = references.flat().map((line) => text.encodeTarget(line).length);
  const metric = options.objective ??
    METRICS[metricThatSuits(options.metric, lengths, options.report)];
  const measures = sources.map((_, i) => metric.against(references.map((lines) => lines[i]), text));
  const problem = (weights: Float64Array, free: number[], nBest: number): Problem<Hypothesis> => ({
    sentences: sources.length,
    weights,
    free,
    objective: metric,
    measure: (sentence, translation) => measures[sentence](translation),
    decode: options.decoding?.(nBest) ?? decodeWithPool(model, sources, { ...options, nBest }),
  });

  const leaders = model.languageModels.map(({ feature }) => feature);
  const canLead = leaders.length > 0 && leaders.every((at) => model.weights[at] > 0);
  // A kind that the metric never tunes must still keep up with the others' scale.
  const untuned = model.features.filter((each) => kindOf(each, model).isTuned === false)
    .map((each) => each.offset);
  const followers = weightsTuned(model, "tied").filter((at) =>
    canLead && (unfixed.includes(at) || untuned.includes(at))
  );
  const tie = { leaders, followers },
    held = [...weightsTuned(model, "idle"), ...rescoring, ...followers];
  const tunable = unfixed.filter((at) => !held.includes(at));
  // Only the weights' proportions choose a translation, so holding one keeps their scale for free.
  const setsScale = canLead && !options.fix?.length && tunable.length > 1;
  const free = tunable.filter((at) => !setsScale || at !== leaders[0]);
  const { nBest = TUNING_OPTIONS.nBest.default, iterations = TUNING_OPTIONS.iterations.default } =
    options;
  const mayTurnToChrf = options.startsWell && !options.metric && !options.objective &&
    metric === METRICS.bleu;
  const leastStart = mayTurnToChrf ? LEAST_BLEU : -Infinity;
  const searched = await tune(
    withTie(problem(withFree(model.weights, rescoring, () => 0), free, nBest), tie),
    {
      iterations: free.length > 0 ? iterations : 0,
      leastStart,
      listBytes: options.listBytes,
      optimise: optimiser(metric, free, options, lengthWeight(model, free)),
      onIteration: (iteration, index) => options.report?.(describe(metric, iteration, index)),
    },
  );
  if (searched.history[0].score < leastStart) {
    options.report?.(
      "BLEU is too low to tune for, so tuning for chrF; --metric bleu keeps to BLEU",
    );
    return tuneModel(model, { sources, references }, { ...options, objective: LIMITED_CHRF });
  }
  const weights = withFree(
    tied(searched.weights, model.weights, tie),
    rescoring,
    (at) => model.weights[at],
  );
  const active = rescoringFeatures(model, weights, options.search ?? {}).flatMap(positions);
  const own = active.filter((at) => unfixed.includes(at)), length = lengthWeight(model, own);
  if (active.length === 0) return { ...searched, weights, metric };
  options.report?.(`without rescoring: ${metric.name} ${searched.score.toFixed(2)}`);
  const rescored = await tuneOnce(
    problem(weights, own, MOST_DEPTH),
    (candidates, start) => minimumRisk(candidates, start, own, length),
  );
  return { ...rescored, history: searched.history, metric };
}

export function positions({ offset, size }: Feature): number[] {
  return Array.from({ length: size }, (_, i) => offset + i);
}

function positionsNamed(features: readonly Feature[], wanted: string): number[] {
  for (const feature of features) {
    if (feature.name === wanted) return positions(feature);
    const one = positions(feature).filter((_, i) => `${feature.name}:${i + 1}` === wanted);
    if (one.length > 0) return one;
  }
  const names = features.map(({ name, size }) => size > 1 ? `${name} (:1 to :${size})` : name);
  throw new InputError(`cannot fix "${wanted}": the model's weights are ${names.join(", ")}`);
}

/** Positions of the tuneable weights that `fixed` does not name, as `NAME` or `NAME:N`. */
export function freeWeights(features: readonly Feature[], fixed: string[]): number[] {
  const held = new Set(fixed.flatMap((name) => positionsNamed(features, name)));
  const free = features.filter(({ tuneable }) => tuneable).flatMap((feature) =>
    positions(feature).filter((_, i) => !feature.fixed?.includes(i))
  )
    .filter((position) => !held.has(position));
  if (free.length === 0) throw new InputError("every weight is fixed, so there is nothing to tune");
  return free;
}

/** The positions of the weights that tuning treats in this way. */
export function weightsTuned(model: CompiledModel, tuning: Tuning): number[] {
  return model.features.filter((feature) => tuningOf(feature, model) === tuning).flatMap(positions);
}

/** The first of `among` whose value counts the translation's words. */
function lengthWeight(model: CompiledModel, among: number[]): number | undefined {
  return model.features.map((feature) =>
    feature.offset + (kindOf(feature, model).lengthValue ?? NaN)
  ).find((at) => among.includes(at));
}
