/** What training adds to a grammar and a configuration for the constraint models. */
import {
  constraintFailures,
  constraintProbability,
  missingVerb,
  verbComplex,
} from "../../features/registry.ts";
import {
  CONSTRAINT_MODELS,
  type ConstraintTraining,
  GERMAN_SCHEMES,
  prepareConstraints,
  type PreparedConstraints,
  relationsFile,
  SCHEMES,
  UNIVERSAL_SCHEMES,
} from "../../languages/train.ts";
import type { ConstraintMode, ProjectionMode } from "../../model/constraints/settings.ts";
import { InputError, type Warn } from "../../text/input_error.ts";
import type { Corpus } from "../corpus/stage.ts";
import { featurePart, type ModelParts } from "../model/parts.ts";

/** What decides the constraints, besides the corpus and the analyses. It must be JSON data. */
export type InductionSettings = Pick<
  ConstraintTraining,
  "models" | "relations" | "caseThreshold" | "minShare" | "encoding"
>;

export interface ConstraintOptions {
  /** Absent for a model without constraints. */
  induction?: InductionSettings;
  analyses?: string;
  /** A file of relations, or `learn`. */
  agreement?: string;
  /** False if German agreement is to do without its language model over inflections. */
  inflectionModel?: boolean;
  /** The modes to tune in, which become the model's defaults. */
  constraintMode?: ConstraintMode;
  clauseProjection?: ProjectionMode;
}

/** The files beside the corpus that decide the constraints. */
export function constraintInputs(
  corpus: Corpus,
  options: ConstraintOptions,
): (string | undefined)[] {
  const { induction, analyses, agreement } = options;
  return induction
    ? [
      corpus.sourceTrees,
      analyses,
      dependenciesOf(corpus, options),
      relationsFile(agreement),
    ]
    : [];
}

/**
 * The file that agreement is learnt from, unless the German model serves. It refuses trees that
 * would leave every rule without constraints.
 */
export function dependenciesOf(
  { dependencies, targetLabels }: Corpus,
  { induction, agreement }: ConstraintOptions,
): string | undefined {
  if (!induction || !targetLabels) return undefined;
  const { scheme, style, file } = targetLabels, isGerman = !agreement && style !== "penn";
  if (agreement && !dependencies) throw new InputError("--agreement needs target trees in CoNLL-U");
  if (!(isGerman ? GERMAN_SCHEMES : UNIVERSAL_SCHEMES).includes(scheme)) {
    const needs = agreement
      ? "--agreement needs Universal Dependencies"
      : "constraints need Universal Dependencies or, for German, the labels of Tiger or ParZu";
    throw new InputError(`has ${SCHEMES[scheme]}, but ${needs}`, { file });
  }
  if (isGerman) return undefined;
  if (induction.models.includes("verbs") || induction.relations || induction.caseThreshold) {
    throw new InputError(
      "verb constraints, --relations and --case-threshold go only with the German model of agreement",
    );
  }
  return dependencies;
}

/** Writes the lexicons into `out`, and returns what extraction needs to induce constraints. */
export function beginInduction(
  corpus: Corpus,
  options: ConstraintOptions,
  out: string,
  report: Warn,
): Promise<PreparedConstraints> | undefined {
  const { target, sourceTrees, targetTrees } = corpus, { induction, analyses, agreement } = options;
  return induction &&
    prepareConstraints({
      ...induction,
      target,
      sourceTrees,
      targetTrees: targetTrees!,
      dependencies: dependenciesOf(corpus, options),
      agreement: relationsFile(agreement),
      analyses,
      out,
      report,
    });
}

export function addConstraintParts(
  { features, constraints }: ModelParts,
  options: ConstraintOptions,
): void {
  const { induction, clauseProjection = "compete" } = options;
  constraints.mode = options.constraintMode;
  const of = (name: typeof CONSTRAINT_MODELS[number]) => ({
    model: CONSTRAINT_MODELS.indexOf(name),
  });
  for (const model of induction?.models ?? []) {
    features.push(
      featurePart(
        constraintFailures,
        model === "verbs" ? "VerbFailures" : "AgreementFailures",
        of(model),
      ),
    );
  }
  if (induction?.caseThreshold === "probabilities") {
    features.push(featurePart(constraintProbability, "CaseProbability", of("agreement")));
  }
  if (!induction?.models.includes("verbs")) return;
  constraints.projection = clauseProjection;
  // Their starting weights are the margin without which a projected translation would never win.
  for (const kind of [verbComplex, missingVerb]) {
    features.push(
      featurePart(
        kind,
        kind.name,
        of("verbs"),
        clauseProjection === "compete" ? kind.weights : [0],
      ),
    );
  }
}
