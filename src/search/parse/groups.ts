import { JOIN_TABLE, type Table } from "../../model/grammar/grammar.ts";
import { labelSymbol, PIECE_LABEL } from "../../model/grammar/symbols.ts";
import { findChild, firstValue, NO_CHILD } from "../../model/grammar/trie.ts";
import { type Model, RankedGroup } from "../../model/model.ts";

export interface GroupSummary {
  group: number;
  label: number;
  bestScore: number;
}

/** The groups of a table that have rules left and whose source side is exactly these labels. */
export function groupsOver(model: Model, table: Table, labels: number[]): GroupSummary[] {
  return groupsWith(model, table, labels.map(labelSymbol));
}

/** The same for any symbols. */
export function groupsWith(model: Model, table: Table, symbols: number[]): GroupSummary[] {
  const { nodes, index } = model.grammar.trie, { groups } = model.ranking;
  let node = table.root;
  for (const symbol of symbols) {
    node = findChild(nodes, index, node, symbol);
    if (node === NO_CHILD) return [];
  }
  const found: GroupSummary[] = [];
  for (let group = firstValue(nodes, node); group < firstValue(nodes, node + 1); group++) {
    const at = group * RankedGroup.Size;
    if (groups[at + RankedGroup.First] === groups[at + RankedGroup.End]) continue;
    const label = groups[at + RankedGroup.Label];
    found.push({ group, label, bestScore: groups[at + RankedGroup.BestScore] });
  }
  return found;
}

/** That of the rule which puts any two nodes side by side, at no cost. */
export function joinGroup(model: Model): number {
  return groupsOver(model, model.grammar.tables[JOIN_TABLE], [PIECE_LABEL, PIECE_LABEL])[0].group;
}

export function widestSpan(table: Table): number {
  return table.maxSpan || 2 ** 20;
}
