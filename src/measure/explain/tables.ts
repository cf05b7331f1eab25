/** The page's tables of rules and of features. */
import type { DerivationNode } from "../../model/derivation.ts";
import type { WeightedFeature } from "./comparison.ts";
import { type Content, type Markup, markup, spaced } from "./markup.ts";
import { childrenBySymbol, decimal, signed, wordText } from "./notation.ts";
import type { Diagnosis } from "./reference.ts";
import { allSteps, nameOf, type Side, SIDES, type Step } from "./steps.ts";
import { colourOf, MAX_INDENT } from "./style.ts";

const BAR_WIDTH = 72;

/** A heading that starts with `#` is over numbers. */
function table(headings: string[], rows: Content, total: string): Markup {
  const cells = headings.map((heading) =>
    heading.startsWith("#")
      ? markup`<th scope="col" class="number">${heading.slice(1)}</th>`
      : markup`<th scope="col">${heading}</th>`
  );
  return markup`<div class="scroll" tabindex="0"><table>
    <thead><tr>${cells}</tr></thead>
    <tbody>${rows}</tbody>
    <tfoot><tr>
      <th scope="row" colspan="${headings.length - 2}">In all</th>
      <td class="number">${total}</td><td></td>
    </tr></tfoot>
  </table></div>`;
}

/** Scores have both signs, so a share is that of the sum of their sizes. */
function shareCells(scores: number[]): (score: number) => Markup {
  const sizes = scores.map(Math.abs), whole = sizes.reduce((a, b) => a + b, 0) || 1;
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0) || 1;
  return (score) => {
    const size = Math.abs(score), kind = score < 0 ? "loss" : "gain";
    return markup`<td class="share">
      <span>${Math.round(100 * size / whole)}%</span>
      <svg aria-hidden="true" width="${BAR_WIDTH}" height="8">
        <rect class="${kind}" width="${BAR_WIDTH * size / largest}" height="8" rx="2"/>
      </svg>
    </td>`;
  };
}

export function chip(step: Step): Markup {
  return markup`<span class="chip ${colourOf(step)}">${nameOf(step)}</span>`;
}

function ruleSide(node: DerivationNode, side: Side, steps: Map<DerivationNode, Step>): Markup {
  const children = childrenBySymbol(node);
  const symbols = node.rule[side].map((symbol) => {
    if (children.has(symbol)) return chip(steps.get(children.get(symbol)!)!);
    const isGap = symbol === "<gap>" && node[side].length > 1;
    return isGap
      ? markup`<span class="chip gap">gap</span>`
      : markup`<bdi>${wordText(symbol)}</bdi>`;
  });
  return markup`<td>${spaced(symbols)}</td>`;
}

export function ruleTable(steps: Step[], total: number): Markup {
  const byNode = new Map(allSteps(steps).map((step) => [step.node, step]));
  const share = shareCells([...byNode.keys()].map(({ score }) => score));
  const rows = (step: Step, depth: number): Content => [
    markup`<tr class="${step.number === undefined ? "glue" : "rule"}">
      <th scope="row" class="depth${Math.min(depth, MAX_INDENT)}">${chip(step)}</th>
      ${SIDES.map((side) => ruleSide(step.node, side, byNode))}
      <td class="number">${decimal(step.node.score)}</td>${share(step.node.score)}
    </tr>`,
    step.children.map((child) => rows(child, depth + 1)),
  ];
  const headings = ["Rule", "Source", "Target", "#Score", "Share"];
  return table(headings, steps.map((step) => rows(step, 0)), decimal(total));
}

/** With `areChanges`, the terms are differences between two translations. */
export function featureTable(terms: WeightedFeature[], total: number, areChanges: boolean): Markup {
  const share = shareCells(terms.map(({ score }) => score)), write = areChanges ? signed : decimal;
  const rows = terms.map(({ name, value, weight, score }) =>
    markup`<tr>
      <th scope="row">${name}</th>
      <td class="number">${write(value)}</td>
      <td class="number">${decimal(weight)}</td>
      <td class="number">${write(score)}</td>${share(score)}
    </tr>`
  );
  const headings = ["Feature", areChanges ? "#Change" : "#Value", "#Weight", "#Score", "Share"];
  return table(headings, rows, write(total));
}

export function referenceTable({ features, margin }: Diagnosis): Markup {
  const share = shareCells(features.map(({ score }) => score));
  const rows = features.map(({ name, winner, reference, weight, score }) =>
    markup`<tr>
      <th scope="row">${name}</th>
      ${[winner, reference, weight].map((each) => markup`<td class="number">${decimal(each)}</td>`)}
      <td class="number">${signed(score)}</td>${share(score)}
    </tr>`
  );
  const headings = ["Feature", "#Winner", "#Reference", "#Weight", "#Change", "Share"];
  return table(headings, rows, signed(margin));
}
