/** The rule store: every table of a model in one set of flat arrays, whatever the weights. */
import { type Vocabulary, wordOf } from "../text/vocabulary.ts";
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
}

export interface Grammar {
  sourceWords: Vocabulary;
  targetWords: Vocabulary;
  labels: Vocabulary;
  /** The tables in the order of the configuration, after `COPY_TABLE` and `JOIN_TABLE`. */
  tables: Table[];
  /** A node's values are its groups. */
  trie: Trie;
  /** Records of `Group`, and one more that ends the last one's range. */
  groups: Int32Array;
  /** Rule numbers, group by group. */
  groupedRules: Int32Array;
  /** Records of `Rule`, and one more that ends the last one's range. */
  rules: Int32Array;
  /** For each rule its dense values, then pairs of feature and value. */
  values: Float32Array;
  /** Distinct target sides: side `t` is `targetSymbols[targetStarts[t]..targetStarts[t + 1])`. */
  targetSymbols: Int32Array;
  targetStarts: Int32Array;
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
 * Two tables that no parser matches. A copy rule gives a label to a literal, such as an unknown word;
 * its twin over PIECE_LABEL does so at no cost, for a translation that the input offers.
 * The one join rule strings together the pieces of a sentence that has no parse.
 */
export const COPY_TABLE = 0, JOIN_TABLE = 1, FIRST_PARSED_TABLE = 2;

/** The rules that share a table, a source side and a left-hand side. */
export enum Group {
  Label,
  Rank,
  TrieNode,
  FirstRule,
  Size,
}

export enum Rule {
  Target,
  FirstValue,
  Alignment,
  Annotation,
  Size,
}

export function ruleCount(grammar: Grammar): number {
  return grammar.groupedRules.length;
}

export function groupCount(grammar: Grammar): number {
  return grammar.groups.length / Group.Size - 1;
}

export function tableOf({ tables }: Grammar, rule: number): number {
  let table = tables.length - 1;
  while (tables[table].firstRule > rule) table--;
  return table;
}

export function sourceOf(grammar: Grammar, group: number): number[] {
  return pathTo(grammar.trie, grammar.groups[group * Group.Size + Group.TrieNode]).symbols;
}

export function targetOf(grammar: Grammar, rule: number): Int32Array {
  const target = grammar.rules[rule * Rule.Size + Rule.Target];
  const { targetSymbols, targetStarts } = grammar;
  return targetSymbols.subarray(targetStarts[target], targetStarts[target + 1]);
}

/** Pairs of source and target position, counted over all symbols of the rule. */
export function alignmentOf(grammar: Grammar, rule: number): [number, number][] {
  const text = wordOf(grammar.alignments, grammar.rules[rule * Rule.Size + Rule.Alignment]);
  return Array.from(text.matchAll(/(\d+)-(\d+)/g), (link) => [Number(link[1]), Number(link[2])]);
}

export function annotationOf(grammar: Grammar, rule: number): string {
  return wordOf(grammar.annotations, grammar.rules[rule * Rule.Size + Rule.Annotation]);
}

/** Adds the features that a rule's table gives it to `totals`. */
export function addRuleFeatures(grammar: Grammar, rule: number, totals: number[]): void {
  const { rules, values } = grammar;
  const table = grammar.tables[tableOf(grammar, rule)];
  let at = rules[rule * Rule.Size + Rule.FirstValue];
  const end = rules[(rule + 1) * Rule.Size + Rule.FirstValue];
  for (let i = 0; i < table.denseCount; i++) totals[table.denseOffset + i] += values[at++];
  for (; at < end; at += 2) totals[values[at]] += values[at + 1];
  for (const { feature, value } of table.constants) totals[feature] += value;
}

export function isPairLabel({ labels }: Grammar, label: number): boolean {
  return splitPairLabel(wordOf(labels, label)) !== undefined;
}
