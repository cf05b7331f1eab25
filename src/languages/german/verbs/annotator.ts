import { formatConstraints } from "../../../constraints/constraint.ts";
import type { Tree } from "../../../trees/tree.ts";
import { annotateVerbs } from "./annotate.ts";
import { induceVerbConstraints } from "./induction.ts";

/** Takes a rule's left-hand side and target symbols as nodes; a composite label has none. */
type RuleAnnotator = (root: Tree | undefined, nodes: readonly (Tree | undefined)[]) => string;

/** For the rules of one tree: their verb constraints in taco's notation, or "" for none. */
export function verbConstraintsOf(tree: Tree): RuleAnnotator {
  const annotation = annotateVerbs(tree);
  return (root, nodes) => {
    if (!root || !nodes.every((node) => node !== undefined)) return "";
    return formatConstraints(induceVerbConstraints(annotation, root, nodes));
  };
}
