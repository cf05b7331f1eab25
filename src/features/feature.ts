/**
 * What a feature is. `FeatureFunction` is all that most need, and all that a user's module may be.
 * `FeatureKind` adds the hooks of those that store data or take part in the kernels' search.
 */
import type { StandIns } from "../model/constraints/analogy.ts";
import type { Derivation, DerivationNode, Speller } from "../model/derivation.ts";
import type { GrammarBuilder } from "../model/grammar/builder.ts";
import type { FeatureValue } from "../model/grammar/grammar.ts";
import type { CompiledModel, Feature } from "../model/model.ts";
import type { OptionTable } from "../options.ts";
import type { Meter } from "../progress.ts";
import type { Location, Warn } from "../text/input_error.ts";
import type { Compound } from "../text/reading.ts";

/** One number for each weight of a feature. With one weight, a bare number will do. */
export type Values = number | readonly number[];

/** A rule of the grammar. A word that is copied or guessed counts as one, labelled `<literal>`. */
export interface Rule {
  /** Its left-hand side. */
  label: string;
  /** Its source side, with any `<s>`, `</s>` and `<gap>`. The first child stands as `[LABEL,1]`. */
  source: readonly string[];
  /** Its target side, written in the same way. */
  target: readonly string[];
  /** The words of `source` alone. */
  sourceWords: readonly string[];
  /** The words of `target` alone. */
  targetWords: readonly string[];
  /** How many children it has. */
  arity: number;
  /** Pairs of positions in `source` and in `target`. */
  alignment: readonly (readonly [source: number, target: number])[];
}

/** Where a rule applies. Positions count the sentence's tokens from 0. */
export interface Place {
  /** The input, as the model's tokens. */
  sentence: readonly string[];
  /** The first position that the rule and its children cover. */
  start: number;
  /** The position after their last. */
  end: number;
  /** The position of each of the rule's `sourceWords`. */
  positions: readonly number[];
}

/** A finished translation. */
export interface Candidate {
  /** The input, as the model's tokens. */
  source: readonly string[];
  /** The translation, as the model's tokens. */
  tokens: readonly string[];
  /** Pairs of positions in `source` and in `tokens`. */
  alignment: readonly (readonly [source: number, target: number])[];
  /** The tree of rules that made it. */
  derivation: DerivationNode;
}

/**
 * A feature, with one hook or more. Its values for a translation are the sums of what they give. Any
 * thread may call a hook any number of times, so the result must depend on the arguments alone.
 */
export interface FeatureFunction {
  /** Its name among the weights and in n-best lists. */
  name: string;
  /** The weights to start from, one for each of its values. */
  weights: readonly number[];
  /** Scores a rule, wherever it applies. This costs nothing during the search. */
  rule?(rule: Rule): Values;
  /** Scores a rule at its place in the input, whenever the parser matches it. */
  edge?(rule: Rule, place: Place): Values;
  /** Scores each of the search's best translations, which are then ranked again. */
  candidate?(candidate: Candidate): Values;
}

/** A translation that no rule has, for the tokens from `start` up to `end`. */
export interface Offer {
  start: number;
  end: number;
  words: string[];
  probability: number;
  /** Whether nothing else may translate those tokens. */
  isExclusive: boolean;
  features?: FeatureValue[];
  /** In the order of the translation. Only an offer without them may be exclusive. */
  gaps?: Gap[];
  /** Pairs of a token, counted from `start`, and a word. Without them, each has each. */
  links?: [source: number, word: number][];
  /** Present if it stands in for the rule that a word lacks. */
  origin?: DerivationNode["origin"];
  /** What the language models see in place of each word. Only one that the grammar lacks may differ. */
  scoredAs?: string[];
  /**
   * Present if it is a glossary's. It is exclusive, but a rule that gives it may stay. `form` is that of
   * its tokens, or `fixed` if they are not to be translated. A rule may have `otherForms` of its last word.
   */
  term?: { form: "base" | "inflected" | "fixed"; otherForms: string[]; standIns?: StandIns };
}

/** Tokens of an offer, counted from its start, that the rules translate, after `at` of its words. */
export interface Gap {
  start: number;
  end: number;
  at: number;
}

/** What may become of a token that no rule translates. */
export interface Guesses {
  guesses: Pick<Offer, "words" | "features">[];
  mayCopy: boolean;
}

