import { Lexicon } from "../../../constraints/lexicon.ts";
import type { CaseTable } from "../../../constraints/tables.ts";
import { readLines, splitTokens } from "../../../text/lines.ts";
import { leafMismatch, respellLeaves } from "../../../trees/match_leaves.ts";
import type { Tree } from "../../../trees/tree.ts";
import { scanTrees } from "../../treebanks.ts";
import { CaseCounter } from "./case_frequencies.ts";
import type { Analyser } from "./inflection.ts";
import { tagOf, wordOf } from "./phrase_members.ts";
import { type Relation, wordReadings } from "./relations.ts";
import { takesPart } from "./tags.ts";

export interface AgreementModel {
  /** Holds each word of the corpus under the tags that it has there, and nothing else. */
  lexicon: Lexicon;
  cases: CaseTable;
}

/** Learns the lexicon and the case frequencies from tokenised German text and its trees. */
export async function trainAgreement(
  { target, targetTrees }: { target: string; targetTrees: string },
  analyser: Analyser,
  relations: readonly Relation[],
): Promise<AgreementModel> {
  const sentences = await readLines(target);
  const lookUp = wordReadings(analyser, relations),
    counter = new CaseCounter(wordReadings(analyser));
  const lexicon = new Lexicon(), entered = new Set<unknown>();
  const enter = (node: Tree): void => {
    if (!takesPart(tagOf(node))) return node.children.forEach(enter);
    const readings = lookUp(wordOf(node), tagOf(node));
    if (!entered.has(readings)) {
      for (const reading of readings) {
        lexicon.add(wordOf(node), reading);
      }
    }
    entered.add(readings);
  };
  let sentence = 0;
  await scanTrees(targetTrees, (tree) => {
    // The lexicon must spell a word as the rules do. Extraction reports the trees that do not fit.
    const tokens = splitTokens(sentences[sentence++] ?? "");
    if (!tree || leafMismatch(tree, tokens)) return;
    respellLeaves(tree, tokens);
    enter(tree);
    counter.add(tree);
  }, { style: "tiger" });
  return { lexicon, cases: counter.table() };
}
