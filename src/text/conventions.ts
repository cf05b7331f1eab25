/** How a language is written. A model stores these, so its tokens never change under it. */
export interface Conventions {
  /** Lowercase words whose full stop belongs to them, without that stop. */
  abbreviations: string[];
  /** Lowercase endings that are tokens of their own, such as `n't`. */
  clitics: string[];
  /** Whether a number and a full stop can be an ordinal, as in `3. Mai`. */
  dottedOrdinals: boolean;
  /** What may stand between the parts of a compound. */
  compoundFillers: string[];
}
