/** What training adds to a grammar and a configuration for the constraint models. */
import type { ConstraintMode, ProjectionMode } from "../../constraints/modes.ts";
import {
  constraintFeatures,
  type ConstraintTraining,
  prepareConstraints,
  type PreparedConstraints,
} from "../../languages/german/training.ts";
import type { ModelParts } from "./configuration.ts";
import type { Corpus } from "./corpus.ts";

/** What decides the constraints, besides the corpus and the analyses. It must be JSON data. */
export type InductionSettings = Pick<
  ConstraintTraining,
  "models" | "relations" | "caseThreshold" | "minShare" | "encoding"
>;

export interface ConstraintOptions {
  /** Absent for a model without constraints. */
  induction?: InductionSettings;
  analyses?: string;
  /** The modes to tune in, which become the model's defaults. */
  constraintMode?: ConstraintMode;
  clauseProjection?: ProjectionMode;
}

/** Writes the lexicons into `out`, and returns what extraction needs to induce constraints. */
export function beginInduction(
  { target, sourceTrees, targetTrees }: Corpus,
  { induction, analyses }: ConstraintOptions,
  out: string,
): Promise<PreparedConstraints> | undefined {
  return induction &&
    prepareConstraints({
      ...induction,
      target,
      sourceTrees,
      targetTrees: targetTrees!,
      analyses,
      out,
    });
}

export function addConstraintParts(parts: ModelParts, options: ConstraintOptions): void {
  if (!options.induction) return;
  for (const { kind, name, model, weight } of constraintFeatures(options.induction)) {
    parts.features.push({
      kind,
      name,
      weights: [weight],
      settings: `model=${model}`,
      ownFeature: true,
    });
  }
  parts.constraintMode = options.constraintMode;
  parts.clauseProjection = options.clauseProjection;
}
