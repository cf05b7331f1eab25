/** Starts a small grammar from the rules of a large one that a sentence can use. */
import {
  findWord,
  NOT_FOUND,
  type Vocabulary,
  type VocabularyBuilder,
  wordOf,
} from "../text/vocabulary.ts";
import { type CopyRule, GrammarBuilder, RuleDraft } from "./builder.ts";
import {
  COPY_TABLE,
  FIRST_PARSED_TABLE,
  type Grammar,
  Group,
  Rule,
  sourceOf,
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

function rulesOf({ groups, groupedRules }: Grammar, group: number): Int32Array {
  const first = (group: number): number => groups[group * Group.Size + Group.FirstRule];
  return groupedRules.subarray(first(group), first(group + 1));
}

function valuesOf({ rules, values }: Grammar, rule: number): Float32Array {
  const first = (rule: number): number => rules[rule * Rule.Size + Rule.FirstValue];
  return values.subarray(first(rule), first(rule + 1));
}

function copyRulesOf(grammar: Grammar): CopyRule[] {
  const { trie, tables, groups, labels } = grammar;
  const literal = labelSymbol(LITERAL_LABEL);
  const node = findChild(trie.nodes, trie.index, tables[COPY_TABLE].root, literal);
  return groupsAt(grammar, node).flatMap((group) =>
    Array.from(rulesOf(grammar, group), (rule) => {
      const pairs = valuesOf(grammar, rule);
      return {
        label: wordOf(labels, groups[group * Group.Size + Group.Label]),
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
  draft.rank = from.groups[group * Group.Size + Group.Rank];
  draft.label = carry(from.groups[group * Group.Size + Group.Label], from.labels, to.labels);
  for (const rule of rulesOf(from, group)) {
    draft.targetLength = draft.values.length = 0;
    for (const symbol of targetOf(from, rule)) {
      const copied = symbol < 0 ? symbol : carry(symbol, from.targetWords, to.targetWords);
      draft.target[draft.targetLength++] = copied;
    }
    for (const value of valuesOf(from, rule)) draft.values.push(value);
    const alignment = from.rules[rule * Rule.Size + Rule.Alignment];
    draft.alignment = carry(alignment, from.alignments, to.alignments);
    to.add(draft);
  }
}
