/** One line's explanation as plain text. */
import { type DerivationNode, nodesOf } from "../../model/derivation.ts";
import { flagTexts } from "../../translate/confidence/flags.ts";
import type { Alternative } from "../../translate/translation.ts";
import { type Change, wordChanges } from "./comparison.ts";
import { failureCount, failuresAt, failureText, verdictText } from "./findings.ts";
import { matchText, type Origins, pairText } from "./memory.ts";
import { decimal, ruleText, signed, visible } from "./notation.ts";
import type { Explained } from "./rivals.ts";
import { arrange, type Step } from "./steps.ts";

/** For each rule and constraint model. The page has them all. */
const MAX_STRUCTURES = 3;

function row(margin: string, text: string): string {
  return `${margin.padStart(9)}  ${text}`.trimEnd();
}

function constraintNotes(node: DerivationNode, tokens: string[]): string[] {
  const values = (node.constraints ?? []).flatMap(({ structures }) => {
    const hidden = structures.length - MAX_STRUCTURES;
    return hidden > 1 ? [...structures.slice(0, MAX_STRUCTURES), `and ${hidden} more`] : structures;
  });
  return [
    ...failuresAt(node).map((failure) => `✗ ${failureText(node, failure, tokens)}`),
    ...values,
  ];
}

type Notes = (node: DerivationNode) => string[];

function treeRows({ node, children }: Step, notes: Notes, branch = "", indent = ""): string[] {
  const stem = indent + (children.length > 0 ? "│ " : "  ");
  return [
    row(decimal(node.score), branch + ruleText(node)),
    ...notes(node).map((note) => row("", stem + note)),
    ...children.flatMap((child, i) =>
      i < children.length - 1
        ? treeRows(child, notes, `${indent}├─ `, `${indent}│  `)
        : treeRows(child, notes, `${indent}└─ `, `${indent}   `)
    ),
  ];
}

/** As `git diff --word-diff` writes it. */
function changeText({ kind, text }: Change): string {
  return { kept: text, removed: `[-${text}-]`, added: `{+${text}+}` }[kind];
}

function listRows([best, ...others]: Alternative[], origins?: Origins): string[] {
  if (!best?.derivation || best.derivation.source.length === 0) return [];
  const rescoring = nodesOf(best.derivation).reduce((rest, { score }) => rest - score, best.score);
  const notes: Notes = (node) => [
    ...constraintNotes(node, (best.subwords ?? best).tokens),
    ...(origins?.get(node) ?? []).map((pair) => `as in: ${pairText(pair)}`),
  ];
  return [
    ...arrange(best.derivation).flatMap((step) => treeRows(step, notes)),
    ...Math.abs(rescoring) > 1e-6 ? [row(decimal(rescoring), "rescoring")] : [],
    row(decimal(best.score), "in all"),
    ...best.verbalComplex ? [row("verbs", verdictText(best.verbalComplex))] : [],
    ...others.map((other, i) => {
      const words = wordChanges(best, other).map(changeText).join(" ");
      const remarks = [signed(other.score - best.score), failureCount(other)].filter(Boolean);
      return row(`rank ${i + 2}`, `${words}  (${remarks.join(", ")})`);
    }),
  ];
}

function referenceRows(reference: Explained["reference"]): string[] {
  if (!reference) return [];
  const { text, forced, features, margin, verdict } = reference;
  const columns = (...cells: string[]): string => cells.map((cell) => cell.padStart(9)).join("  ");
  const table = [
    row("change", `${columns("winner", "reference", "weight")}  feature`),
    ...features.map(({ name, score, winner, reference, weight }) =>
      row(signed(score), `${columns(...[winner, reference, weight].map(decimal))}  ${name}`)
    ),
    row(signed(margin), "in all"),
  ];
  return [
    row("reference", text),
    ...forced.nBest.length > 0 ? forced.warnings.map((warning) => row("note", warning)) : [],
    ...features.length > 0 ? [...listRows(forced.nBest), ...table] : [],
    row("verdict", verdict),
  ];
}

export function terminalText({ line, input, translation, origins, reference }: Explained): string {
  const { text, error, nBest, confidence, flags = [], match } = translation;
  const rows = [row(`line ${line}`, input), error ? row("refused", error) : row("→", text)];
  if (confidence !== undefined) rows.push(row(confidence.toFixed(2), "confidence"));
  for (const text of flagTexts(flags)) rows.push(row("check", text));
  if (match) rows.push(row("memory", matchText(match)));
  rows.push(...listRows(nBest, origins), ...referenceRows(reference));
  return `${rows.map(visible).join("\n")}\n\n`;
}
