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

export function reachOfAll(words: string[]): Reach {
  return { isReached: true, words, reached: words.length, missing: [], isExhaustive: true };
}

/** Why a reference was not reached. */
export function shortfall({ words, reached, missing, isExhaustive }: Reach): string {
  const stop = reached === words.length
    ? "every derivation that begins with it goes on"
    : `no derivation gets to "${words[reached]}", word ${reached + 1} of ${words.length}`;
  const quoted = [...new Set(missing)].map((word) => `"${word}"`).join(", ");
  return (isExhaustive ? "" : "within the beams, ") + stop +
    (quoted && `; no rule gives ${quoted}`);
}
