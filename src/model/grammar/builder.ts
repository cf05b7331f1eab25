import { intList, List, release } from "../../arrays.ts";
import { InputError } from "../../text/input_error.ts";
import { VocabularyBuilder } from "../../text/vocabulary.ts";
import { type GrammarDraft, Group, packGrammar, Rule } from "./draft.ts";
import { FanOuts } from "./fan_outs.ts";
import type { FeatureValue, Grammar, TableSettings } from "./grammar.ts";
import {
  childSymbol,
  labelSymbol,
  LITERAL_LABEL,
  MARKERS,
  PIECE_LABEL,
  RESERVED_LABELS,
  SOURCE_GAP,
  TARGET_GAP,
} from "./symbols.ts";
import { TrieBuilder } from "./trie.ts";

/** The most symbols on one side of a rule. */
export const MAX_RULE_LENGTH = 1000;

/** Keeps every offset into the rules within 31 bits. */
const MAX_RULES = 200_000_000;

/** One rule on its way into the builder; a reader refills it for each line. See symbols.ts. */
export class RuleDraft {
  label = 0;
  rank = 0;
  readonly source: Int32Array = new Int32Array(MAX_RULE_LENGTH);
  sourceLength = 0;
  readonly target: Int32Array = new Int32Array(MAX_RULE_LENGTH);
  readonly targetBytes: Uint8Array = new Uint8Array(this.target.buffer);
  targetLength = 0;
  /** The table's dense values, then pairs of feature and value. */
  readonly values: List<Float32Array> = new List(new Float32Array(64));
  alignment = 0;
  annotation = 0;
}

/** A label that an unknown word may take, and what that costs. */
export interface CopyRule {
  label: string;
  features: FeatureValue[];
}

/** Collects rules, table by table, into a `Grammar`. */
export class GrammarBuilder {
  readonly sourceWords: VocabularyBuilder = new VocabularyBuilder();
  readonly targetWords: VocabularyBuilder = new VocabularyBuilder();
  readonly labels: VocabularyBuilder = new VocabularyBuilder();
  readonly alignments: VocabularyBuilder = new VocabularyBuilder();
  readonly annotations: VocabularyBuilder = new VocabularyBuilder();
  readonly fanOuts: FanOuts = new FanOuts((label) => this.labels.word(label));
  #targets = new VocabularyBuilder();
  #trie = new TrieBuilder();
  #tables: GrammarDraft["tables"] = [];
  #rules = intList();
  #values = new List(new Float32Array(256));
  #ruleNodes = intList();
  #ruleLabels = intList();
  #nodeRanks = intList();
  #maxRank = 0;
  #hasSourceGap = false;
  #twoBlockLabels = new Set<number>();

  constructor(copyRules: CopyRule[]) {
    for (const marker of MARKERS) {
      this.sourceWords.internWord(marker);
      this.targetWords.internWord(marker);
    }
    for (const label of RESERVED_LABELS) this.labels.internWord(label);
    this.alignments.internWord("");
    this.annotations.internWord("");
    const unparsed = { maxSpan: 0, limit: 0, denseOffset: 0, denseCount: 0, constants: [] };
    this.beginTable(unparsed);
    for (const { label, features } of copyRules) {
      this.#addInOrder(this.labels.internWord(label), [LITERAL_LABEL], features);
      this.#addInOrder(this.labels.internWord(label), [PIECE_LABEL], []);
    }
    this.beginTable(unparsed);
    this.#addInOrder(PIECE_LABEL, [PIECE_LABEL, PIECE_LABEL], []);
  }

  beginTable(settings: TableSettings): void {
    const firstRule = this.#ruleNodes.length;
    this.#tables.push({ ...settings, root: this.#trie.addRoot(), firstRule });
  }

  add(rule: RuleDraft): void {
    if (this.#ruleNodes.length === MAX_RULES) {
      throw new InputError(
        `the model has more than ${MAX_RULES} rules; filter or prune its tables`,
      );
    }
    let node = this.#tables[this.#tables.length - 1].root;
    for (let i = 0; i < rule.sourceLength; i++) {
      node = this.#trie.child(node, rule.source[i]);
      if (rule.source[i] === SOURCE_GAP) this.#hasSourceGap = true;
    }
    this.#ruleNodes.push(node);
    this.#ruleLabels.push(rule.label);
    this.#nodeRanks.extend(this.#trie.size - this.#nodeRanks.length);
    this.#nodeRanks.items[node] = rule.rank;
    this.#maxRank = Math.max(this.#maxRank, rule.rank);
    for (let i = 0; i < rule.targetLength; i++) {
      if (rule.target[i] === TARGET_GAP) this.#twoBlockLabels.add(rule.label);
    }

    const at = this.#rules.extend(Rule.Size), rules = this.#rules.items;
    rules[at + Rule.Target] = this.#targets.intern(rule.targetBytes, 0, 4 * rule.targetLength);
    rules[at + Rule.FirstValue] = this.#values.length;
    rules[at + Rule.Alignment] = rule.alignment;
    rules[at + Rule.Annotation] = rule.annotation;
    for (let i = 0; i < rule.values.length; i++) this.#values.push(rule.values.items[i]);
  }

