/** One reading of a word form. */
export interface Analysis {
  form: string;
  lemma: string;
  /** An STTS tag. */
  tag: string;
  /** Universal Dependencies features, and Decl. Several values stay joined by commas. */
  features: ReadonlyMap<string, string>;
}
