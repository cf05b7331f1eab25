import type { AlignedPair, Phrase } from "./aligned_pair.ts";
import type { Rule, SentencePair } from "./rule.ts";

/**
 * Counts occurrences of rules, which may be fractions. An extractor uses only one of the methods.
 */
export interface RuleSink {
  /** The rule may be reused afterwards. */
  add(rule: Rule, count: number): void;
  /** For a phrase with holes, which are in target order. Few of those are ever spelt out. */
  addSpans(aligned: AlignedPair, phrase: Phrase, holes: readonly Phrase[], count: number): void;
}

export type Extractor = (pair: SentencePair, sink: RuleSink) => void;
