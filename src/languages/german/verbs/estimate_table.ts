import type { Tree } from "../../../text/trees/tree.ts";
import { pennClauses } from "../../english/penn_clauses.ts";
import { verbLabels } from "../../english/verb_label.ts";
import { mainComplex } from "./check.ts";
import { valueName } from "./complex_type.ts";
import type { VerbLexicon } from "./lexicon.ts";
import { MIN_LABEL_COUNT, VerbTable } from "./table.ts";

/** An English tree and the German tree of its translation. A failed parse is null. */
export type TreePair = readonly [source: Tree | null, target: Tree | null];

export interface TableOptions {
  /** Rarer labels are left out. 10 by default. */
  minCount?: number;
  /** Whether to count the coarser labels as well. True by default. */
  backOff?: boolean;
}

/** Counts main clauses, which are taken to translate each other if both are declarative. */
export function estimateVerbTable(
  pairs: Iterable<TreePair>,
  lexicon: VerbLexicon,
  { minCount = MIN_LABEL_COUNT, backOff = true }: TableOptions = {},
): VerbTable {
  const table = new VerbTable();
  for (const [source, target] of pairs) {
    const clause = source && pennClauses(source).main;
    if (!clause || !target) continue;
    const { verdict, declarative } = mainComplex(target, lexicon);
    if (!declarative || verdict.outcome !== "complete") continue;
    const labels = verbLabels(clause.verbs).slice(0, backOff ? undefined : 1);
    for (const label of labels) table.add(label, valueName(verdict.type));
  }
  return table.trusted(minCount);
}