  /** The builder is spent. */
  finish(): Grammar {
    const end = this.#rules.extend(Rule.Size);
    this.#rules.items[end + Rule.FirstValue] = this.#values.length;
    const targets = this.#targets.finish({ searchable: false });
    for (let i = 0; i < targets.starts.length; i++) targets.starts[i] /= 4;
    const { groups, groupedRules, firstGroups } = this.#group();
    const gaps = { inSource: this.#hasSourceGap, labels: [...this.#twoBlockLabels] };
    return packGrammar({
      sourceWords: this.sourceWords.finish(),
      targetWords: this.targetWords.finish(),
      labels: this.labels.finish(),
      tables: this.#tables,
      trie: this.#trie.finish(firstGroups),
      groups,
      groupedRules,
      rules: this.#rules.view(),
      values: this.#values.view(),
      targetSymbols: new Int32Array(targets.bytes.buffer),
      targetStarts: targets.starts,
      alignments: this.alignments.finish({ searchable: false }),
      annotations: this.annotations.finish({ searchable: false }),
      maxRank: this.#maxRank,
      maxBlocks: gaps.labels.length > 0 ? 2 : 1,
      ...(gaps.inSource || gaps.labels.length > 0) && { gaps },
    });
  }

  #addInOrder(label: number, children: number[], features: FeatureValue[]): void {
    const rule = new RuleDraft();
    rule.label = label;
    this.fanOuts.fix(label, 1);
    rule.rank = rule.sourceLength = rule.targetLength = children.length;
    rule.source.set(children.map(labelSymbol));
    rule.target.set(children.map((_, child) => childSymbol(child)));
    for (const { feature, value } of features) {
      rule.values.push(feature);
      rule.values.push(value);
    }
    this.add(rule);
  }

  #group(): { groups: Int32Array; groupedRules: Int32Array; firstGroups: Int32Array } {
    const count = this.#ruleNodes.length, nodeCount = this.#trie.size;
    const nodes = this.#ruleNodes.items, labels = this.#ruleLabels.items;
    const inFileOrder = new Int32Array(count);
    for (let rule = 0; rule < count; rule++) inFileOrder[rule] = rule;
    const byLabel = sortByKey(inFileOrder, labels, this.labels.size, new Int32Array(count));
    const groupedRules = sortByKey(byLabel, nodes, nodeCount, new Int32Array(count));

    const groups = intList(), firstGroups = new Int32Array(nodeCount + 1);
    for (let i = 0, previous = -1; i < count; previous = groupedRules[i++]) {
      const node = nodes[groupedRules[i]], label = labels[groupedRules[i]];
      if (previous >= 0 && node === nodes[previous] && label === labels[previous]) continue;
      const at = groups.extend(Group.Size);
      groups.items[at + Group.Label] = label;
      groups.items[at + Group.Rank] = this.#nodeRanks.items[node];
      groups.items[at + Group.TrieNode] = node;
      groups.items[at + Group.FirstRule] = i;
      firstGroups[node + 1]++;
    }
    const end = groups.extend(Group.Size);
    groups.items[end + Group.FirstRule] = count;
    for (let node = 0; node < nodeCount; node++) firstGroups[node + 1] += firstGroups[node];
    [inFileOrder, byLabel, nodes, labels, this.#nodeRanks.items].forEach(release);
    return { groups: groups.view(), groupedRules, firstGroups };
  }
}

/** A stable counting sort of `items` by `keys[item]`, into `sorted`. */
function sortByKey(
  items: Int32Array,
  keys: Int32Array,
  keyCount: number,
  sorted: Int32Array,
): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (let i = 0; i < items.length; i++) next[keys[items[i]] + 1]++;
  for (let key = 0; key < keyCount; key++) next[key + 1] += next[key];
  for (let i = 0; i < items.length; i++) sorted[next[keys[items[i]]]++] = items[i];
  release(next);
  return sorted;
}
