/** Which constraint modes a run is in, and what the user should hear of that. */
import {
  type ConstraintMode,
  isVerbModel,
  type ProjectionMode,
} from "../model/constraints/settings.ts";
import type { Model } from "../model/model.ts";
import { stateLayout } from "../search/layout.ts";
import { hasSourceLabels } from "../search/parse/source_labels.ts";
import { isTreeFormat } from "./input/parsed_input.ts";
import type { DecoderOptions, DeviceChoice } from "./options.ts";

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

/** Whether the run has constraints without masks, which only the CPU can apply. */
export function searchesOnCpu(model: Model, options: DecoderOptions): boolean {
  return stateLayout(model, modesOf(model, options).mode !== "off").hostModels > 0;
}

/** Notices for the start of a run, about what the options or the model cannot do in it. */
export function modeNotices(
  model: Model,
  options: DecoderOptions & { device?: DeviceChoice },
): string[] {
  const { constraints = "off", inputFormat = "text" } = options, own = model.settings.constraints;
  const { mode, projection } = modesOf(model, options), notices: string[] = [];
  if (!own && constraints !== "off") notices.push("the model has no constraints to apply");
  if (options.device === "gpu" && searchesOnCpu(model, options)) {
    notices.push("the GPU applies only plain agreement, so this model is searched on the CPU");
  }
  const unweighted = own?.models.find(({ failures }) => failures === undefined);
  if (mode === "soft" && unweighted) {
    notices.push(
      `constraint model ${unweighted.table} has no ConstraintFailures feature, so its failures cost nothing`,
    );
  }
  if (!isTreeFormat(inputFormat) && projection !== "off") {
    notices.push(
      "clause projection and the verb features are off for plain text; --input-format penn or conllu reads trees",
    );
  }
  if (
    isTreeFormat(inputFormat) && !own?.models.some(isVerbModel) && !hasSourceLabels(model.grammar)
  ) {
    notices.push(
      "the model has neither verb constraints nor source labels, so only the words of the trees are used",
    );
  }
  return notices;
}
