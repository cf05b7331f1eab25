import { resourceName } from "../../../constraints/model.ts";
import { writeAtomically } from "../../../text/files.ts";
import { readLines, splitTokens } from "../../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../../trees/match_leaves.ts";
import { readTrees } from "../../treebanks.ts";
import { estimateVerbTable, type TableOptions, type TreePair } from "./estimate_table.ts";
import type { VerbLexicon } from "./lexicon.ts";
import { VERB_TABLE_RESOURCE } from "./table.ts";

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

/** Writes the verb lexicon and table, and returns each file's name in `out` by its resource name. */
export async function trainVerbs(training: VerbTraining): Promise<Map<string, string>> {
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
  const files = new Map([[resourceName(VERB_MODEL, "lexicon"), "verbs.lexicon"]]);
  if (!sources) return files;
  const pairs = sources.map((source, i): TreePair => [source, targets[i]]);
  await writeAtomically(`${out}/verbs.table`, estimateVerbTable(pairs, lexicon, training).format());
  return files.set(VERB_TABLE_RESOURCE, "verbs.table");
}
