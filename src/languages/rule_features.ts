/** The sparse features that the German models add to the lines of a Moses rule table. */

export const INFLECTED = "inflected", DROPPED_VERBS = "dropped-verbs";

/** Their starting weights, for a language model's weight of 0.5. */
export const RULE_FEATURES = { [INFLECTED]: -1, [DROPPED_VERBS]: -2 } as const;
export type RuleFeature = keyof typeof RULE_FEATURES;

/** BLEU minds a lost verb no more than any other word, so it cannot set that weight. */
export function isTiedRuleFeature(fullName: string): boolean {
  return fullName.endsWith(`_${DROPPED_VERBS}`);
}

/** Places among the fields of a line. */
export const SOURCE = 0, TARGET = 1, SCORES = 2;
const SPARSE = 5;

export function withFeature(fields: string[], name: RuleFeature, value: number): string[] {
  return fields.with(SPARSE, `${fields[SPARSE]}${name} ${value} `);
}
