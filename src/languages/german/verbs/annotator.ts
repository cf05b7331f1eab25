import { formatConstraints } from "../../../model/constraints/constraint.ts";
import type { Tree } from "../../../text/trees/tree.ts";
import { annotateVerbs } from "./annotate.ts";
import { induceVerbConstraints } from "./induction.ts";

/**
 * Takes a rule's left-hand side and target symbols as nodes. Each has one, since `samt` is refused.
 */
type RuleAnnotator = (root: Tree | undefined, nodes: readonly (Tree | undefined)[]) => string;

/** For the rules of one tree: their verb constraints in taco's notation, or "" for none. */
export function verbConstraintsOf(tree: Tree): RuleAnnotator {
  const annotation = annotateVerbs(tree);
  return (root, nodes) =>
    formatConstraints(induceVerbConstraints(annotation, root!, nodes as Tree[]));
}
