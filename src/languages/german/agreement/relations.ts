import type { FeatureStructure } from "../../../constraints/feature_structure.ts";
import { type Analyser, condense, type Inflection, omit, toStructure } from "./inflection.ts";
import { FINITE_VERBS, MODIFIERS, PREPOSITIONS } from "./tags.ts";

/** The number by which rules name the agreement model's constraint sets. */
export const AGREEMENT_MODEL = 0;

/** The kinds of agreement and government, in the order of the thesis's table 7.5. */
export const RELATIONS = [
  "noun-modifier",
  "preposition",
  "declension",
  "np-case",
  "subject-verb",
] as const;
export type Relation = typeof RELATIONS[number];

/** The feature structures of a word with a tag. There is always at least one. */
export type WordReadings = (form: string, tag: string) => readonly FeatureStructure[];

/** A relation is switched off by taking the features that it compares from the words it binds. */
function ignoredFeatures(tag: string, relations: readonly Relation[]): (keyof Inflection)[] {
  const isOff = (relation: Relation): boolean => !relations.includes(relation);
  const ignored: (keyof Inflection)[] = isOff("declension") ? ["declension"] : [];
  if (MODIFIERS.has(tag) && isOff("noun-modifier")) {
    ignored.push("gender", "number");
    if (isOff("preposition") && isOff("np-case")) ignored.push("case");
  }
  if (PREPOSITIONS.has(tag) && isOff("preposition")) ignored.push("case");
  if (FINITE_VERBS.has(tag) && isOff("subject-verb")) ignored.push("number", "person");
  return ignored;
}

export function wordReadings(
  analyser: Analyser,
  relations: readonly Relation[] = RELATIONS,
): WordReadings {
  const known = new Map<string, FeatureStructure[]>();
  return (form, tag) => {
    const key = `${tag} ${form}`;
    if (!known.has(key)) {
      const ignored = ignoredFeatures(tag, relations);
      const readings = condense(analyser(form, tag).map((reading) => omit(reading, ...ignored)));
      known.set(key, (readings.length > 0 ? readings : [{}]).map((r) => toStructure(tag, r)));
    }
    return known.get(key)!;
  };
}
