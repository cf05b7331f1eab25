/** How much of the training text agreement binds. Trees that are misread would otherwise fail silently. */

export const BOUND_PHRASES = ["noun phrases", "prepositional phrases", "subjects"] as const;
export type BoundPhrase = typeof BOUND_PHRASES[number];

export interface Coverage {
  words: number;
  /** Those in which at least two words must agree. */
  phrases: Record<BoundPhrase, number>;
}

/** German news and captions have one of each kind in every 20 words or fewer. */
const MOST_WORDS_A_PHRASE = 200;
/** A shorter text may lack a kind by chance. */
const LEAST_WORDS = 1000;

export function emptyCoverage(): Coverage {
  return { words: 0, phrases: { "noun phrases": 0, "prepositional phrases": 0, subjects: 0 } };
}

const LIST = new Intl.ListFormat("en-GB");

export function describeCoverage({ phrases }: Coverage): string {
  const counts = BOUND_PHRASES.map((kind) => `${phrases[kind].toLocaleString("en-US")} ${kind}`);
  return `agreement binds ${LIST.format(counts)}`;
}

/** Other languages than German may lack any one kind, as French lacks case. */
export function coverageWarning(
  { words, phrases }: Coverage,
  isGerman: boolean,
): string | undefined {
  const few = BOUND_PHRASES.filter((kind) => phrases[kind] * MOST_WORDS_A_PHRASE < words);
  if (words < LEAST_WORDS || few.length < (isGerman ? 1 : BOUND_PHRASES.length)) return undefined;
  return `implausibly few ${LIST.format(few)} got a constraint in ${
    words.toLocaleString("en-US")
  } ` +
    "words; check the language and the labels of the target trees, and any --analyses";
}
