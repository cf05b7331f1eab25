/** What a model stores of one language's text. Nothing else decides its tokens. */
import type { Conventions } from "../conventions.ts";

/** What splits a line into words. */
export interface Splitting extends Conventions {
  /**
   * Whether an apostrophe ends a short word, as in `l'ami`, and does not begin one, as in `dog's`.
   */
  elides: boolean;
  /** The words with hyphens, in lower case, that are frequent enough to stay whole. */
  hyphenated: string[];
  /** In a language that sets no spaces, what stands between words: nothing, or U+200B. */
  wordGap?: string;
}

/** How the language uses capitals. */
export interface Capitals {
  /** The share of first words that have one, and of the other words. */
  opening: number;
  inside: number;
  /** How many lines have one on nearly every word. */
  headlines: number;
}

/** By punctuation mark, its spellings with their shares, the most frequent first. */
export type Spellings = Record<string, [spelling: string, share: number][]>;

export interface SideSettings extends Splitting {
  /** A language code, or `und`. Turkish and a few others have their own capitals. */
  language: string;
  /**
   * The words with cased letters as they are written inside a sentence, the most frequent first.
   */
  forms: string[];
  /** Those that were seen only where they must have a capital. */
  openers: string[];
  capitals: Capitals;
  spellings: Spellings;
  /** Present where compounds are split. */
  compoundParts?: [string, number][];
  /** The count among those from which a word stays whole. */
  wholeFrom?: number;
}
