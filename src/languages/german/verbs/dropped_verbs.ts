/**
 * Poor alignments give rules that translate a finite verb as a comma, a noun or nothing. No
 * constraint sees that where the clause is glued, so a sparse feature counts the verbs that a rule loses.
 */
import { count } from "../../../maps.ts";
import { rewriteLines } from "../../../text/line_files.ts";
import { splitTokens } from "../../../text/lines.ts";
import { isPreterminal, type Tree } from "../../../text/trees/tree.ts";
import { DROPPED_VERBS, SOURCE, TARGET, withFeature } from "../../rule_features.ts";

/** The words that `trees` tag as finite in at least that share of their occurrences. */
export function finiteWords(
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

/** Gives the feature to each rule with more finite verbs on its source side than on its target side. */
export async function markDroppedVerbs(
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
