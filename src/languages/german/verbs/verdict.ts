import { type FeatureStructure, valueAt } from "../../../model/constraints/feature_structure.ts";
import { isComplete } from "../../../model/constraints/solve.ts";
import { byPreference, type ComplexType, MOODS, TENSES, VOICES } from "./complex_type.ts";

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
