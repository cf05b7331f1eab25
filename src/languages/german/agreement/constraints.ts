/** The constraints of selector-target sets: those of a rule, and the check of a whole tree. */
import type { Constraint } from "../../../model/constraints/constraint.ts";
import { clashingFeatures } from "../../../model/constraints/explain.ts";
import { UNLABELLED } from "../../../model/constraints/language.ts";
import { isSatisfiable, type Readings } from "../../../model/constraints/solve.ts";
import type { CaseTable } from "../../../model/constraints/tables.ts";
import { isPreterminal, isWord, leaves, type Tree } from "../../../text/trees/tree.ts";
import { type AgreementReport, clashAt } from "../../agreement.ts";
import { CASE_PATH, DECLENSION_PATH, NUMBER_PATH, PERSON_PATH } from "./inflection.ts";
import { tagOf, wordOf } from "./phrase_members.ts";
import { type Relation, RELATIONS, type WordReadings } from "./relations.ts";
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
interface Participant {
  index: number;
  tag?: string;
}

/** The constraints that tie a set's symbols together (thesis, section 7.5.2). */
function setConstraints(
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
 * target symbols stand for. A symbol that stands for no single node is left free. An unlabelled one
 * stands for a member of a set, so its rule builds no phrase and demands nothing.
 */
export function agreementInducer(
  tree: Tree,
  options: InductionOptions,
): (root: Tree | undefined, symbols: readonly (Tree | undefined)[]) => Constraint[][] {
  const sets = new SelectorTargetSets(tree), members = new Map<Tree, Tree | undefined>();
  const inTree = (node: Tree | undefined): Tree | undefined => {
    if (node?.label !== UNLABELLED) return node;
    if (!members.has(node)) members.set(node, sets.memberAmong(node.children));
    return members.get(node);
  };
  return (lhs, target) => {
    const root = inTree(lhs), symbols = target.map(inTree);
    const participants = new Map<SelectorTargetSet, Participant[]>();
    [root, ...symbols].forEach((node, index) => {
      const set = node && sets.byNode.get(node);
      if (!set || index === 0 && !passesOn(node, set)) return;
      const tag = isWord(node) ? categoryOf(sets.parents.get(node)!.label) : undefined;
      participants.set(set, [...participants.get(set) ?? [], { index, tag }]);
    });
    const isBuilt = (node: Tree | undefined): boolean =>
      node !== undefined && !symbols.includes(node) &&
      (node === root || isBuilt(sets.parents.get(node)));
    return [...participants]
      .map(([set, own]) =>
        setConstraints(own, set.demands.filter(({ node }) => isBuilt(node)), options)
      )
      .filter((constraints) => constraints.length > 0);
  };
}

/** The cases that Tiger's functions have by definition. */
const CASES_BY_DEFINITION: CaseTable = new Map(
  Object.entries({ SB: "nom", OA: "acc", DA: "dat", AG: "gen", OG: "gen" })
    .map(([label, value]) => [label, { distribution: [[value, 1]], count: 0 }]),
);

/** A set's constraints as if one rule held all of its words. */
export function wholeSet(
  set: SelectorTargetSet,
  lookUp: WordReadings,
  options: InductionOptions,
): [Constraint[], Readings] {
  const participants = set.members.map((member, i) => ({ index: i + 1, tag: tagOf(member) }));
  const readings = set.members.map((member) => lookUp(wordOf(member), tagOf(member)));
  const constraints = participants.length > 0
    ? setConstraints(participants, set.demands, options)
    : [];
  return [constraints, (index) => readings[index - 1]];
}

/** Finds the selector-target sets of a tree whose words no readings make agree. */
export function checkAgreement(
  tree: Tree,
  lookUp: WordReadings,
  options: InductionOptions = { relations: RELATIONS, cases: CASES_BY_DEFINITION },
): AgreementReport {
  const words = leaves(tree);
  const report: AgreementReport = { checked: 0, failures: [] };
  for (const set of new SelectorTargetSets(tree).sets) {
    const [constraints, readings] = wholeSet(set, lookUp, options);
    if (constraints.length === 0) continue;
    report.checked++;
    if (isSatisfiable(constraints, readings)) continue;
    const places = set.members.map((member) => words.indexOf(member.children[0]));
    const features = clashingFeatures(constraints, readings).map((path) => path.split(" ").at(-1)!);
    report.failures.push(clashAt(places, words.map(({ label }) => label), features));
  }
  report.failures.sort((a, b) => a.positions[0] - b.positions[0]);
  return report;
}
