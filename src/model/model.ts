/** A model is plain data over shared arrays, so posting it to a worker copies next to nothing. */
import type { Packed } from "../packed.ts";
import type { Masks } from "./constraints/masks.ts";
import type { ConstraintSettings } from "./constraints/settings.ts";
import type { Correction } from "./corrections.ts";
import type { Glossary } from "./glossary.ts";
import type { Grammar } from "./grammar/grammar.ts";
import type { NgramTable } from "./lm/table.ts";

/** A named run of the weight vector. */
export interface Feature<Data = unknown> {
  name: string;
  /** What computes it, in src/features/registry.ts. Absent if the rule tables hold its values. */
  kind?: string;
  /** What that kind stores. */
  data?: Data;
  /** Multiplies what its hooks give, since the peers count in different units. */
  scale?: number;
  /** Present if the tables before this one, and the copy rules, hold its values already. */
  firstTable?: number;
  offset: number;
  size: number;
  /** Others are left out of n-best lists and held fixed in tuning. */
  tuneable: boolean;
  /** The same for single weights of it, counted from 0. */
  fixed?: number[];
}

export interface LanguageModel {
  table: NgramTable;
  /** The table's number for each target word of the grammar. */
  words: Int32Array;
  feature: number;
  /** The feature's value for a log10 probability of 1. */
  scale: number;
  /** Counts the words that the table lacks; -1 if there is no such feature. */
  unknownFeature: number;
}

/** The target sides of the rules, prepared for the language models; see programs.ts. */
export interface Programs {
  code: Int32Array;
  /** Where each target side's program starts in `code`. */
  starts: Packed;
  /** For each target side and language model, a record of `ProgramScore`. */
  scores: Float32Array;
  /** Where memories.ts has put its arrays, once a kernel needs them. */
  memory?: WebAssembly.Memory;
}

export interface Settings {
  popLimit: number;
  /** Whether a word that has rules of its own may be copied too. */
  copyEveryWord: boolean;
  /** As a moses.ini sets them. The options of decoding override them. */
  unknownWords?: "drop" | "mark";
  xmlInput?: "pass-through" | "exclusive" | "inclusive" | "ignore";
  /** Characters of the input that the model spells another way, and those spellings. */
  escapes?: [string, string][];
  /** Present in a cdec model, whose input may name grammars: how their rules are read. */
  sentenceGrammars?: { maxSpan: number };
  /** Present if the resources hold constraint models. */
  constraints?: ConstraintSettings;
}

export interface FeatureModule {
  url: string;
  /** Of its text. */
  digest: string;
}

/** All that does not depend on the weights. */
export interface CompiledModel {
  features: Feature[];
  grammar: Grammar;
  languageModels: LanguageModel[];
  programs: Programs;
  settings: Settings;
  /** Files kept whole, by name. */
  resources: Record<string, Uint8Array>;
  /** Present if one of its constraint models fits them. */
  masks?: Masks;
  /** The terms that the user prescribes. Only the copy of a model that Slurm's tasks read stores them. */
  glossary?: Glossary;
  /** The modules that the user named for its features. They are never stored. */
  modules?: FeatureModule[];
  /** Oldest first. They have a file of their own. A worker replaces the list between two lines. */
  corrections?: readonly Correction[];
}

/** The rules scored, sorted and cut to their tables' limits under one set of weights. */
export interface Ranking {
  weights: Float64Array;
  /** Search scores are whole multiples of one over this, a power of two. */
  unit: number;
  /** For each language model, its weight for `weighLm`. */
  lmWeights: Int32Array;
  /** Records of `RankedGroup`, and one more that ends the last one's range. */
  groups: Int32Array;
  /** Records of `RankedRule`, each group's best first. */
  rules: Int32Array;
  memory?: WebAssembly.Memory;
}

export enum RankedGroup {
  Label,
  /** The range of its ranked rules, which is empty if the table's limit left it none. */
  First,
  BestScore,
  Size,
  /** The next group's first. */
  End = Size + First,
}

/** kernels/gpu/score.wgsl reads the same layout. */
export enum RankedRule {
  /** All its features, with the language models' scores of its own words. */
  Score,
  Program,
  Rule,
  Size,
}

/** A translation model with its weights, ready to decode. */
export interface Model extends CompiledModel {
  weights: Float64Array;
  ranking: Ranking;
}

/** As a model is read: it has its weights, and at most a ranking under others. */
export type UnweightedModel = Omit<Model, "ranking"> & { ranking?: Ranking };

/** With the ranking under the weights that it was saved with, so that loading need not make one. */
export type StoredModel = Omit<UnweightedModel, "weights" | "modules">;

export function weightCount(features: Feature[]): number {
  const last = features.at(-1);
  return last ? last.offset + last.size : 0;
}
