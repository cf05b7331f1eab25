/** How a language is written. A model stores these, so its tokens never change under it. */
export interface Conventions {
  /** Lowercase words whose full stop belongs to them, without that stop. */
  abbreviations: string[];
  /** Lowercase endings that are tokens of their own, such as `'s`. */
  clitics: string[];
  /** Whether a number and a full stop can be an ordinal, as in `3. Mai`. */
  dottedOrdinals: boolean;
  /** The opening and the closing quotation mark. */
  quotes: [string, string];
  /** What may stand between the parts of a compound. */
  compoundFillers: string[];
}
