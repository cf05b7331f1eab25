import { formatConstraints } from "../../model/constraints/constraint.ts";
import type { Annotator, RuleAnnotator } from "../../model/constraints/language.ts";
import type { Tree } from "../../text/trees/tree.ts";
import { agreementInducer, type InductionOptions } from "./agreement/constraints.ts";
import { annotateVerbs, induceVerbConstraints } from "./verbs/annotate.ts";

export interface AnnotatorOptions {
  agreement?: InductionOptions;
  verbs: boolean;
}

/** Parts the sets of one rule, as in taco. */
export const SET_SEPARATOR = " : ";

/** Runs in the workers of rule extraction. Gives a rule's constraints in each model, by its number. */
export function createAnnotator({ agreement, verbs }: AnnotatorOptions): Annotator {
  return (tree) => {
    const agreementOf = agreement && agreementInducer(tree, agreement);
    const verbsOf = verbs ? verbConstraintsOf(tree) : undefined;
    return (root, nodes) => [
      agreementOf?.(root, nodes).map(formatConstraints).join(SET_SEPARATOR) ?? "",
      verbsOf?.(root, nodes) ?? "",
    ];
  };
}

/**
 * For the rules of one tree: their verb constraints in taco's notation, or "" for none. Each symbol
 * has a node, since `samt` is refused.
 */
export function verbConstraintsOf(tree: Tree): (...rule: Parameters<RuleAnnotator>) => string {
  const annotation = annotateVerbs(tree);
  return (root, nodes) =>
    formatConstraints(induceVerbConstraints(annotation, root!, nodes as Tree[]));
}
