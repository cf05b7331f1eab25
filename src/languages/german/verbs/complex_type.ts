export const TENSES = [
  "present",
  "past",
  "perfect",
  "pluperfect",
  "future",
  "future-perfect",
] as const;
export const VOICES = ["active", "werden-passive", "sein-passive"] as const;
export const MOODS = ["indicative", "subjunctive-1", "subjunctive-2"] as const;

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
export function byPreference(a: ComplexType, b: ComplexType): number {
  return MOODS.indexOf(a.mood) - MOODS.indexOf(b.mood) ||
    TENSES.indexOf(a.tense) - TENSES.indexOf(b.tense) ||
    VOICES.indexOf(a.voice) - VOICES.indexOf(b.voice);
}
