/** A derivation arranged for reading: its rules numbered, and its chain of glue laid flat. */
import { type DerivationNode, ownPositions } from "../../model/derivation.ts";
import { failuresAt } from "./findings.ts";
import { labelText } from "./notation.ts";

export const SIDES = ["source", "target"] as const;
export type Side = typeof SIDES[number];

export interface Step {
  node: DerivationNode;
  /** From 1, in reading order. Glue has none. */
  number?: number;
  /** Those of a glue rule leave out the glue that it extends. */
  children: Step[];
}

/** A cross marks a rule whose constraints fail. */
export function nameOf({ node, number }: Step): string {
  const label = labelText(node.label), name = number === undefined ? label : `${label}·${number}`;
  return failuresAt(node).length > 0 ? `✗ ${name}` : name;
}

/** Whether the rule has no words, gaps or constraints, and keeps its children in their order. */
function onlyJoins(node: DerivationNode): boolean {
  const starts = node.children.flatMap(({ target }) => target.map(([start]) => start));
  return !node.constraints &&
    [node, ...node.children].every((n) => n.source.length < 2 && n.target.length < 2) &&
    starts.every((start, i) => i === 0 || starts[i - 1] < start) &&
    ownPositions(node, "source").length + ownPositions(node, "target").length === 0;
}

/** Tables do not mark their glue, so it is known by its shape: left recursion, or a marker. */
function continuesGlue(parent: DerivationNode, child: DerivationNode, index: number): boolean {
  const isRecursive = child.label === parent.label || child.label === child.children[0]?.label;
  const hasMarker = child.rule.source.some((word) => word === "<s>" || word === "</s>");
  return (hasMarker || index === 0 && isRecursive) && onlyJoins(child);
}

/** The glue rules from left to right, each over the pieces that it adds; or else the root alone. */
export function arrange(root: DerivationNode): Step[] {
  const chain: Step[] = [];
  let count = 0;
  const numbered = (node: DerivationNode): Step => ({
    node,
    number: ++count,
    children: node.children.map(numbered),
  });
  const unchain = (node: DerivationNode): void => {
    const firstPiece = node.children.findIndex((child, i) => !continuesGlue(node, child, i));
    const links = firstPiece < 0 ? node.children.length : firstPiece;
    node.children.slice(0, links).forEach(unchain);
    chain.push({ node, children: node.children.slice(links).map(numbered) });
  };
  if (!onlyJoins(root)) return [numbered(root)];
  unchain(root);
  return chain;
}

/** Every step, each before its children. */
export function allSteps(steps: Step[]): Step[] {
  return steps.flatMap((step) => [step, ...allSteps(step.children)]);
}
