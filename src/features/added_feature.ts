import type { UnweightedModel } from "../model/model.ts";
import type { FeatureKind } from "./feature.ts";
import { FeatureList } from "./feature_list.ts";

/** The language models' weight where the kinds' own weights were chosen. */
const USUAL_LM_WEIGHT = 0.5;

/**
 * The model with a feature of a kind that scores no rules, so that its ranking still holds. The
 * weights start in proportion to the language models'. A model that has the kind stays as it is.
 */
export function withFeature<M extends UnweightedModel>(
  model: M,
  kind: Pick<FeatureKind, "name" | "weights">,
  name: string,
): M {
  if (model.features.some((feature) => feature.kind === kind.name)) return model;
  const list = new FeatureList([...model.features]);
  list.add({ kind: kind.name, name });
  const lmWeight = model.languageModels.reduce(
    (sum, { feature, scale }) => sum + model.weights[feature] * scale / Math.LN10,
    0,
  );
  const scale = lmWeight > 0 ? lmWeight / USUAL_LM_WEIGHT : 1;
  const weights = Float64Array.of(...model.weights, ...kind.weights.map((each) => scale * each));
  return { ...model, features: list.features, weights };
}
