import type { FeatureStructure } from "../../../model/constraints/feature_structure.ts";

/** One reading of a word (thesis, table 7.1). A feature that is absent is unspecified. */
export interface Inflection {
  case?: string;
  /** On an adjective the paradigm of its ending; on a determiner the one that it imposes. */
  declension?: string;
  gender?: string;
  number?: string;
  person?: string;
}

/** The readings of a word with an STTS tag. None means that the word is unknown. */
export type Analyser = (form: string, tag: string) => readonly Inflection[];

export const VALUES: Readonly<Record<keyof Inflection, readonly string[]>> = {
  declension: ["strong", "mixed", "weak"],
  gender: ["m", "f", "n"],
  case: ["nom", "acc", "dat", "gen"],
  number: ["sg", "pl"],
  person: ["1", "2", "3"],
};
export const FEATURES = Object.keys(VALUES) as (keyof Inflection)[];

export const CASE_PATH = ["INFL", "CASE"];
export const DECLENSION_PATH = ["INFL", "DECL"];
export const NUMBER_PATH = ["INFL", "AGR", "NUMBER"];
export const PERSON_PATH = ["INFL", "AGR", "PERSON"];

/** Every combination of one value for each feature that has any. */
export function combinations(
  choices: { [K in keyof Inflection]?: readonly string[] },
): Inflection[] {
  return FEATURES.reduce<Inflection[]>((readings, feature) => {
    const values = choices[feature];
    if (!values?.length) return readings;
    return readings.flatMap((reading) => values.map((value) => ({ ...reading, [feature]: value })));
  }, [{}]);
}

/** Reads the shorthand of our tables: "nom/acc.n.sg, dat.pl" is three readings. */
export function inflections(text: string): Inflection[] {
  return text.split(",").flatMap((cell) => {
    const values = cell.trim().split(/[./]/);
    return combinations(Object.fromEntries(
      FEATURES.map((feature) => [feature, VALUES[feature].filter((v) => values.includes(v))]),
    ));
  });
}

export function omit(reading: Inflection, ...features: (keyof Inflection)[]): Inflection {
  return Object.fromEntries(
    Object.entries(reading).filter(([name]) => !features.some((f) => f === name)),
  );
}

function keyOf(reading: Inflection): string {
  return FEATURES.map((feature) => reading[feature]).join();
}

/** Fewer readings that allow the same: no gender in the plural, and no feature that is free. */
export function condense(readings: readonly Inflection[]): Inflection[] {
  let kept = readings.map((reading) => reading.number === "pl" ? omit(reading, "gender") : reading);
  for (const feature of FEATURES) {
    const groups = Map.groupBy(kept, (reading) => keyOf(omit(reading, feature)));
    kept = [...groups.values()].flatMap((group) => {
      const byValue = new Map(group.map((reading) => [reading[feature], reading]));
      const isFree = byValue.has(undefined) || byValue.size === VALUES[feature].length;
      return isFree ? [omit(group[0], feature)] : [...byValue.values()];
    });
  }
  return kept;
}

function structure(
  values: Record<string, FeatureStructure | undefined>,
): FeatureStructure | undefined {
  const map = new Map<string, FeatureStructure>();
  for (const [name, value] of Object.entries(values)) if (value) map.set(name, value);
  return map.size > 0 ? map : undefined;
}

/** A reading in the layout of taco's German lexicons. */
export function toStructure(tag: string, reading: Inflection): FeatureStructure {
  const AGR = structure({ GENDER: reading.gender, NUMBER: reading.number, PERSON: reading.person });
  return structure({
    CAT: tag,
    INFL: structure({ CASE: reading.case, DECL: reading.declension, AGR }),
  })!;
}
