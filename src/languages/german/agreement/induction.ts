import type { Constraint } from "../../../model/constraints/constraint.ts";
import type { CaseTable } from "../../../model/constraints/tables.ts";
import { isPreterminal, isWord, type Tree } from "../../../text/trees/tree.ts";
import { CASE_PATH, DECLENSION_PATH, NUMBER_PATH, PERSON_PATH } from "./inflection.ts";
import type { Relation } from "./relations.ts";
import {
  type Demand,
  isSubject,
  type SelectorTargetSet,
  SelectorTargetSets,
} from "./selector_target_sets.ts";
import { categoryOf, functionOf } from "./tags.ts";

export interface InductionOptions {
  relations: readonly Relation[];
  /** The cases that each function allows: one for an absolute constraint, else with their odds. */
  cases: CaseTable;
}

/** Field 9: a subject passes on only what its verb can ask about, so more hypotheses recombine. */
export const SELECTION_TABLE = "0 ||| assign\n1 ||| [INFL:[AGR:[NUMBER;PERSON]]]\n";

export function selectionFor(label: string): number {
  return isSubject(label) ? 1 : 0;
}

function demanded(
  { kind, node }: Demand,
  index: number,
  { relations, cases }: InductionOptions,
): Constraint[] {
  const absolute = (relation: Relation, path: string[], value: string): Constraint[] =>
    relations.includes(relation) ? [{ kind: "absolute", term: { index, path }, value }] : [];
  if (kind === "strong") return absolute("declension", DECLENSION_PATH, "strong");
  if (kind === "plural") {
    // The first person plural has the forms of the third.
    return [
      ...absolute("subject-verb", NUMBER_PATH, "pl"),
      ...absolute("subject-verb", PERSON_PATH, "3"),
    ];
  }
  const distribution = cases.get(functionOf(node.label))?.distribution;
  if (!distribution || !relations.includes("np-case")) return [];
  if (distribution.length === 1) return absolute("np-case", CASE_PATH, distribution[0][0]);
  return [{ kind: "probabilistic", term: { index, path: CASE_PATH }, distribution }];
}

/** A symbol of a rule that belongs to a set. A word has its tag. */
export interface Participant {
  index: number;
  tag?: string;
}

/** The constraints that tie a set's symbols together (thesis, section 7.5.2). */
export function setConstraints(
  participants: Participant[],
  demands: Demand[],
  options: InductionOptions,
): Constraint[] {
  const [first, ...others] = participants.map(({ index }) => ({ index, path: ["INFL"] }));
  const constraints = [
    ...others.map((other): Constraint => ({ kind: "relative", term: first, other })),
    ...demands.flatMap((demand) => demanded(demand, first.index, options)),
  ];
  if (constraints.length === 0) return [];
  const categories = participants.flatMap(({ index, tag }): Constraint[] =>
    tag ? [{ kind: "absolute", term: { index, path: ["CAT"] }, value: tag }] : []
  );
  return [...categories, ...constraints];
}

/** Whether another rule could use the inflection of a rule's root. Its label has to tell. */
function passesOn(root: Tree, set: SelectorTargetSet): boolean {
  if (root !== set.top || isPreterminal(root)) return true;
  return /^C?NP-(SB|EP|NK|CJ|HD)$/.test(root.label);
}

/**
 * Gives the constraint sets of a rule from the nodes of `tree` that its left-hand side and its
 * target symbols stand for. A symbol that stands for no single node is left free.
 */
export function agreementInducer(
  tree: Tree,
  options: InductionOptions,
): (root: Tree | undefined, symbols: readonly (Tree | undefined)[]) => Constraint[][] {
  const sets = new SelectorTargetSets(tree);
  return (root, symbols) => {
    const participants = new Map<SelectorTargetSet, Participant[]>();
    [root, ...symbols].forEach((node, index) => {
      const set = node && sets.setOf(node);
      if (!set || index === 0 && !passesOn(node, set)) return;
      const tag = isWord(node) ? categoryOf(sets.parentOf(node)!.label) : undefined;
      participants.set(set, [...participants.get(set) ?? [], { index, tag }]);
    });
    const isBuilt = (node: Tree | undefined): boolean =>
      node !== undefined && !symbols.includes(node) &&
      (node === root || isBuilt(sets.parentOf(node)));
    return [...participants]
      .map(([set, own]) =>
        setConstraints(own, set.demands.filter(({ node }) => isBuilt(node)), options)
      )
      .filter((constraints) => constraints.length > 0);
  };
}
