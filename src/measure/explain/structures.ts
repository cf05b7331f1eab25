/** Feature structures and failed constraints on the page: a row for each reading. */
import {
  type FeatureStructure,
  parseStructure,
} from "../../model/constraints/feature_structure.ts";
import { nodesOf } from "../../model/derivation.ts";
import type { Alternative } from "../../translate/translation.ts";
import { failuresAt, failureText, symbolText, verdictText } from "./findings.ts";
import { type Content, type Markup, markup } from "./markup.ts";
import { labelText, outputOf } from "./notation.ts";
import { allSteps, type Step } from "./steps.ts";
import { chip } from "./tables.ts";

/** A word or a rule, and the structures that it can have. */
interface Constituent {
  name: Content;
  readings: string[];
}

/** By path. Shared values stand under each of their paths, and cycles are cut. */
function atomsOf(text: string): Map<string, string> {
  const atoms = new Map<string, string>();
  const visit = (value: FeatureStructure, path: string[], above: FeatureStructure[]): void => {
    if (typeof value === "string") atoms.set(path.join(" "), value);
    else if (!above.includes(value)) {
      for (const [name, inner] of value) visit(inner, [...path, name], [...above, value]);
    }
  };
  visit(parseStructure(text), [], []);
  return atoms;
}

function readingTable(
  heading: string,
  constituents: Constituent[],
  clashing: string[] = [],
): Markup {
  const atoms = constituents.map(({ readings }) => readings.map(atomsOf));
  const paths = [...new Set(atoms.flat().flatMap((reading) => [...reading.keys()]))].sort();
  const marked = (path: string, text?: string): Content =>
    text && clashing.includes(path) ? markup`<mark>${text}</mark>` : text;
  const bodies = constituents.map(({ name, readings }, b) => {
    const head = markup`<th scope="rowgroup" rowspan="${readings.length}">${name}</th>`;
    const rows = atoms[b].map((reading, r) => {
      const cells = paths.map((path) => markup`<td>${marked(path, reading.get(path))}</td>`);
      return markup`<tr>${r === 0 && head}${cells}</tr>`;
    });
    return markup`<tbody>${rows}</tbody>`;
  });
  const headings = paths.map((path) =>
    markup`<th scope="col">${marked(path, path || "Value")}</th>`
  );
  return markup`<div class="scroll" tabindex="0"><table class="readings">
    <thead><tr><th scope="col">${heading}</th>${headings}</tr></thead>${bodies}
  </table></div>`;
}

/** One table for each constraint model, of what each rule passes upwards. */
export function structureTables(steps: Step[], tokens: string[]): Markup[] {
  const found = allSteps(steps).flatMap((step) => {
    const name = markup`${chip(step)} <bdi>${outputOf(step.node, tokens)}</bdi>`;
    return (step.node.constraints ?? []).filter(({ structures }) => structures.length > 0)
      .map(({ model, structures }) => ({ model, name, readings: structures }));
  });
  return [...Map.groupBy(found, ({ model }) => model)].sort(([a], [b]) => a - b)
    .map(([model, constituents]) => readingTable(`Constraint model ${model}`, constituents));
}

/** Each failure opens to its constraints and the readings that could not satisfy them. */
export function failureReports({ derivation, tokens }: Alternative, steps: Step[] = []): Markup[] {
  return nodesOf(derivation).flatMap((node) =>
    failuresAt(node).map((failure) => {
      const step = allSteps(steps).find((step) => step.node === node);
      const constituents = failure.symbols.map(({ index, readings }) => ({
        name: markup`${index}: <bdi>${symbolText(node, index, tokens)}</bdi>`,
        readings,
      }));
      return markup`<details class="failure">
        <summary>${step ? chip(step) : labelText(node.label)} ${
        failureText(node, failure, tokens)
      }</summary>
        ${readingTable("Symbol", constituents, failure.features)}
        <p><code>${failure.constraints}</code></p>
      </details>`;
    })
  );
}

export function verbalComplexNote({ verbalComplex }: Alternative): Content {
  return verbalComplex &&
    markup`<p class="verbs">Verbs of the main clause: ${verdictText(verbalComplex)}</p>`;
}
