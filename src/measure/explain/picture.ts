/** A derivation in SVG: the source tree, the aligned words, and the target tree upside down. */
import { ownPositions } from "../../model/derivation.ts";
import type { Alternative } from "../../translate/translation.ts";
import {
  type Box,
  type Bracket,
  LABEL_SIZE,
  layOut,
  type Row,
  textWidth,
  type Tokens,
  WORD_SIZE,
} from "./layout.ts";
import { type Content, type Markup, markup } from "./markup.ts";
import { decimal, labelText, ruleText } from "./notation.ts";
import { allSteps, nameOf, type Side, SIDES, type Step } from "./steps.ts";
import { colourOf } from "./style.ts";

const LEVEL_HEIGHT = 30, WORD_HEIGHT = 26, LABEL_HEIGHT = 19, LINK_HEIGHT = 48, MARGIN = 14;

type Links = NonNullable<Alternative["alignment"]>;

/** The alignment runs across height 0, and each tree grows away from it. */
function heightOf(side: Side, level: number): number {
  const distance = (LINK_HEIGHT + WORD_HEIGHT) / 2 + level * LEVEL_HEIGHT + (level > 0 ? 4 : 0);
  return side === "source" ? -distance : distance;
}

function boxed(kind: string, { x, width }: Box, y: number, text: string): Markup {
  const [height, size] = kind === "label" ? [LABEL_HEIGHT, LABEL_SIZE] : [WORD_HEIGHT, WORD_SIZE];
  return markup`<g class="${kind}">
    <rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}"/>
    <text x="${x}" y="${y + 0.35 * size}" font-size="${size}">${text}</text>
  </g>`;
}

function branches({ level, children }: Bracket, side: Side): Markup {
  const y = heightOf(side, level), outwards = Math.sign(y);
  const stems = children.map((child) => {
    const end = heightOf(side, child.level) +
      outwards * (child.level ? LABEL_HEIGHT : WORD_HEIGHT) / 2;
    return markup`M${child.x} ${y}V${end}`;
  });
  return markup`<path d="M${children[0].x} ${y}H${children.at(-1)!.x}${stems}"/>`;
}

function drawBrackets(brackets: Bracket[], side: Side, name: string): Content {
  const [first, second] = brackets, y = heightOf(side, first?.level);
  return [
    second &&
    markup`<path class="gap" d="M${first.children.at(-1)!.x} ${y}H${second.children[0].x}"/>`,
    brackets.map((bracket) => branches(bracket, side)),
    brackets.map((bracket) => boxed("label", bracket, y, name)),
  ];
}

function drawStep(step: Step, row: Row, tokens: Tokens, alignment: Links): Markup {
  const { node } = step, written = ownPositions(node, "target"), bend = LINK_HEIGHT / 2;
  const links = alignment.filter(([, target]) => written.includes(target));
  const curves = links.map(([source, target]) => {
    const from = row.source.words.get(source)!.x, to = row.target.words.get(target)!.x;
    return markup`<path class="link" d="M${from} ${-bend}C${from} 0 ${to} 0 ${to} ${bend}"/>`;
  });
  const sides = SIDES.map((side, s) => [
    drawBrackets(row[side].brackets.get(step)!, side, nameOf(step)),
    ownPositions(node, side).map((at) => {
      const kind = links.some((link) => link[s] === at) ? "word" : "word unaligned";
      const box = row[side].words.get(at)!;
      return boxed(`${kind} ${side}`, box, heightOf(side, 0), tokens[side][at]);
    }),
  ]);
  return markup`<g class="step ${colourOf(step)}">
    <title>${ruleText(node)} (${decimal(node.score)})</title>${curves}${sides}
  </g>`;
}

/** All the glue as one bracket over the row's pieces. It runs on to the `edges` where rows join. */
function drawGlue(row: Row, side: Side, label: string, edges: number[]): Content {
  const children = row.pieces.flatMap((piece) => row[side].brackets.get(piece)!);
  if (children.length === 0) return false;
  const x = (children[0].x + children.at(-1)!.x) / 2, level = row[side].levels + 1;
  return [
    edges.map((edge) => markup`<path d="M${x} ${heightOf(side, level)}H${edge}"/>`),
    drawBrackets([{ x, width: textWidth(label, LABEL_SIZE), level, children }], side, label),
  ];
}

/** One picture for each row. `steps` are as `arrange` gives them. */
export function drawDerivation(steps: Step[], tokens: Tokens, alignment: Links): Markup[] {
  const root = steps.at(-1)!, isGlued = root.number === undefined;
  const rows = layOut(isGlued ? steps.flatMap((glue) => glue.children) : steps, tokens);
  return rows.map((row, i) => {
    const [top, bottom] = SIDES.map((side) => heightOf(side, row[side].levels + Number(isGlued)));
    const width = row.width + 2 * MARGIN, height = bottom - top + 2 * MARGIN;
    const name = `Derivation tree and alignment, row ${i + 1} of ${rows.length}`;
    const edges = [...i > 0 ? [0] : [], ...i < rows.length - 1 ? [row.width] : []];
    const glue = isGlued &&
      SIDES.map((side) => drawGlue(row, side, labelText(root.node.label), edges));
    const frame = markup`viewBox="${-MARGIN} ${top - MARGIN} ${width} ${height}"`;
    return markup`<svg role="img" aria-label="${name}" width="${width}" height="${height}" ${frame}>
      <g class="glue">${glue}</g>
      ${allSteps(row.pieces).map((step) => drawStep(step, row, tokens, alignment))}
    </svg>`;
  });
}
