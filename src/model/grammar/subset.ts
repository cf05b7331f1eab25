/** Starts a small grammar from the rules of a large one that a sentence can use. */
import { unpack, unpackRange } from "../../packed.ts";
import {
  findWord,
  NOT_FOUND,
  type Vocabulary,
  type VocabularyBuilder,
  wordOf,
} from "../../text/vocabulary.ts";
import { type CopyRule, GrammarBuilder, RuleDraft } from "./builder.ts";
import {
  COPY_TABLE,
  FIRST_PARSED_TABLE,
  type Grammar,
  sourceOf,
  tableOf,
  targetOf,
} from "./grammar.ts";
import { labelOf, labelSymbol, LITERAL_LABEL, MARKERS } from "./symbols.ts";
import { findChild, firstLabelArc, firstValue, LabelArc, NO_CHILD } from "./trie.ts";

/** A builder that holds the rules of `grammar` whose source words are all among `tokens`. */
export function subsetBuilder(grammar: Grammar, tokens: string[]): GrammarBuilder {
  const words = new Set([...MARKERS, ...tokens].map((word) => findWord(grammar.sourceWords, word)));
  words.delete(NOT_FOUND);
  const builder = new GrammarBuilder(copyRulesOf(grammar)), draft = new RuleDraft();
  const { nodes, index, labelArcs } = grammar.trie;
  for (const table of grammar.tables.slice(FIRST_PARSED_TABLE)) {
    builder.beginTable(table);
    const open = [table.root];
    for (let node; (node = open.pop()) !== undefined;) {
      for (const group of groupsAt(grammar, node)) copyGroup(grammar, group, builder, draft);
      for (const word of words) {
        const child = findChild(nodes, index, node, word);
        if (child !== NO_CHILD) open.push(child);
      }
      for (let arc = firstLabelArc(nodes, node); arc < firstLabelArc(nodes, node + 1); arc++) {
        open.push(labelArcs[arc * LabelArc.Size + LabelArc.Child]);
      }
    }
  }
  return builder;
}

function groupsAt({ trie }: Grammar, node: number): number[] {
  const first = firstValue(trie.nodes, node);
  return Array.from({ length: firstValue(trie.nodes, node + 1) - first }, (_, i) => first + i);
}

function rulesOf({ groups, groupedRules }: Grammar, group: number): number[] {
  return unpackRange(
    groupedRules,
    unpack(groups.firstRule, group),
    unpack(groups.firstRule, group + 1),
  );
}

function denseValuesOf(grammar: Grammar, rule: number): number[] {
  const { firstDense, firstRule, denseCount } = grammar.tables[tableOf(grammar, rule)];
  const values: number[] = [], first = firstDense + (rule - firstRule) * denseCount;
  for (let i = 0; i < denseCount; i++) values.push(grammar.dense[first + i] * grammar.denseStep);
  return values;
}

function sparseValuesOf({ rules, sparse }: Grammar, rule: number): Float32Array {
  return sparse.subarray(unpack(rules.firstSparse, rule), unpack(rules.firstSparse, rule + 1));
}

function copyRulesOf(grammar: Grammar): CopyRule[] {
  const { trie, tables, groups, labels } = grammar;
  const literal = labelSymbol(LITERAL_LABEL);
  const node = findChild(trie.nodes, trie.index, tables[COPY_TABLE].root, literal);
  return groupsAt(grammar, node).flatMap((group) =>
    Array.from(rulesOf(grammar, group), (rule) => {
      const pairs = sparseValuesOf(grammar, rule);
      return {
        label: wordOf(labels, unpack(groups.label, group)),
        features: Array.from(
          { length: pairs.length / 2 },
          (_, i) => ({ feature: pairs[2 * i], value: pairs[2 * i + 1] }),
        ),
      };
    })
  );
}

function carry(id: number, { bytes, starts }: Vocabulary, to: VocabularyBuilder): number {
  return to.intern(bytes, starts[id], starts[id + 1]);
}

function copyGroup(from: Grammar, group: number, to: GrammarBuilder, draft: RuleDraft): void {
  const source = sourceOf(from, group).map((symbol) =>
    symbol < 0
      ? labelSymbol(carry(labelOf(symbol), from.labels, to.labels))
      : carry(symbol, from.sourceWords, to.sourceWords)
  );
  draft.source.set(source);
  draft.sourceLength = source.length;
  draft.rank = unpack(from.groups.rank, group);
  draft.label = carry(unpack(from.groups.label, group), from.labels, to.labels);
  for (const rule of rulesOf(from, group)) {
    draft.targetLength = draft.values.length = 0;
    for (const symbol of targetOf(from, rule)) {
      const copied = symbol < 0 ? symbol : carry(symbol, from.targetWords, to.targetWords);
      draft.target[draft.targetLength++] = copied;
    }
    for (const value of [...denseValuesOf(from, rule), ...sparseValuesOf(from, rule)]) {
      draft.values.push(value);
    }
    const alignment = unpack(from.rules.alignment, rule);
    draft.alignment = carry(alignment, from.alignments, to.alignments);
    to.add(draft);
  }
}
