import type { Constraint, Term } from "../../../model/constraints/constraint.ts";
import { isPreterminal, isWord, type Tree } from "../../../text/trees/tree.ts";

// The STTS tags and Tiger labels that verbal complexes are made of.

export const isFiniteTag = (tag: string): boolean => /^V[AMV]FIN(-|$)/.test(tag);
export const isInfinitiveTag = (tag: string): boolean => /^V[AMV]INF(-|$)/.test(tag);
export const isParticipleTag = (tag: string): boolean => /^V[AMV]PP(-|$)/.test(tag);
export const isNonFiniteTag = (tag: string): boolean => /^V[AMV](INF|PP)(-|$)/.test(tag);
export const isVerbTag = (tag: string): boolean => /^V[AMV](FIN|INF|PP)(-|$)/.test(tag);

/** An auxiliary or a modal, as opposed to a full verb. */
const isAuxiliaryTag = (tag: string): boolean => /^V[AM](FIN|INF|PP)(-|$)/.test(tag);

/** A clause or a coordination of clauses, with any function: what must stand over a source clause. */
export const isClauseLabel = (label: string): boolean => /^C?S(-|$)/.test(label);

export const isCoordination = (label: string): boolean => /^C(S|VP)(-|$)/.test(label);
const isVerbPhraseLabel = (label: string): boolean => /^C?VP(-|$)/.test(label);

/** A clause that can stand alone, as opposed to a relative, adverbial or object clause. */
export const isMainClauseLabel = (label: string): boolean => /^C?S(-(TOP|CJ)?-?)?$/.test(label);

/** The root of a tree, and the labels of glue rules. */
export const isAboveClauses = (label: string): boolean => /^(TOP|V?ROOT|Q|X)$/.test(label);

/** A tag without the function that some parsers add: VVFIN for VVFIN-HD. */
export const bareTag = (label: string): string => label.split("-")[0];

/** A main verb and its auxiliaries within one clause. */
export interface VerbalComplex {
  /** The node at which it must be complete. Absent if the complex has no finite verb. */
  clause?: Tree;
  /** Preterminals, from left to right. */
  verbs: Tree[];
}

export interface VerbAnnotation {
  complexes: VerbalComplex[];
  /** The complex of each member: its words, their tags, its clause and the phrases in between. */
  complexOf: Map<Tree, VerbalComplex>;
}

/**
 * Groups the verbs of a Tiger-style tree into complexes (thesis, appendix C). It looks at
 * labels only, and decides on a child from its siblings alone, so that rules with the same shape
 * get the same constraints.
 */
export function annotateVerbs(root: Tree): VerbAnnotation {
  const annotation: VerbAnnotation = { complexes: [], complexOf: new Map() };
  const join = (node: Tree, complex: VerbalComplex): void => {
    annotation.complexOf.set(node, complex);
    if (isPreterminal(node)) {
      annotation.complexOf.set(node.children[0], complex);
      complex.verbs.push(node);
      return;
    }
    if (isFiniteClause(node)) complex.clause = node;
    for (const child of membersUnder(node)) join(child, complex);
  };
  const visit = (node: Tree): void => {
    if (!annotation.complexOf.has(node) && startsComplex(node)) {
      const complex: VerbalComplex = { verbs: [] };
      join(node, complex);
      if (complex.verbs.length > 0) annotation.complexes.push(complex);
    }
    node.children.forEach(visit);
  };
  visit(root);
  return annotation;
}

const isFiniteVerb = (node: Tree): boolean => isPreterminal(node) && isFiniteTag(node.label);
const isNonFiniteVerb = (node: Tree): boolean => isPreterminal(node) && isNonFiniteTag(node.label);
const isPhrase = (node: Tree): boolean => !isWord(node) && !isPreterminal(node);
const isClause = (node: Tree): boolean => isPhrase(node) && isClauseLabel(node.label);
const isVerbPhrase = (node: Tree): boolean => isPhrase(node) && isVerbPhraseLabel(node.label);

export function isFiniteClause(node: Tree): boolean {
  return isClause(node) && node.children.some(isFiniteVerb);
}

function startsComplex(node: Tree): boolean {
  if (isPreterminal(node)) return isVerbTag(node.label);
  return isFiniteClause(node) || isVerbPhrase(node) ||
    (isClause(node) && isCoordination(node.label));
}

