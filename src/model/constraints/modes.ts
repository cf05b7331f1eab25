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
