/** What a translation's score is made of, and how a runner-up differs from the best. */
import { diffArrays } from "diff";
import { nodesOf } from "../../model/derivation.ts";
import type { Model } from "../../model/model.ts";
import type { Alternative } from "../../translate/translation.ts";
import { ruleText, wordText } from "./notation.ts";

export type Weighting = Pick<Model, "features" | "weights">;

export interface WeightedFeature {
  name: string;
  value: number;
  weight: number;
  score: number;
}

export interface Change {
  kind: "kept" | "removed" | "added";
  text: string;
}

/** One for each weight. Those of a feature with several are counted from 1. */
export function termsOf(values: number[], { features, weights }: Weighting): WeightedFeature[] {
  return features.flatMap(({ name, offset, size }) =>
    values.slice(offset, offset + size).map((value, i) => ({
      name: size > 1 ? `${name}[${i + 1}]` : name,
      value,
      weight: weights[offset + i],
      score: value * weights[offset + i],
    }))
  );
}

/** The features that differ, the other's loss first and its gain last. */
export function featureChanges(
  best: Alternative,
  other: Alternative,
  model: Weighting,
): WeightedFeature[] {
  return termsOf(other.features.map((value, i) => value - best.features[i]), model)
    .filter(({ value }) => Math.abs(value) >= 0.0005)
    .sort((a, b) => a.score - b.score);
}

/** The runs of words that turn the best into the other. */
export function wordChanges(best: Alternative, other: Alternative): Change[] {
  return diffArrays(best.tokens, other.tokens).map(({ added, removed, value }) => ({
    kind: added ? "added" : removed ? "removed" : "kept",
    text: value.map(wordText).join(" "),
  }));
}

/** The rules that `one` applies more often than `other` does. */
export function rulesOnlyIn(one: Alternative, other: Alternative): string[] {
  const unmatched = nodesOf(other.derivation).map(ruleText);
  return nodesOf(one.derivation).map(ruleText).filter((rule) => {
    const match = unmatched.indexOf(rule);
    if (match >= 0) unmatched.splice(match, 1);
    return match < 0;
  });
}
