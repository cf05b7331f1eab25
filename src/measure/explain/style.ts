/** The page's style sheet. Colour is never the only sign of anything. */
import { failuresAt } from "./findings.ts";
import type { Step } from "./steps.ts";

/** In this order, neighbours are far apart. */
const HUES = [255, 55, 160, 330, 205, 100, 295];
export const MAX_INDENT = 8;

export function colourOf({ node, number }: Step): string {
  if (failuresAt(node).length > 0) return "failed";
  return number === undefined ? "glue" : `hue${(number - 1) % HUES.length}`;
}

const HUE_RULES = HUES.map((hue, i) =>
  `.hue${i} { --ink: light-dark(oklch(.46 .13 ${hue}), oklch(.82 .11 ${hue}));
    --tint: light-dark(oklch(.95 .035 ${hue}), oklch(.32 .05 ${hue})) }`
);

const INDENT_RULES = Array.from(
  { length: MAX_INDENT + 1 },
  (_, depth) => `th.depth${depth} { padding-left: ${10 * depth}px }`,
);

export const STYLE: string = `
:root { color-scheme: light dark; --page: light-dark(#f3f4f6, #111318);
  --card: light-dark(#fff, #1b1e25); --text: light-dark(#1b1f27, #e8eaee);
  --quiet: light-dark(#596170, #a3abb9); --rule: light-dark(#e2e5ea, #323743);
  --loss: light-dark(#a8321f, #ffa595); --loss-tint: light-dark(#fdebe7, #472520);
  --gain: light-dark(#11683f, #84dcab); --gain-tint: light-dark(#e1f5e9, #1b3a2a) }
.glue { --ink: var(--quiet); --tint: var(--page) }
.failed { --ink: var(--loss); --tint: var(--loss-tint) }
${HUE_RULES.join("\n")}
* { box-sizing: border-box }
body { max-width: 1200px; margin: 0 auto; padding: 24px 16px; background: var(--page);
  color: var(--text); font: 15px/1.45 Arial, "Liberation Sans", Helvetica, sans-serif }
h1 { margin: 0 0 6px; font-size: 22px }
h1, p, li { overflow-wrap: anywhere }
header p { display: inline; margin: 0 .3em 0 0; color: var(--quiet) }
section { margin-top: 20px; padding: 20px clamp(12px, 3vw, 28px) 8px; border: 1px solid var(--rule);
  border-radius: 10px; background: var(--card);
  content-visibility: auto; contain-intrinsic-height: auto 600px }
h2, h3 { margin: 0 0 4px; color: var(--quiet); font-size: 13px }
h3 { margin-top: 6px }
a { color: inherit; text-underline-offset: 3px }
.input, .output { margin: 0; font-size: 19px }
.output { margin-bottom: 14px; font-weight: bold }
.note { margin: 0 0 14px; padding: 6px 12px; border-left: 3px solid var(--loss);
  background: var(--loss-tint) }
.scroll { overflow-x: auto }
.picture { margin: 0 -12px 14px }
.picture svg { display: block }
.picture path { fill: none; stroke: var(--ink); stroke-width: 1.3; stroke-linecap: round }
.picture .link { stroke-width: 2 }
.picture .gap { stroke-width: 2; stroke-dasharray: 3 6 }
.picture text { fill: var(--text); text-anchor: middle }
.picture rect { fill: var(--tint); stroke: var(--ink); rx: 5px }
.unaligned rect { fill: var(--card); stroke-dasharray: 3 3 }
.label rect { fill: var(--card); rx: 9.5px }
.label text { fill: var(--ink) }
.failed .label rect, .chip.failed { fill: var(--ink); background: var(--ink) }
.failed .label text, .chip.failed { fill: var(--card); color: var(--card) }
.picture svg:has(.step:hover) > g:not(:hover) { opacity: .25 }
section > details { border-top: 1px solid var(--rule) }
summary { padding: 8px 0; cursor: pointer }
section > details > summary { font-weight: bold }
.columns { display: flex; flex-wrap: wrap; align-items: start; gap: 12px 32px; margin-bottom: 14px }
.columns > :first-child { flex: 1 1 520px; min-width: 0 }
.columns > :last-child { flex: 0 1 auto }
table { width: 100%; border-collapse: collapse; font-size: 14px }
th, td { padding: 3px 12px 3px 0; font-weight: normal; text-align: left }
thead th { border-bottom: 1px solid var(--rule); color: var(--quiet); font-size: 13px }
tbody tr:hover { background: var(--page) }
tfoot :is(th, td) { border-top: 1px solid var(--rule); font-weight: bold }
tr.glue { color: var(--quiet) }
${INDENT_RULES.join("\n")}
.number, .margin { font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap }
.share { width: 1px; padding-right: 0; color: var(--quiet); white-space: nowrap }
.share span { display: inline-block; width: 2.7em; margin-right: 6px; text-align: right }
.loss { fill: var(--loss); opacity: .7 }
.gain { fill: var(--gain); opacity: .7 }
.chip { padding: 1px 7px; border: 1px solid var(--ink); border-radius: 10px;
  background: var(--tint); color: var(--ink); font-size: 12px; white-space: nowrap }
.chip.gap { border: 1px dashed; color: var(--quiet) }
.runners { margin: 0 0 10px; padding-left: 2em }
.runners summary { padding: 3px 0 }
.margin { margin-right: 8px; color: var(--quiet) }
del, ins { padding: 1px 3px; border-radius: 3px }
del { background: var(--loss-tint); color: var(--loss) }
ins { background: var(--gain-tint); color: var(--gain) }
ul { margin: 0; padding: 0; list-style: none }
code { font-size: 13px }
.links { margin: 0 0 14px; columns: 16em }
.verbs { margin: 0 0 10px }
.failures { margin-bottom: 14px }
.failures:empty { display: none }
.failure { padding: 0 12px; border-left: 3px solid var(--loss) }
.failure summary { padding: 4px 0 }
.failure p { margin: 0; padding-bottom: 8px; color: var(--quiet) }
.readings { width: auto; margin-bottom: 12px; font-size: 13px }
.readings :is(th, td) { padding-block: 2px; vertical-align: top }
.readings thead th { width: 1px; vertical-align: bottom; font-size: 11px }
.readings thead th:first-child { width: auto; min-width: 14em; font-size: 13px }
.readings tbody { border-bottom: 1px solid var(--rule) }
.readings tbody th { max-width: 26em }
.readings td { white-space: nowrap }
mark { background: var(--loss-tint); color: var(--loss); font-weight: bold }
.flag { color: var(--loss); font-size: 13px; white-space: nowrap }
@media (max-width: 600px) { .share svg { display: none } }
@media print {
  section { content-visibility: visible }
  .picture svg { max-width: 100%; height: auto }
}
`;
