import {
  type FeatureStructure,
  nest,
  valueAt,
} from "../../../model/constraints/feature_structure.ts";
import { unify } from "../../../model/constraints/unification.ts";
import {
  isPreterminal,
  isWord,
  leaves,
  preterminals,
  type Tree,
} from "../../../text/trees/tree.ts";
import {
  annotateVerbs,
  isCoordination,
  isFiniteClause,
  isFiniteTag,
  isMainClauseLabel,
  isNonFiniteTag,
  type VerbalComplex,
} from "./annotate.ts";
import type { VerbLexicon } from "./lexicon.ts";
import { EMPTY, type Verdict, verdictOn } from "./verdict.ts";

/** The verbs of one clause and what they add up to. */
export interface ClauseReport {
  words: string[];
  /** Where the words stand in the sentence, counted from 0. */
  positions: number[];
  hasFiniteVerb: boolean;
  verdict: Verdict;
}

function verdictOnVerbs(verbs: Tree[], lexicon: VerbLexicon): Verdict {
  let values: FeatureStructure[] = [new Map()];
  for (const { label, children: [word] } of verbs) {
    const own = lexicon.readings(word.label, label).map((r) => nest(["VC"], valueAt(r, ["VC"])!));
    values = values.flatMap((value) => own.flatMap((other) => unify(value, other) ?? []));
  }
  return verdictOn(values);
}

/** The top clause of a sentence, or the first of several that are coordinated. */
function mainClause(node: Tree): Tree | undefined {
  if (isWord(node) || isPreterminal(node)) return undefined;
  if (isMainClauseLabel(node.label) && !isCoordination(node.label)) return node;
  if (!isMainClauseLabel(node.label) && !/^(TOP|V?ROOT|)$/.test(node.label)) return undefined;
  return node.children.map(mainClause).find((clause) => clause !== undefined);
}

/** The verbs of a main clause that lacks its finite verb, as "die Eltern 1600 Kronen bezahlt". */
function strandedVerbs(root: Tree, complexOf: Map<Tree, VerbalComplex>): Tree[] {
  const clause = mainClause(root);
  if (!clause || clause.children.some(({ label }) => /^V.(FIN|IMP)/.test(label))) return [];
  return clause.children
    .filter(({ label }) => isNonFiniteTag(label) || /^C?VP(-OC|-PD)?$/.test(label))
    .flatMap((child) => complexOf.get(child)?.verbs ?? []);
}

/**
 * Judges each clause with a finite verb, and a main clause that has only non-finite ones. Other
 * non-finite complexes need not be complete, and are reported only if they are inconsistent.
 */
export function checkVerbs(root: Tree, lexicon: VerbLexicon): ClauseReport[] {
  const { complexes, complexOf } = annotateVerbs(root);
  const words = leaves(root);
  const report = (verbs: Tree[]): ClauseReport => ({
    words: verbs.map(({ children }) => children[0].label),
    positions: verbs.map(({ children }) => words.indexOf(children[0])),
    hasFiniteVerb: verbs.some(({ label }) => isFiniteTag(label)),
    verdict: verdictOnVerbs(verbs, lexicon),
  });
  const stranded = strandedVerbs(root, complexOf);
  const reports = complexes
    .filter(({ clause, verbs }) => clause || (verbs.length > 1 && !stranded.includes(verbs[0])))
    .map(({ verbs }) => report(verbs))
    .filter(({ hasFiniteVerb, verdict }) => hasFiniteVerb || verdict.outcome === "inconsistent");
  return stranded.length > 0 ? [report(stranded), ...reports] : reports;
}

/** One line for a reader, or nothing if the clause is sound. */
export function describeProblem({ words, verdict }: ClauseReport): string | undefined {
  const complex = `verbal complex "${words.join(" ... ")}"`;
  if (verdict.outcome === "inconsistent") return `inconsistent ${complex}`;
  if (verdict.outcome !== "incomplete") return undefined;
  return `incomplete ${complex}: lacks ${verdict.missing.join(", ")}`;
}

export interface MainComplex {
  verdict: Verdict;
  /** Whether the sentence is a statement whose main clause has a finite verb. */
  declarative: boolean;
  /** Whether, besides, that is its only finite verb. */
  simple: boolean;
}

/** The complex of a sentence's main clause. */
export function mainComplex(root: Tree, lexicon: VerbLexicon): MainComplex {
  const clause = mainClause(root);
  const { complexOf } = annotateVerbs(root);
  const isFinite = clause !== undefined && isFiniteClause(clause);
  const verbs = isFinite ? complexOf.get(clause)!.verbs : strandedVerbs(root, complexOf);
  const declarative = isFinite && !leaves(root).slice(-2).some(({ label }) => label === "?");
  const verdict = verbs.length > 0 ? verdictOnVerbs(verbs, lexicon) : EMPTY;
  const finite = preterminals(root).filter(({ label }) => isFiniteTag(label));
  return { verdict, declarative, simple: declarative && finite.length === 1 };
}
