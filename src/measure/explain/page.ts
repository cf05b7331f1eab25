/** The page, in parts that can be written as the lines are translated. It has no script. */
import { createHash } from "node:crypto";
import { nodesOf } from "../../model/derivation.ts";
import { flagTexts } from "../../translate/confidence/flags.ts";
import type { Alternative, Translation } from "../../translate/translation.ts";
import {
  type Change,
  featureChanges,
  rulesOnlyIn,
  termsOf,
  type Weighting,
  wordChanges,
} from "./comparison.ts";
import { failureCount } from "./findings.ts";
import type { Tokens } from "./layout.ts";
import { type Content, Markup, markup, spaced } from "./markup.ts";
import { matchText, type Origins, pairText } from "./memory.ts";
import { decimal, ruleText, signed, wordText } from "./notation.ts";
import { drawDerivation } from "./picture.ts";
import type { Explained } from "./rivals.ts";
import { arrange, type Step } from "./steps.ts";
import { failureReports, structureTables, verbalComplexNote } from "./structures.ts";
import { STYLE } from "./style.ts";
import { featureTable, referenceTable, ruleTable } from "./tables.ts";

/** A model with more weights than this has its features of value 0 left out. */
const MAX_DENSE_WEIGHTS = 30;

/** Allows the page's own style sheet and nothing else. */
function securityPolicy(): string {
  const hash = createHash("sha256").update(STYLE).digest("base64");
  return `default-src 'none'; style-src 'sha256-${hash}'; base-uri 'none'; form-action 'none'`;
}

export function pageStart(modelName: string): string {
  return markup`<!DOCTYPE html><html lang="en"><head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${securityPolicy()}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Chartloom: derivations under ${modelName}</title>
    <style>${new Markup(STYLE)}</style>
  </head><body><header>
    <h1>Derivations under ${modelName}</h1>
    <p>The source is above, the translation below, and curves join aligned words.</p>
    <p>A rule has one number and colour throughout; point at it to see it alone.</p>
    <p>A dashed line spans a gap, and a dashed box marks an unaligned word.</p>
    <p>Higher scores are better.</p>
  </header><main>`.source + "\n";
}

export const PAGE_END = "</main></body></html>\n";

function fold(summary: Content, content: Content, isOpen: boolean): Markup {
  return markup`<details${isOpen && " open"}><summary>${summary}</summary>${content}</details>`;
}

function changed({ kind, text }: Change): Markup {
  if (kind === "kept") return markup`${text}`;
  return kind === "added" ? markup`<ins>${text}</ins>` : markup`<del>${text}</del>`;
}

function ruleList(title: string, rules: string[]): Content {
  const items = rules.map((rule) => markup`<li><code>${rule}</code></li>`);
  return rules.length > 0 && markup`<h3>${title}</h3><ul>${items}</ul>`;
}

function findings(alternative: Alternative, steps?: Step[]): Markup {
  return markup`${verbalComplexNote(alternative)}
    <div class="failures">${failureReports(alternative, steps)}</div>`;
}

function changes(best: Alternative, other: Alternative, features: Markup): Markup {
  return markup`<div class="columns">
    <div>
      ${ruleList("Rules that it drops", rulesOnlyIn(best, other))}
      ${ruleList("Rules that it adds", rulesOnlyIn(other, best))}
    </div>
    ${features}
  </div>`;
}

function runnerUp(best: Alternative, other: Alternative, model: Weighting): Markup {
  const margin = other.score - best.score;
  const summary = markup`<span class="margin">${signed(margin)}</span>${" "}
    <bdi>${spaced(wordChanges(best, other).map(changed))}</bdi>${" "}
    <span class="flag">${failureCount(other)}</span>`;
  const causes = changes(
    best,
    other,
    featureTable(featureChanges(best, other, model), margin, true),
  );
  return markup`<li>${fold(summary, [findings(other), causes], false)}</li>`;
}

function runnersUp([best, ...others]: Alternative[], model: Weighting): Content {
  const items = others.map((other) => runnerUp(best, other, model));
  const list = markup`<ol class="runners" start="2">${items}</ol>`;
  return others.length > 0 && fold("Runners-up", list, true);
}

