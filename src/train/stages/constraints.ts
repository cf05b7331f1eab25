/** What training adds to a grammar and a configuration for the constraint models. */
import type { ConstraintMode, ProjectionMode } from "../../constraints/modes.ts";
import { AGREEMENT_MODEL } from "../../languages/german/agreement/relations.ts";
import {
  CONSTRAINT_MODELS,
  type ConstraintTraining,
  prepareConstraints,
  type PreparedConstraints,
} from "../constraints/prepare.ts";
import { VERB_MODEL } from "../verbs/train_verbs.ts";
import type { FeaturePart, ModelParts } from "./configuration.ts";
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

/** A failure starts out as dear as two glue rules. */
const FAILURE_WEIGHT = -2;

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

function feature(kind: string, name: string, model: number, weight: number): FeaturePart {
  return { kind, name, weights: [weight], settings: `model=${model}`, ownFeature: true };
}

export function addConstraintParts(parts: ModelParts, options: ConstraintOptions): void {
  if (!options.induction) return;
  const { models, caseThreshold } = options.induction;
  for (const model of models) {
    const name = model === "verbs" ? "VerbFailures" : "AgreementFailures";
    parts.features.push(
      feature("ConstraintFailures", name, CONSTRAINT_MODELS.indexOf(model), FAILURE_WEIGHT),
    );
  }
  if (caseThreshold === "probabilities") {
    parts.features.push(feature("ConstraintProbability", "CaseProbability", AGREEMENT_MODEL, 0.2));
  }
  if (models.includes("verbs")) {
    parts.features.push(
      feature("VerbComplex", "VerbComplex", VERB_MODEL, 0),
      feature("MissingVerb", "MissingVerb", VERB_MODEL, 0),
    );
  }
  parts.constraintMode = options.constraintMode;
  parts.clauseProjection = options.clauseProjection;
}
