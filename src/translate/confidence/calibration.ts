/** The chrF to expect of a translation, as a linear function of its evidence. */
import { toShared } from "../../arrays.ts";
import type { CompiledModel } from "../../model/model.ts";
import { InputError } from "../../text/input_error.ts";
import type { Evidence } from "./evidence.ts";

export const CALIBRATION_VERSION = 1;

export interface Calibration {
  version: number;
  /** Of the development set. */
  sentences: number;
  /** The confidence where all evidence is at its mean. */
  base: number;
  terms: Record<string, Term>;
}

export interface Term {
  mean: number;
  /** Learnt from the development set, so it holds only within the range that this had. */
  weight: number;
  range: [least: number, most: number];
  /** What is assumed beside that, everywhere. */
  prior: number;
}

/** Only an approved translation has 1. */
const MOST = 0.99;

export function confidenceOf({ base, terms }: Calibration, evidence: Evidence): number {
  let sum = base;
  for (const [name, { mean, weight, range: [least, most], prior }] of Object.entries(terms)) {
    const value = evidence[name] ?? mean;
    sum += weight * (Math.min(Math.max(value, least), most) - mean) + prior * (value - mean);
  }
  return Math.round(100 * Math.min(Math.max(sum, 0), MOST)) / 100;
}

export function calibrationOf({ resources }: CompiledModel): Calibration | undefined {
  if (!resources.confidence) return undefined;
  const stored: Calibration = JSON.parse(new TextDecoder().decode(resources.confidence.slice()));
  if (stored.version === CALIBRATION_VERSION) return stored;
  throw new InputError(
    `the model's calibration has version ${stored.version}, and this Chartloom reads ${CALIBRATION_VERSION}`,
  );
}

export function withCalibration<M extends CompiledModel>(model: M, calibration: Calibration): M {
  const confidence = toShared(new TextEncoder().encode(JSON.stringify(calibration)));
  return { ...model, resources: { ...model.resources, confidence } };
}
