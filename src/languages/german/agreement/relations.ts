import { cached } from "../../../maps.ts";
import type { FeatureStructure } from "../../../model/constraints/feature_structure.ts";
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
/** Those that the check of adjacent words enforces. */
export const ADJACENT_RELATIONS = RELATIONS.slice(0, 3);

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
  const byWord = new Map<string, FeatureStructure[]>();
  // Most words inflect like many others.
  const byReadings = new Map<string, FeatureStructure[]>();
  const structures = (tag: string, given: readonly Inflection[]): FeatureStructure[] => {
    const ignored = ignoredFeatures(tag, relations);
    const readings = condense(given.map((reading) => omit(reading, ...ignored)));
    return (readings.length > 0 ? readings : [{}]).map((r) => toStructure(tag, r));
  };
  return (form, tag) =>
    cached(byWord, `${tag} ${form}`, () => {
      const given = analyser(form, tag);
      return cached(byReadings, tag + JSON.stringify(given), () => structures(tag, given));
    });
}
