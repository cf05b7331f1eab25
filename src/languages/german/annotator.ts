import { formatConstraints } from "../../model/constraints/constraint.ts";
import type { Annotator } from "../../model/constraints/language.ts";
import { agreementInducer, type InductionOptions } from "./agreement/induction.ts";
import { verbConstraintsOf } from "./verbs/annotator.ts";

export interface AnnotatorOptions {
  agreement?: InductionOptions;
  verbs: boolean;
}

/** Parts the sets of one rule, as in taco. */
export const SET_SEPARATOR = " : ";

/** Runs in the workers of rule extraction. Gives a rule's constraints in each model, by its number. */
export function createAnnotator(
  { agreement, verbs }: AnnotatorOptions,
): Annotator {
  return (tree) => {
    const agreementOf = agreement && agreementInducer(tree, agreement);
    const verbsOf = verbs ? verbConstraintsOf(tree) : undefined;
    return (root, nodes) => [
      agreementOf?.(root, nodes).map(formatConstraints).join(SET_SEPARATOR) ?? "",
      verbsOf?.(root, nodes) ?? "",
    ];
  };
}
