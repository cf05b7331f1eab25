/** Fits a model's confidence to the chrF of its translations of the development set. */
import { CHRF } from "../../measure/eval/chrf.ts";
import type { Model } from "../../model/model.ts";
import {
  type Calibration,
  CALIBRATION_VERSION,
  withCalibration,
} from "../../translate/confidence/calibration.ts";
import { type Evidence, evidenceOf } from "../../translate/confidence/evidence.ts";
import { withPool } from "../../translate/stream/pool.ts";
import type { PoolDecoding } from "./decoding.ts";
import type { DevelopmentSet } from "./development_set.ts";

const FEWEST_SENTENCES = 20;
/** More would take time and change nothing. */
const MOST_SENTENCES = 5000;
/**
 * A development set may have no unknown word at all, and a model may get its memory only later.
 * Rounded from fits on news and on catalogues.
 */
const PRIORS: Evidence = { copiedWords: -0.6, guessed: -0.3, nearMatch: 0.15 };
const SWEEPS = 200;

interface Example {
  evidence: Evidence;
  /** From 0 to 1. */
  chrf: number;
}

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** Ridge regression towards the priors, by coordinate descent. A small set is trusted less. */
export function fitCalibration(examples: Example[]): Calibration {
  const { length } = examples, ridge = 10 + 2000 / length;
  const base = sum(examples.map(({ chrf }) => chrf)) / length;
  const columns = Object.keys(examples[0].evidence).map((name) => {
    const values = examples.map(({ evidence }) => evidence[name]), mean = sum(values) / length;
    const centred = values.map((value) => value - mean);
    const range: [number, number] = [Math.min(...values), Math.max(...values)];
    const term = { mean, weight: 0, range, prior: PRIORS[name] ?? 0 };
    return { name, term, centred, squares: sum(centred.map((value) => value * value)) };
  });
  const errors = examples.map(({ chrf }, i) =>
    chrf - base - sum(columns.map(({ term, centred }) => term.prior * centred[i]))
  );
  const varying = columns.filter(({ term: { range } }) => range[0] < range[1]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const { term, centred, squares } of varying) {
      const penalty = ridge * squares / length;
      const slope = centred.reduce((total, value, i) => total + value * errors[i], 0);
      const step = (slope - penalty * term.weight) / (squares + penalty);
      term.weight += step;
      centred.forEach((value, i) => errors[i] -= step * value);
    }
  }
  const terms = Object.fromEntries(columns.map(({ name, term }) => [name, term]));
  return { version: CALIBRATION_VERSION, sentences: length, base, terms };
}

/** Translates the set once more. With too few sentences, the model stays as it is. */
export async function calibrated(
  model: Model,
  { sources, references }: DevelopmentSet,
  { search, signal, report }: Omit<PoolDecoding, "nBest">,
): Promise<Model> {
  const stride = Math.ceil(sources.length / MOST_SENTENCES);
  const chosen = [...sources.keys()].filter((at) => at % stride === 0);
  const options = { ...search, nBest: 1, derivations: true, hidesExactMatches: true, warn: report };
  const examples = await withPool(model, options, signal, async (pool) => {
    const all = await Promise.all(chosen.map(async (at): Promise<Example[]> => {
      const translation = await pool.translate(sources[at]);
      const { text, source, nBest: [best] } = translation;
      if (source.length === 0 || !best?.derivation) return [];
      const chrf = CHRF.score(CHRF.measure(text, references.map((lines) => lines[at]))) / 100;
      return [{ evidence: evidenceOf(model, translation, best), chrf }];
    }));
    return all.flat();
  });
  if (examples.length >= FEWEST_SENTENCES) return withCalibration(model, fitCalibration(examples));
  report?.(
    `the confidence is not calibrated; that takes ${FEWEST_SENTENCES} development sentences`,
  );
  return model;
}
