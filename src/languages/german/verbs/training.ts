import { count } from "../../../maps.ts";
import { resourceName } from "../../../model/constraints/model.ts";
import { rewriteLines } from "../../../text/line_files.ts";
import { readLines, splitTokens } from "../../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../../text/trees/match_leaves.ts";
import { preterminals, type Tree } from "../../../text/trees/tree.ts";
import { isFiniteTag as isFiniteEnglishTag, pennClauses } from "../../english/penn_clauses.ts";
import { verbLabels } from "../../english/verb_label.ts";
import type { ConstraintTraining, Store } from "../../options.ts";
import { DROPPED_VERBS, SOURCE, TARGET, withFeature } from "../../rule_features.ts";
import { readTrees } from "../../treebanks.ts";
import { isFiniteTag } from "./annotate.ts";
import { mainComplex } from "./check.ts";
import { FINITE_VERBS_RESOURCE } from "./clause_model.ts";
import { openVerbLexicon, type VerbLexicon } from "./lexicon.ts";
import { VERB_TABLE_RESOURCE, VerbTable } from "./table.ts";
import { valueName } from "./verdict.ts";

/** The number by which rules name the verb model's constraint sets. */
const VERB_MODEL = 1;

/**
 * The share of its occurrences from which a word counts as finite. Many German forms are infinitives
 * too, and a clause with one may well be whole.
 */
const FINITE_SHARE = { source: 0.5, target: 0.2 };

/**
 * Writes the verb lexicon and the finite forms. With English trees it also writes the table, and
 * returns what marks the rules that drop verbs.
 */
export async function trainVerbs(
  training: ConstraintTraining,
  store: Store,
): Promise<((ruleTable: string) => Promise<void>) | undefined> {
  const { sourceTrees } = training, lexicon = await openVerbLexicon(training.analyses, training);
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
  await store("verbs.lexicon", lexicon.entries().format(), resourceName(VERB_MODEL, "lexicon"));
  const target = finiteWords(targets, isFiniteTag, FINITE_SHARE.target);
  await store(FINITE_VERBS_RESOURCE, [...target].map((word) => `${word}\n`).join(""));
  if (!sources) return undefined;
  const pairs = sources.map((source, i): TreePair => [source, targets[i]]);
  await store(VERB_TABLE_RESOURCE, estimateVerbTable(pairs, lexicon).format());
  const source = finiteWords(sources, isFiniteEnglishTag, FINITE_SHARE.source);
  return (ruleTable) => markDroppedVerbs(ruleTable, source, target);
}

/** The words that `trees` tag as finite in at least that share of their occurrences. */
function finiteWords(
  trees: (Tree | null)[],
  isFiniteTag: (tag: string) => boolean,
  share: number,
): Set<string> {
  const balance = new Map<string, number>();
  for (const { label, children } of trees.values().flatMap((t) => t ? preterminals(t) : [])) {
    count(balance, children[0].label, Number(isFiniteTag(label)) - share);
  }
  return new Set(balance.keys().filter((word) => balance.get(word)! >= 0));
}

/**
 * Poor alignments give rules that translate a finite verb as a comma, a noun or nothing. No
 * constraint sees that where the clause is glued, so a sparse feature counts the verbs that a rule loses.
 */
async function markDroppedVerbs(ruleTable: string, source: Set<string>, target: Set<string>) {
  const countIn = (side: string, words: Set<string>): number =>
    splitTokens(side).filter((word) => words.has(word)).length;
  await rewriteLines(ruleTable, (line) => {
    const fields = line.split("|||"), wanted = countIn(fields[SOURCE], source);
    const dropped = wanted && wanted - countIn(fields[TARGET], target);
    return dropped > 0 ? withFeature(fields, DROPPED_VERBS, dropped).join("|||") : line;
  });
}

/** An English tree and the German tree of its translation. A failed parse is null. */
export type TreePair = readonly [source: Tree | null, target: Tree | null];

/**
 * Counts main clauses, which are taken to translate each other if both are declarative. `backOff`
 * counts the coarser labels as well.
 */
export function estimateVerbTable(
  pairs: Iterable<TreePair>,
  lexicon: VerbLexicon,
  { backOff = true }: { backOff?: boolean } = {},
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
  table.prune();
  return table;
}
