import { count } from "../../../maps.ts";
import { resourceName } from "../../../model/constraints/model.ts";
import { writeAtomically } from "../../../text/files.ts";
import { rewriteLines, writeLines } from "../../../text/line_files.ts";
import { readLines, splitTokens } from "../../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../../text/trees/match_leaves.ts";
import { isPreterminal, type Tree } from "../../../text/trees/tree.ts";
import { isFiniteTag as isFiniteEnglishTag, pennClauses } from "../../english/penn_clauses.ts";
import { verbLabels } from "../../english/verb_label.ts";
import { DROPPED_VERBS, SOURCE, TARGET, withFeature } from "../../rule_features.ts";
import { readTrees } from "../../treebanks.ts";
import { mainComplex } from "./check.ts";
import { FINITE_VERBS_RESOURCE } from "./clause_model.ts";
import { valueName } from "./complex_type.ts";
import type { VerbLexicon } from "./lexicon.ts";
import { MIN_LABEL_COUNT, VERB_TABLE_RESOURCE, VerbTable } from "./table.ts";
import { isFiniteTag } from "./tags.ts";

/** The number by which rules name the verb model's constraint sets. */
export const VERB_MODEL = 1;

export interface VerbTraining extends TableOptions {
  /** The tokenised German text that the rules are extracted from. */
  target: string;
  targetTrees: string;
  /** Without English trees there is no table, and so no h_vcm. */
  sourceTrees?: string;
  lexicon: VerbLexicon;
  /** The folder to write to. */
  out: string;
}

/**
 * The share of its occurrences from which a word counts as finite. Many German forms are infinitives
 * too, and a clause with one may well be whole.
 */
const FINITE_SHARE = { source: 0.5, target: 0.2 };

export interface TrainedVerbs {
  /** Each file's name in `out`, by its resource name. */
  files: Map<string, string>;
  /** Present if there are English trees. */
  markRules?(ruleTable: string): Promise<void>;
}

/** Writes the verb lexicon, the finite forms and the table. */
export async function trainVerbs(training: VerbTraining): Promise<TrainedVerbs> {
  const { lexicon, out, sourceTrees } = training;
  const sentences = await readLines(training.target);
  const targets = await readTrees(training.targetTrees, { style: "tiger" });
  const sources = sourceTrees && await readTrees(sourceTrees, { style: "penn" });
  targets.forEach((tree, i) => {
    // The lexicon must spell a verb as the rules do. Extraction reports the trees that do not fit.
    const tokens = splitTokens(sentences[i]);
    if (!tree || leafMismatch(tree, tokens)) return void (targets[i] = null);
    respellLeaves(tree, tokens);
    lexicon.addTree(tree);
  });
  await writeAtomically(`${out}/verbs.lexicon`, lexicon.entries().format());
  const target = finiteWords(targets, isFiniteTag, FINITE_SHARE.target);
  await writeLines(`${out}/${FINITE_VERBS_RESOURCE}`, target);
  const files = new Map([
    [resourceName(VERB_MODEL, "lexicon"), "verbs.lexicon"],
    [FINITE_VERBS_RESOURCE, FINITE_VERBS_RESOURCE],
  ]);
  if (!sources) return { files };
  const pairs = sources.map((source, i): TreePair => [source, targets[i]]);
  await writeAtomically(`${out}/verbs.table`, estimateVerbTable(pairs, lexicon, training).format());
  const source = finiteWords(sources, isFiniteEnglishTag, FINITE_SHARE.source);
  return {
    files: files.set(VERB_TABLE_RESOURCE, "verbs.table"),
    markRules: (ruleTable) => markDroppedVerbs(ruleTable, { source, target }),
  };
}

/** The words that `trees` tag as finite in at least that share of their occurrences. */
function finiteWords(
  trees: (Tree | null)[],
  isFiniteTag: (tag: string) => boolean,
  share: number,
): Set<string> {
  const balance = new Map<string, number>();
  const tally = (node: Tree): void => {
    if (!isPreterminal(node)) return node.children.forEach(tally);
    count(balance, node.children[0].label, Number(isFiniteTag(node.label)) - share);
  };
  for (const tree of trees) if (tree) tally(tree);
  return new Set(balance.keys().filter((word) => balance.get(word)! >= 0));
}

/**
 * Poor alignments give rules that translate a finite verb as a comma, a noun or nothing. No
 * constraint sees that where the clause is glued, so a sparse feature counts the verbs that a rule loses.
 */
async function markDroppedVerbs(
  ruleTable: string,
  finite: Record<"source" | "target", Set<string>>,
): Promise<void> {
  const countIn = (side: string, words: Set<string>): number =>
    splitTokens(side).filter((word) => words.has(word)).length;
  await rewriteLines(ruleTable, (line) => {
    const fields = line.split("|||"), wanted = countIn(fields[SOURCE], finite.source);
    const dropped = wanted && wanted - countIn(fields[TARGET], finite.target);
    return dropped > 0 ? withFeature(fields, DROPPED_VERBS, dropped).join("|||") : line;
  });
}

/** An English tree and the German tree of its translation. A failed parse is null. */
export type TreePair = readonly [source: Tree | null, target: Tree | null];

interface TableOptions {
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
