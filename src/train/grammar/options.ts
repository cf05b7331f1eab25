import type { Warn } from "../../text/input_error.ts";
import type { Pruning } from "./pruning.ts";

export type GrammarKind = "hiero" | "samt" | "constituent" | "ghkm" | "discontinuous";

export interface HieroOptions {
  /** Words on either side of an initial phrase pair. */
  maxSpan: number;
  maxSourceSymbols: number;
  maxTargetSymbols: number;
  maxNonTerminals: number;
  /** The fewest source words that a non-terminal may replace. */
  minHoleSource: number;
  maxScope: number;
  /** Whether non-terminals may stand side by side in the source. */
  adjacentNonTerminals: boolean;
  requireAlignedWord: boolean;
  /** Discards initial phrase pairs with an unaligned word at an edge. */
  tightPhrases: boolean;
  /** Shares a count of 1 among the rules of an initial phrase pair. */
  fractionalCounts: boolean;
  /** Makes a rule for each label that fits a span, and not only for the simplest. */
  allLabels: boolean;
}

/** Moses's limits. */
export const LOOSE_DEFAULTS: HieroOptions = {
  maxSpan: 10,
  maxSourceSymbols: 5,
  maxTargetSymbols: Infinity,
  maxNonTerminals: 2,
  minHoleSource: 2,
  maxScope: Infinity,
  adjacentNonTerminals: false,
  requireAlignedWord: true,
  tightPhrases: false,
  fractionalCounts: true,
  allLabels: false,
};

/** Chiang's own limits, which give fewer rules and translate better. */
export const HIERO_DEFAULTS: HieroOptions = {
  ...LOOSE_DEFAULTS,
  tightPhrases: true,
  minHoleSource: 1,
};

/** Williams and Koehn (2011) relax the limits, since few spans are constituents. */
export const CONSTITUENT_DEFAULTS: HieroOptions = {
  ...LOOSE_DEFAULTS,
  maxSourceSymbols: 7,
  maxScope: 3,
  adjacentNonTerminals: true,
  minHoleSource: 1,
};

export interface GhkmOptions {
  /** The three limits on the tree fragment of a composed rule. Minimal rules are exempt. */
  maxDepth: number;
  maxNodes: number;
  maxSize: number;
  maxScope: number;
  /** Keeps rules that rewrite one non-terminal as another. */
  allowUnary: boolean;
}

export const GHKM_DEFAULTS: GhkmOptions = {
  maxDepth: 3,
  maxNodes: 15,
  maxSize: 3,
  maxScope: 3,
  allowUnary: false,
};

export interface ScoringOptions {
  goodTuring: boolean;
  /** Adds the PCFG probability of the rule's tree fragment. */
  pcfg: boolean;
  /** Adds exp(-1 / count). */
  rareness: boolean;
  /** Adds a column for each side: e if it has a gap, else 1. */
  gapDegrees: boolean;
  /** Adds those of word_rules.ts to a pruned grammar. */
  wordRules: boolean;
}

export const SCORING_DEFAULTS: ScoringOptions = {
  goodTuring: true,
  pcfg: false,
  rareness: false,
  gapDegrees: false,
  wordRules: true,
};

/** Code for the workers: the URL of a module, and cloneable options for its factory function. */
export interface Plugin {
  module: string;
  options?: unknown;
}

/** The module exports `createAnnotator(options)`, which gives an `Annotator`. */
export interface AnnotatorPlugin extends Plugin {
  /** The share of a target side's occurrences that an annotation needs. 0.7 if absent. */
  minShare?: number;
  /**
   * The text of fields 8 and up. Called once for each distinct pair of arguments, in sorted order.
   */
  format(winners: string[], lhs: string): string;
}

export interface CorpusFiles {
  source: string;
  target: string;
  /** Links `source-target`. */
  alignment: string;
  targetTrees?: string;
}

export interface ExtractOptions extends CorpusFiles {
  /** The folder for the results. */
  out: string;
  grammar: GrammarKind;
  hiero?: Partial<HieroOptions>;
  ghkm?: Partial<GhkmOptions>;
  scoring?: Partial<ScoringOptions>;
  /** Leaves out the rules with a lower count, except those for a single source word. */
  minCount?: number;
  /** All rules are kept if absent. */
  pruning?: Pruning;
  /** Replaces the built-in extractor. The module exports `createExtractor(options)`. */
  extractor?: Plugin;
  annotator?: AnnotatorPlugin;
  warn?: Warn;
}

/** `defaults` with those values of `chosen` that are not undefined. */
export function withDefaults<T extends object>(defaults: T, chosen: Partial<T> = {}): T {
  const defined = Object.entries(chosen).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(defined) };
}
