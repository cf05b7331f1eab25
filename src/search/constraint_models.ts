/** A worker's evaluators and memo tables, which all its charts share. */
import { type AdjacencyLexicon, readAdjacency } from "../model/constraints/adjacency.ts";
import { AdjacencyEvaluator } from "../model/constraints/adjacency_evaluator.ts";
import { ConstraintEvaluator, type Evaluator } from "../model/constraints/evaluator.ts";
import { grammarRules } from "../model/constraints/grammar_rules.ts";
import { ConstraintModel } from "../model/constraints/model.ts";
import type { ConstraintFeatures } from "../model/constraints/settings.ts";
import type { Model } from "../model/model.ts";

export interface OpenConstraintModel {
  unification: ConstraintEvaluator;
  adjacency?: AdjacencyLexicon;
  /** What the search asks: both of those. */
  evaluator: Evaluator;
  features: ConstraintFeatures;
  /** The features' weights in search units; 0 for one that the model lacks. */
  weights: Record<"failures" | "logProbability", number>;
}

export function openModels(model: Model): OpenConstraintModel[] {
  const weigh = (at?: number): number =>
    at === undefined ? 0 : model.weights[at] * model.ranking.unit;
  return (model.settings.constraints?.models ?? []).map((features) => {
    const { table } = features, rules = grammarRules(model.grammar);
    const unification = new ConstraintEvaluator(new ConstraintModel(table, model.resources), rules);
    const adjacency = readAdjacency(model.resources, table);
    const evaluator = adjacency
      ? new AdjacencyEvaluator(unification, adjacency, rules)
      : unification;
    const weights = {
      failures: weigh(features.failures),
      logProbability: weigh(features.logProbability),
    };
    return { unification, adjacency, evaluator, features, weights };
  });
}
