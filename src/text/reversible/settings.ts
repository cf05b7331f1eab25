/**
 * What a model stores of one language's text. Nothing else decides its tokens. Version 3 added
 * settings, and their absence gives version 2.
 */
import type { Conventions } from "../conventions.ts";

/** The marks that are letters, by their place in a word. U+02BC stands for every apostrophe. */
export interface Letters {
  initial: string;
  inner: string;
  final: string;
  /** The words, in lower case, that were seen to begin or end with a letter that also punctuates. */
  words: string[];
}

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
  /** Since version 3. */
  letters?: Letters;
}

/** How the language uses capitals. */
export interface Capitals {
  /** The share of first words that have one, and of the other words. */
  opening: number;
  inside: number;
  /** How many lines have one on nearly every word. */
  headlines: number;
}

export interface Casing {
  /** The language whose pairs of small and capital letters it has. */
  locale: string;
  /** Capitals are `none` in a script that keeps to one case, and `sounds` where Q is not q. */
  use: "usual" | "none" | "sounds";
  /** Whether small letters before a name's capital stay small in a line of capitals. */
  hasPrefixes?: boolean;
  /** The beginnings of words that open a sentence in a way of their own, as `ij` does with `IJ`. */
  initials?: [usual: string, opening: string][];
}

export interface NumberFormat {
  decimal: string;
  /** What stands between thousands. */
  group: string;
  /** The words, in lower case, after which a numeral is mostly no amount, such as `version`. */
  labels: string[];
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
  /** Since version 3. */
  casing?: Casing;
  spellings: Spellings;
  /** Since version 3, a quotation inside another has spellings of its own. */
  nestsQuotes?: true;
  /** Since version 3, if the text or its language tells it. */
  numbers?: NumberFormat;
  /** Present where compounds are split. */
  compoundParts?: [string, number][];
  /** The count among those from which a word stays whole. */
  wholeFrom?: number;
}
