import type { Warn } from "../../text/input_error.ts";
import type { AlignedFiles } from "../align/aligned_text.ts";
import type { WeightedRange } from "../corpus/weights.ts";
import type { Pruning } from "./pruning.ts";

export type GrammarKind = "hiero" | "samt" | "constituent" | "ghkm" | "discontinuous";

/** The grammars that take their labels from target trees. */
export const SYNTACTIC: GrammarKind[] = ["samt", "constituent", "ghkm"];

export type Side = "source" | "target";

/** Moses's limits. */
export const LOOSE_DEFAULTS = {
  /** Words on either side of an initial phrase pair. */
  maxSpan: 10,
  maxSourceSymbols: 5,
  maxTargetSymbols: Infinity,
  maxNonTerminals: 2,
  /** The fewest source words that a non-terminal may replace. */
  minHoleSource: 2,
  maxScope: Infinity,
  /** Whether non-terminals may stand side by side in the source. */
  adjacentNonTerminals: false,
  requireAlignedWord: true,
  /** Discards initial phrase pairs with an unaligned word at an edge. */
  tightPhrases: false,
  /** Shares a count of 1 among the rules of an initial phrase pair. */
  fractionalCounts: true,
  /** Makes a rule for each label that fits a span, and not only for the simplest. */
  allLabels: false,
};
export type HieroOptions = typeof LOOSE_DEFAULTS;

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

export const GHKM_DEFAULTS = {
  /** The three limits on the tree fragment of a composed rule. Minimal rules are exempt. */
  maxDepth: 3,
  maxNodes: 15,
  maxSize: 3,
  maxScope: 3,
  /** Keeps rules that rewrite one non-terminal as another. */
  allowUnary: false,
};
export type GhkmOptions = typeof GHKM_DEFAULTS;

export const SCORING_DEFAULTS = {
  goodTuring: true,
  /** Adds the PCFG probability of the rule's tree fragment. */
  pcfg: false,
  /** Adds exp(-1 / count). */
  rareness: false,
  /** Adds a column for each side: e if it has a gap, else 1. */
  gapDegrees: false,
  /** Gives a pruned grammar a rule for each linked word that has none. */
  wordRules: true,
};
export type ScoringOptions = typeof SCORING_DEFAULTS;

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

/** What decides the rules, besides the corpus. It must be JSON data. */
export interface ExtractionSettings {
  grammar: GrammarKind;
  /** Whether `ghkm` takes its fragments from the source's trees, and not from the target's. */
  isTreeToString?: boolean;
  hiero?: Partial<HieroOptions>;
  ghkm?: Partial<GhkmOptions>;
  scoring?: Partial<ScoringOptions>;
  /** Replaces the built-in extractor. The module exports `createExtractor(options)`. */
  extractor?: Plugin;
}

export interface ExtractOptions extends AlignedFiles, ExtractionSettings {
  sourceTrees?: string;
  targetTrees?: string;
  /** The file of the corpus's text processing. Rules for raw text invent no numbers. */
  textProcessing?: string;
  /** The folder for the results. */
  out: string;
  /** Leaves out the rules with a lower count, except those for a single source word. */
  minCount?: number;
  /** How often the pairs count. Each once, if absent. */
  weights?: WeightedRange[];
  /** All rules are kept if absent. */
  pruning?: Pruning;
  annotator?: AnnotatorPlugin;
  warn?: Warn;
}

/** `defaults` with those values of `chosen` that are not undefined. */
export function withDefaults<T extends object>(defaults: T, chosen: Partial<T> = {}): T {
  const defined = Object.entries(chosen).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(defined) };
}
