/** What the constraint models make of a finished derivation, whether or not they guided the search. */
import { explainRule } from "../constraints/explain.ts";
import type { FeatureStructure } from "../constraints/feature_structure.ts";
import { grammarRules } from "../constraints/grammar_rules.ts";
import type { RuleSource } from "../constraints/model.ts";
import { UNCONSTRAINED } from "../constraints/value_sets.ts";
import { Rule } from "../grammar/grammar.ts";
import {
  type DerivedNode,
  mainComplexOfDerivation,
  marksClause,
} from "../languages/german/verbs/derivation.ts";
import { isAboveClauses, isMainClauseLabel } from "../languages/german/verbs/tags.ts";
import type { Verdict } from "../languages/german/verbs/verdict.ts";
import type { Model } from "../model/model.ts";
import { type Forest, NONE } from "../parse/forest.ts";
import type { OpenConstraintModel } from "../search/constraint_models.ts";
import type { Derivation } from "../search/derivation.ts";
import { wordOf } from "../text/vocabulary.ts";
import type { DerivationNode } from "./translation.ts";

/** The state of a derivation that has a failure among its verbs. */
const FAILED = -1;

export class ConstraintReport {
  readonly #rules: RuleSource;
  readonly #verbModel?: OpenConstraintModel;
  /** By annotation, whether a rule builds a clause. */
  readonly #buildsClause = new Map<number, boolean>();

  constructor(readonly model: Model, readonly models: OpenConstraintModel[]) {
    this.#rules = grammarRules(model.grammar);
    this.#verbModel = models.find(({ verbs }) => verbs);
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

  /** The verbal complex of the main clause, if there is a verb model. It reads the lexicon. */
  mainComplex(derivation: Derivation, forest: Forest): Verdict | undefined {
    const convert = ({ node, rule, children }: Derivation): DerivedNode => ({
      label: this.#labelOf(node, forest),
      annotation: rule === NONE ? "" : this.#rules.annotation(rule),
      target: rule === NONE ? [] : this.#rules.target(rule),
      children: children.map(convert),
    });
    const model = this.#verbModel?.evaluator.model;
    return model && mainComplexOfDerivation(convert(derivation), model);
  }

  /** Whether there is a main clause with a complete complex, from memoised states alone. */
  hasMainComplex(derivation: Derivation, forest: Forest): boolean {
    const { node, rule, children } = derivation, label = this.#labelOf(node, forest);
    if (isMainClauseLabel(label)) {
      const state = this.#verbState(derivation);
      return state !== FAILED && !this.#verbModel!.verbs!.missingVerb(state);
    }
    if (!isAboveClauses(label) || rule === NONE) return false;
    if (children.some((child) => this.hasMainComplex(child, forest))) return true;
    if (!this.#holdsClause(rule) || this.#verbState(derivation) === FAILED) return false;
    // A child that says nothing, such as an unknown word, passes the check without being a verb.
    const members = children.filter((_, i) => this.#verbModel!.evaluator.constrainsChild(rule, i));
    return members.length === 0 ||
      members.some((child) => this.#verbState(child) !== UNCONSTRAINED);
  }

  #labelOf(node: number, forest: Forest): string {
    return wordOf(this.model.grammar.labels, forest.labelOf(node));
  }

  #verbState({ rule, children }: Derivation): number {
    const { evaluator } = this.#verbModel!;
    if (rule === NONE || !evaluator.constrains(rule)) return UNCONSTRAINED;
    const states = children.map((child, i) =>
      evaluator.constrainsChild(rule, i) ? this.#verbState(child) : UNCONSTRAINED
    );
    if (states.includes(FAILED)) return FAILED;
    const { state, failures } = evaluator.evaluate(rule, states);
    return failures > 0 ? FAILED : state;
  }

  #holdsClause(rule: number): boolean {
    const { evaluator } = this.#verbModel!;
    if (!evaluator.constrains(rule)) return false;
    const id = this.model.grammar.rules[rule * Rule.Size + Rule.Annotation];
    if (!this.#buildsClause.has(id)) {
      const { constraints } = evaluator.model.constraintsOf(this.#rules.annotation(rule));
      this.#buildsClause.set(id, constraints.some(marksClause));
    }
    return this.#buildsClause.get(id)!;
  }
}
