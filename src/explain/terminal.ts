/** One line's explanation as plain text. */
import type { Alternative, Translation } from "../pipeline/translation.ts";
import { type Change, wordChanges } from "./comparison.ts";
import { decimal, ruleText, signed, visible } from "./notation.ts";
import { arrange, type Step } from "./steps.ts";

function row(margin: string, text: string): string {
  return `${margin.padStart(9)}  ${text}`.trimEnd();
}

function treeRows({ node, children }: Step, branch: string, indent: string): string[] {
  return [
    row(decimal(node.score), branch + ruleText(node)),
    ...children.flatMap((child, i) =>
      i < children.length - 1
        ? treeRows(child, `${indent}├─ `, `${indent}│  `)
        : treeRows(child, `${indent}└─ `, `${indent}   `)
    ),
  ];
}

/** As `git diff --word-diff` writes it. */
function changeText({ kind, text }: Change): string {
  return { kept: text, removed: `[-${text}-]`, added: `{+${text}+}` }[kind];
}

function listRows([best, ...others]: Alternative[]): string[] {
  if (!best?.derivation || best.derivation.source.length === 0) return [];
  return [
    ...arrange(best.derivation).flatMap((step) => treeRows(step, "", "")),
    row(decimal(best.score), "in all"),
    ...others.map((other, i) => {
      const words = wordChanges(best, other).map(changeText).join(" ");
      return row(`rank ${i + 2}`, `${words}  (${signed(other.score - best.score)})`);
    }),
  ];
}

export function terminalText(line: number, input: string, translation: Translation): string {
  const { text, error, nBest } = translation;
  const rows = [row(`line ${line}`, input), error ? row("refused", error) : row("→", text)];
  return `${[...rows, ...listRows(nBest)].map(visible).join("\n")}\n\n`;
}
