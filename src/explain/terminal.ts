/** A derivation as an indented tree of text. */
import type { DerivationNode, Translation } from "../pipeline/translation.ts";
import { decimal, ruleText } from "./notation.ts";

function treeLines(node: DerivationNode, branch: string, indent: string): string[] {
  return [
    `${decimal(node.score).padStart(9)}  ${branch}${ruleText(node)}`,
    ...node.children.flatMap((child, i) =>
      i < node.children.length - 1
        ? treeLines(child, `${indent}├─ `, `${indent}│  `)
        : treeLines(child, `${indent}└─ `, `${indent}   `)
    ),
  ];
}

export function terminalText({ text, nBest: [best] }: Translation): string {
  return [text, ...best?.derivation ? treeLines(best.derivation, "", "") : [], "", ""].join("\n");
}
