/** A worker's evaluators and memo tables, which all its charts share. */
import { ConstraintEvaluator } from "../constraints/evaluator.ts";
import { grammarRules } from "../constraints/grammar_rules.ts";
import { ConstraintModel } from "../constraints/model.ts";
import { resourceLines } from "../constraints/records.ts";
import { type ConstraintFeatures, isVerbModel } from "../constraints/settings.ts";
import { VerbFeatures } from "../languages/german/verbs/features.ts";
import { VERB_TABLE_RESOURCE, VerbTable } from "../languages/german/verbs/table.ts";
import type { Model } from "../model/model.ts";

export interface OpenConstraintModel {
  evaluator: ConstraintEvaluator;
  features: ConstraintFeatures;
  /** The features' weights in search units; 0 for one that the model lacks. */
  weights: Record<Exclude<keyof ConstraintFeatures, "table">, number>;
  /** Present in the verb model. */
  verbs?: VerbFeatures;
}

function verbTable({ resources }: Model): VerbTable {
  const name = VERB_TABLE_RESOURCE;
  return name in resources
    ? VerbTable.parse(resourceLines(resources[name], name), name)
    : new VerbTable();
}

export function openModels(model: Model): OpenConstraintModel[] {
  const weigh = (at?: number): number =>
    at === undefined ? 0 : model.weights[at] * model.ranking.unit;
  return (model.settings.constraints?.models ?? []).map((features) => {
    const evaluator = new ConstraintEvaluator(
      new ConstraintModel(features.table, model.resources),
      grammarRules(model.grammar),
    );
    const weights = {
      failures: weigh(features.failures),
      logProbability: weigh(features.logProbability),
      verbComplex: weigh(features.verbComplex),
      missingVerb: weigh(features.missingVerb),
    };
    const verbs = isVerbModel(features) ? new VerbFeatures(verbTable(model), evaluator) : undefined;
    return { evaluator, features, weights, verbs };
  });
}
