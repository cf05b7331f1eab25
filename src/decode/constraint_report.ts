/** What the constraint models make of a finished derivation, whether or not they guided the search. */
import { explainRule } from "../constraints/explain.ts";
import type { FeatureStructure } from "../constraints/feature_structure.ts";
import { grammarRules } from "../constraints/grammar_rules.ts";
import type { ClauseModel, DerivedNode } from "../constraints/language.ts";
import type { RuleSource } from "../constraints/model.ts";
import type { Verdict } from "../languages/german/verbs/verdict.ts";
import type { Model } from "../model/model.ts";
import { type Forest, NONE } from "../parse/forest.ts";
import type { OpenConstraintModel } from "../search/constraint_models.ts";
import type { Derivation } from "../search/derivation.ts";
import { wordOf } from "../text/vocabulary.ts";
import type { DerivationNode } from "./translation.ts";

export class ConstraintReport {
  readonly #rules: RuleSource;

  constructor(
    readonly model: Model,
    readonly models: OpenConstraintModel[],
    readonly clauseModel?: ClauseModel<Verdict>,
  ) {
    this.#rules = grammarRules(model.grammar);
  }

  /** Adds feature structures and failures to the nodes that describe derivations, and may be shared. */
  annotate(derivations: Derivation[], roots: DerivationNode[]): void {
    for (const { evaluator } of this.models) {
      const { model } = evaluator, rules = this.#rules;
      const known = new Map<DerivationNode, FeatureStructure[]>();
      const visit = (derivation: Derivation, node: DerivationNode): FeatureStructure[] =>
        known.get(node) ?? known.set(node, explain(derivation, node)).get(node)!;
      const explain = (
        { rule, children }: Derivation,
        node: DerivationNode,
      ): FeatureStructure[] => {
        // A copy rule and its literal are one node.
        const below = node.children.map((child, i) => visit(children[i], child));
        if (rule === NONE || !evaluator.constrains(rule)) return [new Map()];
        const { values, structures, failures } = explainRule(
          model,
          rules.annotation(rule),
          rules.target(rule),
          below,
        );
        const shown = structures.filter((text) => text !== "[]");
        if (shown.length > 0 || failures.length > 0) {
          (node.constraints ??= []).push({ model: model.table, structures: shown, failures });
        }
        return values;
      };
      derivations.forEach((derivation, i) => visit(derivation, roots[i]));
    }
  }

  /** The verbal complexes of the main clauses, if there is a verb model. It reads the lexicon. */
  mainComplexes(derivation: Derivation, forest: Forest): Verdict[] {
    const convert = ({ node, rule, children }: Derivation): DerivedNode => ({
      label: wordOf(this.model.grammar.labels, forest.labelOf(node)),
      annotation: rule === NONE ? "" : this.#rules.annotation(rule),
      target: rule === NONE ? [] : this.#rules.target(rule),
      children: children.map(convert),
    });
    return this.clauseModel?.judge(convert(derivation)) ?? [];
  }
}
