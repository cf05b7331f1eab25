import type { Constraint } from "../../../model/constraints/constraint.ts";
import { clashingFeatures } from "../../../model/constraints/explain.ts";
import { isSatisfiable, type Readings } from "../../../model/constraints/solve.ts";
import type { CaseTable } from "../../../model/constraints/tables.ts";
import { leaves, type Tree } from "../../../text/trees/tree.ts";
import { type InductionOptions, setConstraints } from "./induction.ts";
import { tagOf, wordOf } from "./phrase_members.ts";
import { RELATIONS, type WordReadings } from "./relations.ts";
import { type SelectorTargetSet, SelectorTargetSets } from "./selector_target_sets.ts";

/** The cases that Tiger's functions have by definition. */
const CASES_BY_DEFINITION: CaseTable = new Map(
  Object.entries({ SB: "nom", OA: "acc", DA: "dat", AG: "gen", OG: "gen" })
    .map(([label, value]) => [label, { distribution: [[value, 1]], count: 0 }]),
);

export interface AgreementFailure {
  words: string[];
  /** Counted from 1. */
  positions: number[];
  /** Such as GENDER. */
  features: string[];
}

export interface AgreementReport {
  /** The sets that could have failed: those with two words, or with a word and a demand. */
  checked: number;
  failures: AgreementFailure[];
}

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
    const positions = set.members.map((member) => words.indexOf(member.children[0]) + 1).sort((
      a,
      b,
    ) => a - b);
    report.failures.push({
      words: positions.map((position) => words[position - 1].label),
      positions,
      features: clashingFeatures(constraints, readings).map((path) => path.split(" ").at(-1)!),
    });
  }
  report.failures.sort((a, b) => a.positions[0] - b.positions[0]);
  return report;
}