/** What the picture's curves say, for those who cannot see them. */
function alignmentList({ source, target }: Tokens, { alignment = [] }: Alternative): Markup {
  const linked = Map.groupBy(alignment, ([from]) => from);
  const items = source.map((word, at) => {
    const words = linked.get(at)?.map(([, to]) => `${target[to]} (${to + 1})`).join(", ");
    return markup`<li><bdi>${word}</bdi> → <bdi>${words ?? markup`<i>unaligned</i>`}</bdi></li>`;
  });
  return markup`<ol class="links">${items}</ol>`;
}

function shown(source: string[], target: string[]): Tokens {
  return { source: source.map(wordText), target: target.map(wordText) };
}

function analysis({ source, nBest }: Translation, model: Weighting, isOpen: boolean): Content {
  const [best] = nBest;
  if (!best?.derivation || source.length === 0) return false;
  const steps = arrange(best.derivation), units = best.subwords ?? { ...best, source };
  const isDense = best.features.length <= MAX_DENSE_WEIGHTS;
  const terms = termsOf(best.features, model).filter(({ value }) => isDense || value !== 0);
  const structures = structureTables(steps, best.tokens);
  const tables = markup`<div class="columns">
    ${ruleTable(steps, nodesOf(best.derivation).reduce((sum, { score }) => sum + score, 0))}${
    featureTable(terms, best.score, false)
  }
  </div>`;
  return [
    drawDerivation(steps, shown(units.source, units.tokens), units.alignment ?? [])
      .map((row) => markup`<div class="picture scroll" tabindex="0">${row}</div>`),
    findings(best, steps),
    fold("Rules and features", tables, isOpen),
    structures.length > 0 && fold("Feature structures", structures, false),
    runnersUp(nBest, model),
    fold("Alignment as a list", alignmentList(shown(source, best.tokens), best), false),
  ];
}

function originsPart(origins: Origins = new Map(), isOpen: boolean): Content {
  const lists = Array.from(origins, ([node, pairs]) => {
    const items = pairs.map((pair) => markup`<li><bdi>${pairText(pair)}</bdi></li>`);
    return markup`<h3><code>${ruleText(node)}</code></h3><ul>${items}</ul>`;
  });
  return lists.length > 0 && fold("Training pairs behind the rules", lists, isOpen);
}

function referencePart(
  { nBest: [best] }: Translation,
  reference: Explained["reference"],
  model: Weighting,
): Content {
  if (!reference) return false;
  const { text, forced, verdict, features } = reference, [other] = forced.nBest;
  return fold("Reference", [
    markup`<p class="output" lang="" dir="auto">${text}</p>`,
    [verdict, ...other ? forced.warnings : []].map((note) => markup`<p class="note">${note}</p>`),
    features.length > 0 &&
    [changes(best, other, referenceTable(reference)), analysis(forced, model, false)],
  ], true);
}

/** Only the first line has its tables open, so that a long page can be skimmed. */
export function pageSection(
  { line, input, translation, origins, reference }: Explained,
  model: Weighting,
  isFirst: boolean,
): string {
  const { text, score, source, error, warnings, confidence, flags = [], match } = translation;
  const notes = error ? [`Not translated: ${error}`] : [...warnings, ...flagTexts(flags)];
  const status = error ? "refused" : source.length > 0 ? `score ${decimal(score)}` : "blank";
  const trust = confidence !== undefined && ` · confidence ${confidence.toFixed(2)}`;
  return markup`<section id="line-${line}">
    <h2><a href="#line-${line}">Line ${line}</a> · ${status}${trust}</h2>
    <p class="input" lang="" dir="auto">${input}</p>
    <p class="output" lang="" dir="auto">${text}</p>
    ${notes.map((note) => markup`<p class="note">${note}</p>`)}
    ${match !== undefined && markup`<p>Memory, <bdi>${matchText(match)}</bdi></p>`}
    ${analysis(translation, model, isFirst)}
    ${originsPart(origins, isFirst)}
    ${referencePart(translation, reference, model)}
  </section>`.source + "\n";
}
