/** What goes into and comes out of decoding. All of it can be posted between threads. */
import { XML_MODES, type XmlMode } from "../compat/moses/markup.ts";
import { NeuralValue } from "../features/neural/network.ts";
import type { Verdict } from "../languages/mod.ts";
import type { Failure } from "../model/constraints/explain.ts";
import {
  CONSTRAINT_MODES,
  type ConstraintMode,
  PROJECTION_MODES,
  type ProjectionMode,
} from "../model/constraints/settings.ts";
import type { Model } from "../model/model.ts";
import { type GapLimits, gapLimits, WIDEST_GAP_LIMIT } from "../search/parse/gap_limits.ts";
import { PARSER_NAMES, type ParserName } from "../search/parse/parser.ts";
import { UNKNOWN_WORDS, type UnknownWords } from "../search/parse/sentence.ts";

export const MAX_POP_LIMIT = 10_000_000, MAX_N_BEST = 100_000;

export type Format = "n-best" | "jsonl" | "jsonl-n-best" | "alignment";

export const INPUT_FORMATS = ["text", "penn", "conllu"] as const;
export type InputFormat = typeof INPUT_FORMATS[number];

export interface DecoderOptions extends Partial<GapLimits> {
  /** Trades speed for search accuracy. The model's own if absent. */
  popLimit?: number;
  /** How many entries `Translation.nBest` has at most. None if absent. */
  nBest?: number;
  /** Whether those entries must differ in their text. */
  distinct?: boolean;
  /** Whether a list may be as short as the beams leave it, which saves a second search. */
  shortLists?: boolean;
  /** Whether each entry has its derivation and alignment. */
  derivations?: boolean;
  parser?: ParserName;
  unknownWords?: UnknownWords;
  /** How Moses's XML markup in a line is taken. As words, if absent. */
  xmlInput?: XmlMode;
  /** With `penn` or `conllu`, a "line" is the text of one tree. */
  inputFormat?: InputFormat;
  /** The model's own if absent. A model without constraints ignores both. */
  constraints?: ConstraintMode;
  clauseProjection?: ProjectionMode;
  /** Whether each entry has its main clause's verbal complex, as it has with `derivations`. */
  verbalComplexes?: boolean;
  /** False leaves a model's network out. */
  neural?: boolean;
}

/** Weights of 0 leave the network out too. */
export function usesNetwork(
  { neural, weights }: Pick<Model, "neural" | "weights">,
  options: DecoderOptions,
): boolean {
  return neural !== undefined && options.neural !== false &&
    weights.subarray(neural.feature, neural.feature + NeuralValue.Size).some((weight) =>
      weight !== 0
    );
}

/** A half-open range of token positions, from 0. */
export type Span = [number, number];

export interface DerivationNode {
  label: string;
  /** The tokens that it covers on each side: one span for each block. */
  source: Span[];
  target: Span[];
  /** A child stands as `[LABEL,n]`, counted from 1 in source order. */
  rule: { source: string[]; target: string[] };
  /** What this step adds to the total, its language model scores included. */
  score: number;
  children: DerivationNode[];
  /** One entry for each constraint model that has something to say here. */
  constraints?: NodeConstraints[];
}

export interface NodeConstraints {
  model: number;
  /** The values that the left-hand side can have, in taco's notation. */
  structures: string[];
  failures: Failure[];
}

/** The units that a derivation's spans count, and the links between them. */
export interface Subwords {
  /** Of the sentence. */
  source: string[];
  /** Of the translation. */
  tokens: string[];
  /** Pairs of positions in those. */
  alignment: [source: number, target: number][];
}

export interface Alternative {
  text: string;
  /** The model's own tokens, before any recasing and detokenising. */
  tokens: string[];
  score: number;
  /** Unweighted, in the order of the model's weights. */
  features: number[];
  derivation?: DerivationNode;
  /** Pairs of source and target token positions. */
  alignment?: [number, number][];
  /** With a derivation over subwords: those, where the fields above have words. */
  subwords?: Subwords;
  /** Of the main clause, if the model has verb constraints. */
  verbalComplex?: Verdict;
}

export interface Translation {
  text: string;
  /** The weighted sum of the features; higher is better. */
  score: number;
  /** The input as the model's tokens. */
  source: string[];
  nBest: Alternative[];
  warnings: string[];
  /** Why the line was not translated. The text is then empty. */
  error?: string;
  /** If a pool was asked for formats, these stand in place of `nBest`. */
  printed?: Partial<Record<Format, Uint8Array>>;
  /** How many candidates the search scored. */
  candidates: number;
}

export function refusal(error: string): Translation {
  return { text: "", score: 0, source: [], nBest: [], warnings: [], error, candidates: 0 };
}

export function checkDecoderOptions(options: DecoderOptions): void {
  const { popLimit = 1, nBest = 0 } = options, gaps = gapLimits(options);
  checkRange("maxGappedSpan", gaps.maxGappedSpan, 1, WIDEST_GAP_LIMIT);
  checkRange("maxGap", gaps.maxGap, 1, WIDEST_GAP_LIMIT);
  checkRange("maxGappedCells", gaps.maxGappedCells, 1, 2 ** 31 - 1);
  checkRange("maxGappedEdges", gaps.maxGappedEdges, 1, 2 ** 31 - 1);
  checkRange("popLimit", popLimit, 1, MAX_POP_LIMIT);
  checkRange("nBest", nBest, 0, MAX_N_BEST);
  checkChoice("inputFormat", options.inputFormat, INPUT_FORMATS);
  checkChoice("unknownWords", options.unknownWords, UNKNOWN_WORDS);
  checkChoice("xmlInput", options.xmlInput, XML_MODES);
  checkChoice("parser", options.parser, PARSER_NAMES);
  checkChoice("constraints", options.constraints, CONSTRAINT_MODES);
  checkChoice("clauseProjection", options.clauseProjection, PROJECTION_MODES);
}

function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new RangeError(
    `Cannot translate: ${name} must be one of ${choices.join(", ")}, not ${value}`,
  );
}

export function checkRange(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(
    `Cannot translate: ${name} must be a whole number from ${least} to ${most}, not ${value}`,
  );
}
