/** What the constraint models make of a finished derivation, whether or not they guided the search. */
import { openClauseModel, type Verdict } from "../../languages/mod.ts";
import { cached } from "../../maps.ts";
import { checkAdjacency, CLOSED, type Ends } from "../../model/constraints/adjacency.ts";
import { explainRule } from "../../model/constraints/explain.ts";
import type { FeatureStructure } from "../../model/constraints/feature_structure.ts";
import type { ClauseModel, DerivedNode } from "../../model/constraints/language.ts";
import { grammarRules, type RuleSource, type TargetSymbol } from "../../model/constraints/model.ts";
import { NO_PROGRAM } from "../../model/constraints/program.ts";
import { isVerbModel } from "../../model/constraints/settings.ts";
import type { Derivation, DerivationNode } from "../../model/derivation.ts";
import type { Model } from "../../model/model.ts";
import type { OpenConstraintModel } from "../../search/constraint_scorer.ts";
import { NONE } from "../../search/layout.ts";
import type { Forest } from "../../search/parse/forest.ts";
import { partsOfOffer } from "../../search/parse/offers.ts";
import { wordOf } from "../../text/vocabulary.ts";

/** What a node passes on to the rule above it. */
interface Explained {
  values: FeatureStructure[];
  /** By target block. */
  ends: Ends[];
}

export class ConstraintReport {
  /** Present if one of the models is for verbs. */
  readonly clauseModel?: ClauseModel<Verdict>;
  readonly #rules: RuleSource;

  constructor(readonly model: Model, readonly models: OpenConstraintModel[]) {
    const verbs = models.find(({ features }) => isVerbModel(features));
    this.clauseModel = verbs && openClauseModel(verbs.general.unification, verbs.features);
    this.#rules = grammarRules(model.grammar);
  }

  /** Adds feature structures and failures to the nodes that describe derivations, and may be shared. */
  annotate(derivations: Derivation[], roots: DerivationNode[], forest: Forest): void {
    for (const open of this.models) {
      const { unification: { model }, adjacency, evaluator } = open.general;
      const known = new Map<DerivationNode, Explained>();
      const check = (target: readonly TargetSymbol[], children: Ends[][], gap?: number) =>
        adjacency ? checkAdjacency(target, children, adjacency, gap) : { ends: [], clashes: [] };
      // A copy rule and its literal are one node.
      const visit = (derivation: Derivation, node: DerivationNode): Explained => {
        if (derivation.rule !== NONE) return cached(known, node, () => explain(derivation, node));
        const { words, head } = open.standInsOf(forest.literals.get(derivation.node)!);
        const values = head === undefined ? [new Map()] : [...model.lexicon.readings(head)];
        return { values, ends: check(words, []).ends };
      };
      const explain = (derivation: Derivation, node: DerivationNode): Explained => {
        const { rule } = derivation, parts = partsOfOffer(derivation, forest, this.model.grammar);
        const hasGaps = Boolean(parts?.children.length),
          { children } = hasGaps ? parts! : derivation;
        const below = children.map((child, i) => visit(child, node.children[i]));
        if (hasGaps || evaluator.programOf(rule) === NO_PROGRAM) {
          return { values: [new Map()], ends: [CLOSED] };
        }
        if (parts) return below[0];
        const target = this.#rules.target(rule);
        const { ends, clashes } = check(
          target,
          below.map(({ ends }) => ends),
          this.#rules.gap?.(rule),
        );
        const { values, structures, failures } = explainRule(
          model,
          this.#rules.annotation(rule),
          target,
          below.map(({ values }) => values),
          clashes,
        );
        const shown = structures.filter((text) => text !== "[]");
        if (shown.length > 0 || failures.length > 0) {
          (node.constraints ??= []).push({ model: model.table, structures: shown, failures });
        }
        return { values, ends };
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
    return this.clauseModel?.mainComplexes(convert(derivation)) ?? [];
  }
}
