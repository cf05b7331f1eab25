/** How a model's constraints enter its search. This is stored in the model. */

/** What a failure does: nothing, cost its feature's weight, or rule the candidate out. */
export const CONSTRAINT_MODES = ["off", "soft", "hard"] as const;
export type ConstraintMode = typeof CONSTRAINT_MODES[number];

/**
 * When the clauses of parsed input bind the search: never; in a second search, whose result must
 * beat the first's once the verb features count for both; in a second search whose result stands,
 * if the main clause came out without a complete verbal complex; or for every sentence.
 */
export const PROJECTION_MODES = ["off", "compete", "repair", "always"] as const;
export type ProjectionMode = typeof PROJECTION_MODES[number];

/** The features of one constraint model, each a place in the weight vector. Any may be absent. */
export interface ConstraintFeatures {
  /** The number by which rules name the model. */
  table: number;
  failures?: number;
  logProbability?: number;
  /** h_vcm and h_mvp. They apply where an item stands over a projected clause. */
  verbComplex?: number;
  missingVerb?: number;
}

export interface ConstraintSettings {
  mode: ConstraintMode;
  projection: ProjectionMode;
  models: ConstraintFeatures[];
}

interface Configured {
  settings: { constraints?: ConstraintSettings };
}

/** The same model with other defaults. One without constraints stays as it is. */
export function withConstraintModes<M extends Configured>(
  model: M,
  mode?: ConstraintMode,
  projection?: ProjectionMode,
): M {
  const own = model.settings.constraints;
  if (!own) return model;
  const constraints = { ...own, mode: mode ?? own.mode, projection: projection ?? own.projection };
  return { ...model, settings: { ...model.settings, constraints } };
}

/** The verb model is the one with a verb feature. */
export function isVerbModel({ verbComplex, missingVerb }: ConstraintFeatures): boolean {
  return verbComplex !== undefined || missingVerb !== undefined;
}
