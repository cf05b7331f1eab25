/** Which constraint modes a run is in, and what the user should hear of that. */
import {
  type ConstraintMode,
  isVerbModel,
  type ProjectionMode,
} from "../model/constraints/settings.ts";
import type { Model } from "../model/model.ts";
import { hasSourceLabels } from "../search/parse/source_labels.ts";
import type { DecoderOptions } from "./options.ts";

/** Switching the constraints off switches projection off too, unless that is asked for. */
export function modesOf(
  { settings: { constraints } }: Model,
  options: DecoderOptions,
): { mode: ConstraintMode; projection: ProjectionMode } {
  if (!constraints) return { mode: "off", projection: "off" };
  const mode = options.constraints ?? constraints.mode;
  const projection = options.clauseProjection ?? (mode === "off" ? "off" : constraints.projection);
  return { mode, projection: constraints.models.some(isVerbModel) ? projection : "off" };
}

/** Notices for the start of a run, about what the options or the model cannot do in it. */
export function modeNotices(model: Model, options: DecoderOptions): string[] {
  const { constraints = "off", inputFormat = "text" } = options, own = model.settings.constraints;
  const { mode, projection } = modesOf(model, options), notices: string[] = [];
  if (!own && constraints !== "off") notices.push("the model has no constraints to apply");
  const unweighted = own?.models.find(({ failures }) => failures === undefined);
  if (mode === "soft" && unweighted) {
    notices.push(
      `constraint model ${unweighted.table} has no ConstraintFailures feature, so its failures cost nothing`,
    );
  }
  if (inputFormat === "text" && projection !== "off") {
    notices.push(
      "clause projection and the verb features are off for plain text; --input-format penn or conllu reads trees",
    );
  }
  if (
    inputFormat !== "text" && !own?.models.some(isVerbModel) && !hasSourceLabels(model.grammar)
  ) {
    notices.push(
      "the model has neither verb constraints nor source labels, so only the words of the trees are used",
    );
  }
  return notices;
}
