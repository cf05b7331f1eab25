/** What training adds to a grammar and a configuration for the constraint models. */
import {
  constraintFailures,
  constraintProbability,
  missingVerb,
  verbComplex,
} from "../../features/registry.ts";
import {
  CONSTRAINT_MODELS,
  GERMAN_SCHEMES,
  relationsFile,
  SCHEMES,
  UNIVERSAL_SCHEMES,
} from "../../languages/train.ts";
import { InputError } from "../../text/input_error.ts";
import type { Corpus } from "../corpus/stage.ts";
import { featurePart, type ModelParts } from "../model/parts.ts";
import type { TrainingPlan } from "../options.ts";

/** The files beside the corpus that decide the constraints. */
export function constraintInputs(corpus: Corpus, options: TrainingPlan): (string | undefined)[] {
  const { induction, analyses, agreement } = options;
  if (!induction) return [];
  return [corpus.sourceTrees, analyses, dependenciesOf(corpus, options), relationsFile(agreement)];
}

/**
 * The file that agreement is learnt from, unless the German model serves. It refuses trees that
 * would leave every rule without constraints.
 */
export function dependenciesOf(
  { dependencies, targetLabels }: Corpus,
  { induction, agreement }: TrainingPlan,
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

export function addConstraintParts(
  { features, constraints }: ModelParts,
  plan: TrainingPlan,
): void {
  const { induction, clauseProjection = "compete" } = plan;
  constraints.mode = plan.constraintMode;
  const of = (name: typeof CONSTRAINT_MODELS[number]) => ({
    model: CONSTRAINT_MODELS.indexOf(name),
  });
  for (const model of induction?.models ?? []) {
    const name = model === "verbs" ? "VerbFailures" : "AgreementFailures";
    features.push(featurePart(constraintFailures, name, of(model)));
  }
  if (induction?.caseThreshold === "probabilities") {
    features.push(featurePart(constraintProbability, "CaseProbability", of("agreement")));
  }
  if (!induction?.models.includes("verbs")) return;
  constraints.projection = clauseProjection;
  // Their starting weights are the margin without which a projected translation would never win.
  for (const kind of [verbComplex, missingVerb]) {
    const weights = clauseProjection === "compete" ? kind.weights : [0];
    features.push(featurePart(kind, kind.name, of("verbs"), weights));
  }
}
