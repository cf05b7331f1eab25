import { resourceName } from "../../../model/constraints/model.ts";
import { writeAtomically } from "../../../text/files.ts";
import { writeLines } from "../../../text/line_files.ts";
import { readLines, splitTokens } from "../../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../../text/trees/match_leaves.ts";
import { isFiniteTag as isFiniteEnglishTag } from "../../english/clause.ts";
import { readTrees } from "../../treebanks.ts";
import { FINITE_VERBS_RESOURCE } from "./clause_model.ts";
import { finiteWords, markDroppedVerbs } from "./dropped_verbs.ts";
import { estimateVerbTable, type TableOptions, type TreePair } from "./estimate_table.ts";
import type { VerbLexicon } from "./lexicon.ts";
import { VERB_TABLE_RESOURCE } from "./table.ts";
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
