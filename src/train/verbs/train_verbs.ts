import { resourceName } from "../../constraints/model.ts";
import type { VerbLexicon } from "../../languages/german/verbs/lexicon.ts";
import { VERB_TABLE_RESOURCE } from "../../languages/german/verbs/table.ts";
import { writeAtomically } from "../../text/files.ts";
import { InputError } from "../../text/input_error.ts";
import { readLines, splitTokens } from "../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../trees/match_leaves.ts";
import type { LabelStyle } from "../../trees/phrase_structure.ts";
import { readTrees } from "../../trees/read.ts";
import type { Tree } from "../../trees/tree.ts";
import { estimateVerbTable, type TableOptions, type TreePair } from "./estimate_table.ts";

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

async function treesFor(path: string, style: LabelStyle, count: number): Promise<(Tree | null)[]> {
  const trees = await readTrees(path, { style });
  if (trees.length === count) return trees;
  const cause = `has ${trees.length} trees, but the text has ${count} sentences`;
  throw new InputError(cause, { file: path });
}

/** Writes the verb lexicon and table, and returns each file's name in `out` by its resource name. */
export async function trainVerbs(training: VerbTraining): Promise<Map<string, string>> {
  const { lexicon, out, sourceTrees } = training;
  const sentences = await readLines(training.target);
  const targets = await treesFor(training.targetTrees, "tiger", sentences.length);
  const sources = sourceTrees && await treesFor(sourceTrees, "penn", sentences.length);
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