/** The children that share a phrase's complex. */
function membersUnder(node: Tree): Tree[] {
  const { children } = node;
  if (isFiniteClause(node)) return governedBy(children.find(isFiniteVerb)!, ownPart(children));
  // The first clause gives a coordination its type. The last verb phrase is the one without gaps.
  if (isCoordination(node.label)) {
    const conjunct = isClause(node)
      ? children.find(isClause)
      : children.findLast((child) => isVerbPhrase(child) || isNonFiniteVerb(child));
    return conjunct ? [conjunct] : [];
  }
  if (isClause(node) || children.some(isFiniteVerb) || children.some(isZuInfinitive)) return [];
  const head = children.findLast(isNonFiniteVerb);
  if (!head) return children.filter((child) => isComplement(child, false));
  // What a non-finite full verb governs ("fallen lassen") is a complex of its own.
  return isAuxiliaryTag(head.label) ? governedBy(head, children) : [head];
}

function governedBy(head: Tree, siblings: Tree[]): Tree[] {
  const underAuxiliary = isAuxiliaryTag(head.label);
  // Beside a full verb a bare participle is an adverb: "reagierte überrascht".
  const isGoverned = (node: Tree): boolean =>
    isNonFiniteVerb(node) && (underAuxiliary || !isParticipleTag(node.label));
  return siblings.filter((node) =>
    node === head || isGoverned(node) || isComplement(node, underAuxiliary)
  );
}

/** Tiger calls the participle of a sein-passive a predicate (PD), and the rest objects (OC). */
function isComplement(node: Tree, underAuxiliary: boolean): boolean {
  if (!isVerbPhrase(node)) return false;
  return /^C?VP(-OC)?$/.test(node.label) || (underAuxiliary && node.label.endsWith("-PD"));
}

function isZuInfinitive(node: Tree): boolean {
  return /^(VZ(-HD)?|VVIZU|PTKZU)$/.test(node.label);
}

/** A flat node with two finite verbs holds two clauses; the first ends at the comma between them. */
function ownPart(children: Tree[]): Tree[] {
  const first = children.findIndex(isFiniteVerb);
  const second = children.findIndex((child, i) => i > first && isFiniteVerb(child));
  if (second < 0) return children;
  const border = children.findIndex((child, i) => i > first && /^(\$,|KON)$/.test(child.label));
  return children.slice(0, border < 0 ? second : Math.min(border, second));
}

const complexOf = (index: number, ...below: string[]): Term => ({ index, path: ["VC", ...below] });

/**
 * The constraints of the rule whose target side is the fragment of an annotated tree from `root`
 * down to `frontier` (thesis, section 8.5.2). The frontier holds a word node for each terminal.
 */
export function induceVerbConstraints(
  annotation: VerbAnnotation,
  root: Tree,
  frontier: readonly Tree[],
): Constraint[] {
  const symbols = [root, ...frontier];
  const members = new Map<VerbalComplex, number[]>();
  symbols.forEach((node, index) => {
    const complex = annotation.complexOf.get(node);
    if (complex) members.set(complex, [...members.get(complex) ?? [], index]);
  });
  return [...members].flatMap(([{ clause, verbs }, indices]): Constraint[] => {
    const [first, ...rest] = indices;
    const closesClause = clause !== undefined && isInside(clause, root, frontier);
    if (rest.length === 0 && !closesClause) return [];
    const constraints: Constraint[] = rest
      .map((index) => ({ kind: "relative", term: complexOf(first), other: complexOf(index) }));
    for (const index of indices.filter((i) => isWord(symbols[i]))) {
      const { label } = verbs.find(({ children }) => children[0] === symbols[index])!;
      constraints.push({ kind: "absolute", term: { index, path: ["CAT"] }, value: bareTag(label) });
    }
    if (!closesClause) return constraints;
    const term = complexOf(first, "REQUIRE-COMPLETE");
    return [...constraints, { kind: "absolute", term, value: "true" }];
  });
}

/** Whether the rule itself builds `node`, as its left-hand side or hidden within it. */
function isInside(node: Tree, root: Tree, frontier: readonly Tree[]): boolean {
  if (frontier.includes(root)) return false;
  return root === node || root.children.some((child) => isInside(node, child, frontier));
}
