/** How far the rules get with a given translation. */

export interface Reach {
  /** Whether a derivation of the whole translation was found. */
  isReached: boolean;
  /** The translation as the model's tokens. */
  words: string[];
  /** How many of those, from the first on, some translation of the sentence begins with. */
  reached: number;
  /** Those that no rule gives for this sentence. */
  missing: string[];
  /** False if there were too many derivations to try them all. */
  isExhaustive: boolean;
}

/** Of one that was not reached. */
export function reachText({ words, reached, missing, isExhaustive }: Reach): string {
  const quoted = (some: string[]): string => some.map((word) => `"${word}"`).join(", ");
  const stop = reached === words.length
    ? "every translation that begins with it goes on"
    : `the rules give its first ${reached} of ${words.length} words, and stop at "${
      words[reached]
    }"`;
  return [
    `the reference was not reached${isExhaustive ? "" : " within the beams"}: ${stop}`,
    ...missing.length > 0 ? [`no rule gives ${quoted([...new Set(missing)])}`] : [],
  ].join("; ");
}
