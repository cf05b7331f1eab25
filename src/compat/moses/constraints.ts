/** The lines of a moses.ini that Moses lacks: those that bring constraints into the search. */
import {
  openConstraintModels,
  resourceName,
  type Resources,
} from "../../model/constraints/model.ts";
import {
  CONSTRAINT_MODES,
  type ConstraintFeatures,
  type ConstraintSettings,
  PROJECTION_MODES,
} from "../../model/constraints/settings.ts";
import { InputError } from "../../text/input_error.ts";
import { type IniLine, parseChoice, parseCount } from "../settings.ts";
import type { FeatureLine } from "./ini.ts";

export const CONSTRAINT_FEATURES: Map<string, Exclude<keyof ConstraintFeatures, "table">> = new Map(
  [
    ["ConstraintFailures", "failures"],
    ["ConstraintProbability", "logProbability"],
    ["VerbComplex", "verbComplex"],
    ["MissingVerb", "missingVerb"],
  ],
);

/** Nothing if the resources hold no constraint model. */
export function readConstraintSettings(
  sections: Map<string, IniLine[]>,
  features: (FeatureLine & { offset: number })[],
  resources: Resources,
): ConstraintSettings | undefined {
  const models = openConstraintModels(resources).map(({ table }): ConstraintFeatures => ({
    table,
  }));
  for (const { kind, options, offset, at } of features) {
    const field = CONSTRAINT_FEATURES.get(kind);
    if (!field) continue;
    const table = parseCount({ text: options.get("model") ?? "0", at }, "model");
    const model = models.find((model) => model.table === table);
    if (!model) {
      throw new InputError(`${kind} needs ${resourceName(table, "table")} under [resources]`, at);
    }
    if (field in model) throw new InputError(`model ${table} has a ${kind} already`, at);
    model[field] = offset;
  }
  const mode = parseChoice(sections.get("constraints"), CONSTRAINT_MODES) ?? "hard";
  const projection = parseChoice(sections.get("clause-projection"), PROJECTION_MODES) ?? "repair";
  return models.length > 0 ? { mode, projection, models } : undefined;
}
