/** What the German and the universal model of agreement report alike. */
import type { Warn } from "../text/input_error.ts";

/** Words that no readings make agree. */
export interface Clash {
  words: string[];
  /** Counted from 1. */
  positions: number[];
  /** Such as GENDER. */
  features: string[];
}

export interface AgreementReport {
  /** The groups that could have failed: those with two words, or with a word and a demand. */
  checked: number;
  failures: Clash[];
}

/** `places` count from 0, in any order. */
export function clashAt(places: number[], words: string[], features: string[]): Clash {
  const positions = places.map((at) => at + 1).sort((a, b) => a - b);
  return { words: positions.map((position) => words[position - 1]), positions, features };
}

const BOUND_PHRASES = ["noun phrases", "prepositional phrases", "subjects"] as const;
export type BoundPhrase = typeof BOUND_PHRASES[number];

/** How much of the training text agreement binds. Misread trees would otherwise fail silently. */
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

/** Other languages than German may lack any one kind, as French lacks case. */
export function reportCoverage(coverage: Coverage, isGerman: boolean, report?: Warn): void {
  const { words, phrases } = coverage;
  const counts = BOUND_PHRASES.map((kind) => `${phrases[kind].toLocaleString("en-US")} ${kind}`);
  report?.(`agreement binds ${LIST.format(counts)}`);
  const few = BOUND_PHRASES.filter((kind) => phrases[kind] * MOST_WORDS_A_PHRASE < words);
  if (words < LEAST_WORDS || few.length < (isGerman ? 1 : BOUND_PHRASES.length)) return;
  report?.(
    `implausibly few ${LIST.format(few)} got a constraint in ${words.toLocaleString("en-US")} ` +
      "words; check the language and the labels of the target trees, and any --analyses",
  );
}
