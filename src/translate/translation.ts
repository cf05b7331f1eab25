/** What goes into and comes out of decoding. All of it can be posted between threads. */
import type { Verdict } from "../languages/mod.ts";
import type { DerivationNode } from "../model/derivation.ts";
import type { Path } from "../search/parse/path.ts";
import type { Flag } from "./confidence/flags.ts";
import type { Reach } from "./forced/reach.ts";
import type { SearchGraph } from "./graphs/graph.ts";

export type Format =
  | "n-best"
  | "jsonl"
  | "jsonl-n-best"
  | "alignment"
  | "search-graph"
  | "hypergraph"
  | "forest";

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
  /** Of a lattice: the tokens of the path that it translates, which its positions count. */
  source?: string[];
  /** Only within the decoder. */
  path?: Path;
  /** If asked for: the graph of each search that it comes from. */
  graphs?: SearchGraph[];
  /** With a derivation over subwords: those, where the fields above have words. */
  subwords?: Subwords;
  /** Of the main clause, if the model has verb constraints. */
  verbalComplex?: Verdict;
}

/** Of one text of a line. */
export interface Translated {
  source: string[];
  /** The best first. There is always one. */
  alternatives: Alternative[];
  warnings: string[];
}

/** The pair of the translation memory whose source is most like a line. */
export interface Match {
  /** 100 if it gave the translation as a whole. Otherwise the share of words that need no edit. */
  percent: number;
  /** As the memory has it. */
  source: string;
  /** Its approved translation. */
  target: string;
}

export interface Translation {
  text: string;
  /** The weighted sum of the features; higher is better. */
  score: number;
  /** The input as the model's tokens. */
  source: string[];
  nBest: Alternative[];
  warnings: string[];
  match?: Match;
  /** If asked for, and the model is calibrated: the chrF to expect, from 0 to 1. */
  confidence?: number;
  /** If `confidence` was asked for. */
  flags?: Flag[];
  /** Present if a reference was forced. Unless it was reached, the text is empty. */
  reach?: Reach;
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