/** The search's best derivations of one sentence, best first. */
export interface CandidateList {
  derivations: Derivation[];
  /** One for each of those. */
  candidates: Candidate[];
  speller: Speller;
  /** A nat of the language models, in search units. */
  nat: number;
  /** For each derivation, its values at these places in the weight vector, and 0 at -1. */
  valuesAt(places: number[]): number[][];
}

export interface Hooks extends Pick<FeatureFunction, "rule" | "edge" | "candidate"> {
  /** Scores a target word. `id` is its number in the grammar, and beyond those if it has none. */
  word?(word: string, id: number): number;
  /** The same for a sentence marker that a rule writes. */
  perMarker?: number;
  /** Which of the feature's values those two add to, if not the first. */
  wordValue?: number;
  /** For a language model, which the kernels score in pieces: its value for a whole translation. */
  total?(derivation: Derivation, speller: Speller): Values;
  /** Its own offers beside those of the input. It may answer for tokens that no rule translates. */
  offer?(
    tokens: string[],
    given: Offer[],
    compounds: Compound[],
  ): { offers: Offer[]; guess?(token: number): Guesses };
  /**
   * Like `candidate`, for a whole list. A GPU may answer the `requests` before `values` is called,
   * which otherwise finds their scores itself.
   */
  rescore?(list: CandidateList): { requests: Int32Array[]; values(scores?: Int32Array): Values[] };
}

/**
 * How tuning treats a feature's weights. `idle` ones have no effect, and stay. `tied` ones keep their
 * proportion to the language models'. `last` ones only rank finished lists, and are set on their own.
 */
export type Tuning = "free" | "idle" | "tied" | "last";

/** A feature as a configuration or training asks for it. */
export interface FeatureSpec<Options = Record<string, unknown>>
  extends Pick<Feature, "name" | "fixed" | "scale">, Partial<Pick<Feature, "size" | "tuneable">> {
  kind: string;
  options?: Options;
  /** Absent if the configuration must give them. */
  weights?: readonly number[];
  at?: Location;
}

/** A feature of a model that is being built. */
export interface Building<Options> {
  feature: Feature;
  options: Options;
  at?: Location;
  warn?: Warn;
  meter?: Meter;
}

export interface FeatureKind<Options = object, Data = unknown> extends FeatureFunction, Hooks {
  /** What a line of a configuration may say of it. */
  options?: OptionTable;
  /** Its number of values, if `weights` does not tell. */
  size?(options: Options): number;
  /** What each rule of the tables and each copy rule stores for it. */
  perRule?: number;
  /** What a copy rule stores for it, given the log probability of the rule's label. */
  perCopy?(logProbability: number): number;
  /** Adds a rule table. `place` gives a sparse feature's place in the weight vector. */
  addRules?(
    own: Building<Options>,
    to: GrammarBuilder,
    constants: FeatureValue[],
    place: (name: string) => number,
  ): Promise<void>;
  /** Gives what the model is to store for it. The grammar is finished, but the programs are not. */
  load?(own: Building<Options>, model: Omit<CompiledModel, "programs">): Data | Promise<Data>;
  /** What the user should hear of it when a stored model is opened. */
  notice?(model: CompiledModel): string | undefined;
  /** The hooks that need its data, for one thread. */
  open?(feature: Feature<Data>, model: CompiledModel): Hooks;
  /** If the kernels score it: the largest value that a rule is likely to get, to choose their unit. */
  largestValue?: number;
  /** Whether its values lie on the arcs of lattices, so that it needs no hook. */
  scoresArcs?: boolean;
  /** Whether lists leave it out where it is 0. */
  isSparse?: boolean;
  /** False if it is not `tuneable` unless a configuration says so. */
  isTuned?: boolean;
  /** By default `last` if it scores candidates, and otherwise `free`. */
  tuning?(feature: Feature, model: CompiledModel): Tuning;
  /** Which of its values counts the translation's words, if one does. */
  lengthValue?: number;
}

/** Where values go: into a vector, or weighted into a score. */
export interface Sum {
  add(place: number, value: number): void;
}

export class WeightedSum implements Sum {
  total = 0;

  constructor(readonly weights: Float64Array) {}

  add(place: number, value: number): void {
    this.total += this.weights[place] * value;
  }
}

/** Adds what a hook of the feature gave. */
export function addValues({ offset, scale = 1 }: Feature, values: Values, sum: Sum): void {
  if (typeof values === "number") sum.add(offset, scale * values);
  else for (let i = 0; i < values.length; i++) sum.add(offset + i, scale * values[i]);
}
