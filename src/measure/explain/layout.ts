/** Where the words and rules of a derivation stand in its picture. Lengths are in pixels. */
import { ownPositions, positionsIn, type Span } from "../../model/derivation.ts";
import { visible } from "./notation.ts";
import { allSteps, nameOf, type Side, SIDES, type Step } from "./steps.ts";

export type Tokens = Record<Side, string[]>;

export const WORD_SIZE = 15, LABEL_SIZE = 12;

/** The least room between neighbours, and the width at which a new row starts. */
const SPACING = 8, ROW_WIDTH = 1060;

export interface Box {
  /** The centre. */
  x: number;
  width: number;
}

/** A rule over one of its blocks on one side. Level 0 is that of the words. */
export interface Bracket extends Box {
  level: number;
  /** The words and brackets that hang from it. */
  children: { x: number; level: number }[];
}

export interface SideLayout {
  words: Map<number, Box>;
  /** One bracket for each of a step's blocks. */
  brackets: Map<Step, Bracket[]>;
  levels: number;
}

/** Pieces that are drawn side by side. No alignment link leaves a piece. */
export interface Row extends Record<Side, SideLayout> {
  pieces: Step[];
  width: number;
}

/** In ems, for Arial and the fonts of its measure. No font is at hand, so these err on the wide side. */
const CHARACTER_WIDTHS: [RegExp, number][] = [
  [/\p{M}/u, 0],
  [/[ fijlrtI.,:;!'()·-]/, 0.33],
  [/[mwMW@%\u2e80-\u{10ffff}]/u, 1],
  [/[a-z\dß-ÿ]/, 0.57],
];

export function textWidth(text: string, size: number): number {
  const ems = [...visible(text)].map((c) => CHARACTER_WIDTHS.find(([p]) => p.test(c))?.[1] ?? 0.74);
  return size * sum(ems) + 14;
}

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b, 0);
}

/** The room that each word of a piece needs, for itself and for the labels above it. */
function columnsOf(piece: Step, side: Side, tokens: string[]): Map<number, number> {
  const columns = new Map(
    positionsIn(piece.node[side]).map((at) => [at, textWidth(tokens[at], WORD_SIZE) + SPACING]),
  );
  for (const step of allSteps([piece]).reverse()) {
    for (const block of step.node[side]) {
      const positions = positionsIn([block]), room = sum(positions.map((at) => columns.get(at)!));
      const lack = Math.max(textWidth(nameOf(step), LABEL_SIZE) + SPACING - room, 0);
      for (const at of positions) columns.set(at, columns.get(at)! + lack / positions.length);
    }
  }
  return columns;
}

function extentOf(brackets: Bracket[]): Span {
  const xs = brackets.flatMap(({ x, width, children }) =>
    [x - width / 2, x + width / 2].concat(children.map((child) => child.x))
  );
  return [Math.min(...xs), Math.max(...xs)];
}

/** Puts each step on the lowest level that is above its children and all else that it overlaps. */
function placeBrackets(piece: Step, side: Side, layout: SideLayout): void {
  const placed: { extent: Span; level: number }[] = [];
  const place = (step: Step): void => {
    step.children.forEach(place);
    const brackets = step.node[side].map((block) => bracketOver(block, step, side, layout));
    const extent = extentOf(brackets);
    const below = placed.filter(({ extent: [left, right] }) =>
      left < extent[1] && extent[0] < right
    );
    const level = 1 + Math.max(0, ...below.map((other) => other.level));
    layout.brackets.set(step, brackets.map((bracket) => ({ ...bracket, level })));
    if (brackets.length === 0) return;
    placed.push({ extent, level });
    layout.levels = Math.max(layout.levels, level);
  };
  place(piece);
}

function bracketOver(
  [start, end]: Span,
  step: Step,
  side: Side,
  { words, brackets }: SideLayout,
): Bracket {
  const isInside = (at: number): boolean => start <= at && at < end;
  const children = [
    ...ownPositions(step.node, side).filter(isInside).map((at) => ({
      ...words.get(at)!,
      level: 0,
    })),
    ...step.children.flatMap((child) =>
      brackets.get(child)!.filter((_, block) => isInside(child.node[side][block][0]))
    ),
  ].sort((a, b) => a.x - b.x);
  const width = textWidth(nameOf(step), LABEL_SIZE);
  return { x: (children[0].x + children.at(-1)!.x) / 2, width, level: 0, children };
}

function emptyRow(): Row {
  const side = (): SideLayout => ({ words: new Map(), brackets: new Map(), levels: 0 });
  return { pieces: [], width: 0, source: side(), target: side() };
}

/** Both sides of a piece get one width, so that its links run as straight as they can. */
export function layOut(pieces: Step[], tokens: Tokens): Row[] {
  const rows: Row[] = [];
  for (const piece of pieces) {
    const columns = SIDES.map((side) => columnsOf(piece, side, tokens[side]));
    const widths = columns.map((side) => sum([...side.values()])), width = Math.max(...widths);
    if (width === 0) continue;
    if ((rows.at(-1)?.width ?? Infinity) + width > ROW_WIDTH) rows.push(emptyRow());
    const row = rows.at(-1)!;
    SIDES.forEach((side, s) => {
      let left = row.width;
      for (const [at, needed] of columns[s]) {
        const room = needed + (width - widths[s]) / columns[s].size;
        const box = { x: left + room / 2, width: textWidth(tokens[side][at], WORD_SIZE) };
        row[side].words.set(at, box);
        left += room;
      }
      placeBrackets(piece, side, row[side]);
    });
    row.pieces.push(piece);
    row.width += width;
  }
  return rows;
}
