/**
 * The index of scope-3 parsing. A path spells a rule's pattern, which is its source side with every
 * label replaced by SLOT; then PATTERN_END; then its labels. A leaf's value is the grammar's trie node.
 */
import { FIRST_PARSED_TABLE, type Grammar } from "../../model/grammar/grammar.ts";
import { labelSymbol, LITERAL_LABEL, PIECE_LABEL } from "../../model/grammar/symbols.ts";
import { firstValue, pathTo, type Trie, TrieBuilder, TrieNode } from "../../model/grammar/trie.ts";

/** No parsed rule has the reserved labels, so their symbols are free. */
export const SLOT = labelSymbol(LITERAL_LABEL), PATTERN_END = labelSymbol(PIECE_LABEL);

export interface Patterns {
  trie: Trie;
  /** One for each parsed table. */
  roots: number[];
}

export function indexPatterns({ trie, tables }: Grammar): Patterns {
  const builder = new TrieBuilder();
  const roots = new Map(tables.slice(FIRST_PARSED_TABLE).map((t) => [t.root, builder.addRoot()]));
  const leaves: number[] = [], sources: number[] = [];
  for (let source = 1; source < trie.nodes.length / TrieNode.Size - 1; source++) {
    if (firstValue(trie.nodes, source) === firstValue(trie.nodes, source + 1)) continue;
    const { root, symbols } = pathTo(trie, source);
    let node = roots.get(root);
    // The chart applies unary rules itself.
    if (node === undefined || (symbols.length === 1 && symbols[0] < 0)) continue;
    for (const symbol of symbols) node = builder.child(node, symbol < 0 ? SLOT : symbol);
    node = builder.child(node, PATTERN_END);
    for (const symbol of symbols) if (symbol < 0) node = builder.child(node, symbol);
    leaves.push(node);
    sources.push(source);
  }
  const values = new Int32Array(builder.size + 1);
  leaves.forEach((leaf, i) => values[leaf] = sources[i]);
  return { trie: builder.finish(values), roots: [...roots.values()] };
}
