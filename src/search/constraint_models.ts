/** A worker's evaluators and memo tables, which all its charts share. */
import { ConstraintEvaluator } from "../constraints/evaluator.ts";
import { grammarRules } from "../constraints/grammar_rules.ts";
import { ConstraintModel } from "../constraints/model.ts";
import type { ConstraintFeatures } from "../constraints/settings.ts";
import type { Model } from "../model/model.ts";

export interface OpenConstraintModel {
  evaluator: ConstraintEvaluator;
  features: ConstraintFeatures;
  /** The features' weights in search units; 0 for one that the model lacks. */
  weights: Record<"failures" | "logProbability", number>;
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
    };
    return { evaluator, features, weights };
  });
}
