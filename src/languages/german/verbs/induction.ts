import type { Constraint, Term } from "../../../model/constraints/constraint.ts";
import { isWord, type Tree } from "../../../text/trees/tree.ts";
import type { VerbalComplex, VerbAnnotation } from "./annotate.ts";
import { bareTag } from "./tags.ts";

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
