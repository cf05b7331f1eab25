/** Learning from a program. */
import { withCorrections } from "../../features/corrections/model.ts";
import type { Correction, CorrectionFile } from "../../model/corrections.ts";
import { openCorrections } from "../corrections.ts";
import { handleOf, internalModel, type Model, paths } from "./models.ts";

const files = new WeakMap<Model, CorrectionFile>();

/**
 * Stores corrected pairs in the folder that the model was loaded from, as `chartloom learn` does. When
 * it resolves they are on the disk, and the model uses them, also in streams that are open. A pair
 * that is empty or has a line break rejects with an `InputError`, and none is stored.
 */
export async function learn(model: Model, pairs: readonly Correction[]): Promise<void> {
  internalModel(model);
  if (!paths.has(model)) {
    throw new TypeError("A model from tune() has no folder; compile() it first");
  }
  const opened = files.get(model) ?? await openCorrections(paths.get(model));
  // Another call may have opened it meanwhile.
  const file = files.get(model) ?? opened;
  files.set(model, file);
  await file.add(pairs);
  handleOf(withCorrections(internalModel(model), file.corrections), model);
}
