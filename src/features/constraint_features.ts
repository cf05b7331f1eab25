/** What the features of the constraint models share. search/constraint_scorer.ts finds their values. */
import { storedVerbTable } from "../languages/mod.ts";
import { resourceName } from "../model/constraints/model.ts";
import {
  type ConstraintFeatures,
  type ConstraintSettings,
  isVerbModel,
} from "../model/constraints/settings.ts";
import { wholeNumber } from "../options.ts";
import { InputError } from "../text/input_error.ts";
import type { FeatureKind, Tuning } from "./feature.ts";

export function constraintFeature(
  name: string,
  field: Exclude<keyof ConstraintFeatures, "table">,
  tuning: (settings: ConstraintSettings) => Tuning,
): Omit<FeatureKind<{ model?: number }>, "weights"> {
  return {
    name,
    options: { model: { kind: wholeNumber(0), help: "the number of its constraint model" } },
    // Few rules have more failures than this, or a log probability further from 0.
    largestValue: 16,
    load({ feature, options: { model: table = 0 }, at }, { settings, resources }) {
      const model = settings.constraints?.models.find((model) => model.table === table);
      if (!model) {
        throw new InputError(`${name} needs ${resourceName(table, "table")} under [resources]`, at);
      }
      if (field in model) throw new InputError(`model ${table} has a ${name} already`, at);
      model[field] = feature.offset;
      // Workers read the table later, and could only refuse every sentence.
      if (isVerbModel(model)) storedVerbTable(resources);
    },
    tuning: (_, { settings }) => tuning(settings.constraints!),
  };
}

/**
 * BLEU is too coarse for the verb features, so training sets them by a measure of their own. Where a
 * projected translation competes, they are the margin by which it may score lower.
 */
export function verbFeature(
  name: string,
  field: "verbComplex" | "missingVerb",
): ReturnType<typeof constraintFeature> {
  const tuning = ({ projection }: ConstraintSettings): Tuning =>
    projection === "compete" ? "tied" : "free";
  return { ...constraintFeature(name, field, tuning), isTuned: false };
}
