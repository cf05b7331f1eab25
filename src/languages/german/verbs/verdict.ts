import { type FeatureStructure, valueAt } from "../../../model/constraints/feature_structure.ts";
import { isComplete } from "../../../model/constraints/solve.ts";

export const TENSES = [
  "present",
  "past",
  "perfect",
  "pluperfect",
  "future",
  "future-perfect",
] as const;
export const VOICES = ["active", "werden-passive", "sein-passive"] as const;
const MOODS = ["indicative", "subjunctive-1", "subjunctive-2"] as const;

export type Tense = typeof TENSES[number];
export type Voice = typeof VOICES[number];
export type Mood = typeof MOODS[number];

/** What a whole verbal complex expresses. */
export interface ComplexType {
  tense: Tense;
  voice: Voice;
  mood: Mood;
  modal: boolean;
  /** The main verb: haben, sein, werden, modal, or `*` for any other. */
  lemma: string;
}

/** The four dimensions that the F1 measure compares, as in "perfect active indicative modal". */
export function typeName({ tense, voice, mood, modal }: ComplexType): string {
  return `${tense} ${voice} ${mood} ${modal ? "modal" : "non-modal"}`;
}

/** The type with its main verb, which tells "spielt" from an "ist" that lost its main verb. */
export function valueName(type: ComplexType): string {
  return `${typeName(type)} ${type.lemma}`;
}

/** Orders the readings of an ambiguous complex: the indicative first, then the simpler tense. */
function byPreference(a: ComplexType, b: ComplexType): number {
  return MOODS.indexOf(a.mood) - MOODS.indexOf(b.mood) ||
    TENSES.indexOf(a.tense) - TENSES.indexOf(b.tense) ||
    VOICES.indexOf(a.voice) - VOICES.indexOf(b.voice);
}

/** What became of a clause's verbs. An empty clause has none. */
export type Verdict =
  | { outcome: "complete"; type: ComplexType; readings: ComplexType[] }
  | { outcome: "incomplete"; missing: string[] }
  | { outcome: "inconsistent" | "empty" };

export const EMPTY: Verdict = { outcome: "empty" };

/** The type of a symbol's value, `[VC:...]`, if its complex is complete. */
export function typeOfValue(value: FeatureStructure): ComplexType | undefined {
  const at = (...path: string[]): FeatureStructure | undefined => valueAt(value, ["VC", ...path]);
  const tense = TENSES.find((name) => name === at("TYPE", "TENSE"));
  const voice = VOICES.find((name) => name === at("TYPE", "VOICE"));
  const mood = MOODS.find((name) => name === at("FIN", "MOOD"));
  if (!tense || !voice || !mood || !isComplete(value)) return undefined;
  const lemma = at("FIN", "CAT") === "FULL"
    ? at("FIN", "LEMMA")
    : at("NON-FIN", "PP", "LEMMA") ?? at("NON-FIN", "INF", "LEMMA");
  const modal = at("TYPE", "MODAL") === "true";
  return { tense, voice, mood, modal, lemma: typeof lemma === "string" ? lemma : "*" };
}

/** The places of a value that no verb has filled, such as FIN or WORDEN. */
function missingFrom(value: FeatureStructure, name = ""): string[] {
  if (typeof value === "string") return [];
  if (value.has("FOUND") && value.get("FOUND") !== "true") return [name];
  return [...value].flatMap(([feature, inner]) => missingFrom(inner, feature));
}

/** Judges the values that are left once the verbs of a clause have been unified. */
export function verdictOn(values: readonly FeatureStructure[]): Verdict {
  if (values.length === 0) return { outcome: "inconsistent" };
  const readings = values.flatMap((value) => typeOfValue(value) ?? []).sort(byPreference);
  if (readings.length > 0) return { outcome: "complete", type: readings[0], readings };
  const [missing] = values.map((value) => missingFrom(value)).sort((a, b) => a.length - b.length);
  return missing.length > 0 ? { outcome: "incomplete", missing } : EMPTY;
}
