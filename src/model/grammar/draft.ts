/** The rule store while it is built, in whole integers. Model format 1 stores it so. */
import { type NumberArray, release, sharedArray } from "../../arrays.ts";
import { pack } from "../../packed.ts";
import type { Grammar, Table } from "./grammar.ts";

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

type Loose = "groups" | "groupedRules" | "rules" | "targetSymbols" | "targetStarts";

/** `groups` and `rules` are records, with one more that ends the last one's range. */
export interface GrammarDraft
  extends
    Omit<Grammar, Loose | "tables" | "dense" | "denseStep" | "sparse">,
    Record<Loose, Int32Array> {
  tables: Omit<Table, "firstDense">[];
  /** For each rule its dense values, then pairs of feature and value. */
  values: Float32Array;
}

/** The draft is spent. */
export function packGrammar(draft: GrammarDraft): Grammar {
  const { groups, groupedRules, rules, values: _, targetSymbols, targetStarts, ...rest } = draft;
  const spend = <Result>(array: NumberArray, result: Result): Result => {
    release(array);
    return result;
  };
  return {
    ...rest,
    ...spend(draft.values, separateValues(draft)),
    rules: spend(rules, {
      target: pack(rules, Rule.Target, Rule.Size),
      alignment: pack(rules, Rule.Alignment, Rule.Size),
      annotation: pack(rules, Rule.Annotation, Rule.Size),
      firstSparse: pack(rules, Rule.FirstValue, Rule.Size),
    }),
    groups: spend(groups, {
      label: pack(groups, Group.Label, Group.Size),
      rank: pack(groups, Group.Rank, Group.Size),
      trieNode: pack(groups, Group.TrieNode, Group.Size),
      firstRule: pack(groups, Group.FirstRule, Group.Size),
    }),
    groupedRules: spend(groupedRules, pack(groupedRules)),
    targetSymbols: spend(targetSymbols, pack(targetSymbols)),
    targetStarts: spend(targetStarts, pack(targetStarts)),
  };
}

/** Leaves in each rule's `FirstValue` where its sparse values start. */
function separateValues(
  draft: GrammarDraft,
): Pick<Grammar, "tables" | "dense" | "denseStep" | "sparse"> {
  const { rules, values } = draft, count = rules.length / Rule.Size - 1;
  const endOf = (table: number): number => draft.tables[table + 1]?.firstRule ?? count;
  let size = 0;
  const tables = draft.tables.map((table, at) => {
    const firstDense = size;
    size += (endOf(at) - table.firstRule) * table.denseCount;
    return { ...table, firstDense };
  });
  const dense = sharedArray<Float32Array>(Float32Array, size);
  const sparse = sharedArray<Float32Array>(Float32Array, values.length - size);
  let from = 0, toDense = 0, toSparse = 0;
  tables.forEach(({ firstRule, denseCount }, table) => {
    for (let rule = firstRule, endRule = endOf(table); rule < endRule; rule++) {
      rules[rule * Rule.Size + Rule.FirstValue] = toSparse;
      for (let i = 0; i < denseCount; i++) dense[toDense++] = values[from++];
      while (from < rules[(rule + 1) * Rule.Size + Rule.FirstValue]) {
        sparse[toSparse++] = values[from++];
      }
    }
  });
  rules[count * Rule.Size + Rule.FirstValue] = toSparse;
  return { tables, dense, denseStep: 1, sparse };
}

/**
 * Fine enough to change no choice that matters, and wide enough for the floor of a log probability.
 */
const QUANTUM = 1 / 256;

/** Halves the dense values, which must be logarithms as a Moses table gives them. */
export function quantise(grammar: Grammar): Grammar {
  const { dense: exact, denseStep } = grammar,
    dense = sharedArray<Int16Array>(Int16Array, exact.length);
  for (let i = 0; i < dense.length; i++) dense[i] = Math.round(exact[i] * denseStep / QUANTUM);
  return { ...grammar, dense, denseStep: QUANTUM };
}
