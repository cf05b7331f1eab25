/** The rule store: every table of a model in one set of flat arrays, whatever the weights. */
import { type Packed, unpack, unpackRange } from "../../packed.ts";
import { type Vocabulary, wordOf } from "../../text/vocabulary.ts";
import { splitPairLabel } from "./symbols.ts";
import { pathTo, type Trie } from "./trie.ts";

/** An amount of one feature, which is named by its place in the weight vector. */
export interface FeatureValue {
  feature: number;
  value: number;
}

export interface TableSettings {
  /** The widest span that its rules cover, sentence markers included; 0 is any. */
  maxSpan: number;
  /** How many target sides a source side keeps; 0 is all. */
  limit: number;
  /** Each rule's first `denseCount` values belong to the features from `denseOffset` on. */
  denseOffset: number;
  denseCount: number;
  /** Added for every rule of the table. */
  constants: FeatureValue[];
}

export interface Table extends TableSettings {
  root: number;
  /** Its rules are those from `firstRule` up to the next table's. */
  firstRule: number;
  /** Where their values start in `dense`. */
  firstDense: number;
}

export interface Grammar {
  sourceWords: Vocabulary;
  targetWords: Vocabulary;
  labels: Vocabulary;
  /** The tables in the order of the configuration, after `COPY_TABLE` and `JOIN_TABLE`. */
  tables: Table[];
  /** A node's values are its groups. */
  trie: Trie;
  groups: Groups;
  /** Rule numbers, group by group. */
  groupedRules: Packed;
  rules: Rules;
  /** Each rule's dense values, as multiples of `denseStep`. They are integers only if quantised. */
  dense: Float32Array | Int16Array;
  denseStep: number;
  /** Pairs of feature and value. */
  sparse: Float32Array;
  /** Distinct target sides: side `t` is `targetSymbols[targetStarts[t]..targetStarts[t + 1])`. */
  targetSymbols: Packed;
  targetStarts: Packed;
  /** Distinct alignments as Moses writes them, and distinct annotations. Number 0 is empty. */
  alignments: Vocabulary;
  annotations: Vocabulary;
  /** The most children and the most target blocks of any rule. */
  maxRank: number;
  maxBlocks: number;
  /** Absent if no rule has a gap. */
  gaps?: Gaps;
}

export interface Gaps {
  inSource: boolean;
  /** The labels that have two target blocks. */
  labels: number[];
}

/** Whether a node of this label can be a translation on its own. */
export function hasOneBlock({ gaps }: Grammar, label: number): boolean {
  return gaps === undefined || !gaps.labels.includes(label);
}

/**
 * Two tables that no parser matches. A copy rule gives a label to a literal, such as an unknown
 * word; its twin over PIECE_LABEL does so at no cost, for a translation that the input offers. The
 * one join rule strings together the pieces of a sentence that has no parse.
 */
export const COPY_TABLE = 0, JOIN_TABLE = 1, FIRST_PARSED_TABLE = 2;

/** A group is the rules that share a table, a source side and a left-hand side. */
export interface Groups {
  label: Packed;
  rank: Packed;
  trieNode: Packed;
  /** In `groupedRules`. The next group's ends the range, and there is one more for the last. */
  firstRule: Packed;
}

export interface Rules {
  target: Packed;
  alignment: Packed;
  annotation: Packed;
  /** In `sparse`, and with one more as well. */
  firstSparse: Packed;
}

export function ruleCount(grammar: Grammar): number {
  return grammar.groupedRules.length;
}

export function groupCount(grammar: Grammar): number {
  return grammar.groups.firstRule.length - 1;
}

export function tableOf({ tables }: Grammar, rule: number): number {
  let table = tables.length - 1;
  while (tables[table].firstRule > rule) table--;
  return table;
}

export function sourceOf(grammar: Grammar, group: number): number[] {
  return pathTo(grammar.trie, unpack(grammar.groups.trieNode, group)).symbols;
}

export function targetOf(grammar: Grammar, rule: number): number[] {
  const target = unpack(grammar.rules.target, rule);
  const { targetSymbols, targetStarts } = grammar;
  return unpackRange(targetSymbols, unpack(targetStarts, target), unpack(targetStarts, target + 1));
}

/** Pairs of source and target position, counted over all symbols of the rule. */
export function alignmentOf(grammar: Grammar, rule: number): [number, number][] {
  const text = wordOf(grammar.alignments, unpack(grammar.rules.alignment, rule));
  return Array.from(text.matchAll(/(\d+)-(\d+)/g), (link) => [Number(link[1]), Number(link[2])]);
}

export function annotationOf(grammar: Grammar, rule: number): string {
  return wordOf(grammar.annotations, unpack(grammar.rules.annotation, rule));
}

export function isPairLabel({ labels }: Grammar, label: number): boolean {
  return splitPairLabel(wordOf(labels, label)) !== undefined;
}
