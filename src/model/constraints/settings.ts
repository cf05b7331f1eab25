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

/** The weights whose features are always 0 in the model's mode, so that tuning cannot set them. */
export function idleWeights({ settings: { constraints } }: Configured): number[] {
  return (constraints?.models ?? []).flatMap(({ failures, logProbability }) => [
    constraints!.mode === "soft" ? undefined : failures,
    constraints!.mode === "off" ? logProbability : undefined,
  ]).filter((weight) => weight !== undefined);
}

/**
 * The weights that say by how much a projected translation may score lower, where the two compete.
 */
export function marginWeights({ settings: { constraints } }: Configured): number[] {
  if (constraints?.projection !== "compete") return [];
  return constraints.models.flatMap(({ verbComplex, missingVerb }) =>
    [verbComplex ?? [], missingVerb ?? []].flat()
  );
}

/** The verb model is the one with a verb feature. */
export function isVerbModel({ verbComplex, missingVerb }: ConstraintFeatures): boolean {
  return verbComplex !== undefined || missingVerb !== undefined;
}

/** Few rules have more failures than this, or a log probability further from 0. */
const LARGE_VALUE = 16;

/** How much the constraints may add to a rule's score, for choosing the unit of the search. */
export function largestConstraintScore({ settings }: Configured, weights: Float64Array): number {
  return (settings.constraints?.models ?? [])
    .flatMap((m) => [m.failures, m.logProbability, m.verbComplex, m.missingVerb])
    .reduce(
      (sum: number, at) => sum + (at === undefined ? 0 : LARGE_VALUE * Math.abs(weights[at])),
      0,
    );
}
