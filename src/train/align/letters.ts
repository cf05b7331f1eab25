/**
 * Links the subwords of a pair whose sides are nearly the same text, by the cheapest edits between
 * their letters. Statistics would link the units of a rare word to their neighbours'.
 */
import { isContinued, spellingOf } from "../../text/subwords.ts";
import type { Link } from "./links.ts";

/** Of leaving out a letter, and of changing its accent or case, the letter, or a space into one. */
const GAP = 2, ACCENT = 1, CHANGE = 3, UNSPACING = 9;
/** Sentences in unrelated languages cost about 2 a letter. */
const ALIKE = 0.75, LINKABLE = 1.5;
const MOST_CELLS = 2 ** 24;
const SPACE = -1;

interface Letter {
  text: string;
  /** Without its accent, in lower case. */
  plain: number;
  /** Or SPACE. */
  unit: number;
  isBreak: boolean;
}

function lettersOf(units: string[]): Letter[] {
  const letter = (text: string, unit: number): Letter => ({
    text,
    unit,
    plain: text.normalize("NFD").toLowerCase().charCodeAt(0),
    isBreak: /^[ '&-]/.test(text),
  });
  return units.flatMap((unit, at) => [
    ...spellingOf(unit).map((text) => letter(text, at)),
    ...isContinued(unit) ? [] : [letter(" ", SPACE)],
  ]);
}

function changing(a: Letter, b: Letter): number {
  if (a.plain === b.plain) return a.text === b.text ? 0 : ACCENT;
  return (a.unit === SPACE || b.unit === SPACE) && a.isBreak !== b.isBreak ? UNSPACING : CHANGE;
}

/** The cost for each letter of the longer side, and the links of the letters that stay or change. */
function edit(source: string[], target: string[]): { cost: number; links: Link[] } {
  const from = lettersOf(source), to = lettersOf(target), width = to.length + 1, links: Link[] = [];
  if ((from.length + 1) * width > MOST_CELLS) return { cost: Infinity, links };
  const costs = new Int32Array((from.length + 1) * width);
  for (let i = 0, at = 0; i <= from.length; i++) {
    for (let j = 0; j < width; j++, at++) {
      costs[at] = i === 0 || j === 0 ? GAP * (i + j) : Math.min(
        Math.min(costs[at - width], costs[at - 1]) + GAP,
        costs[at - width - 1] + changing(from[i - 1], to[j - 1]),
      );
    }
  }
  for (let i = from.length, j = to.length; i > 0 && j > 0;) {
    const at = i * width + j;
    if (costs[at] === costs[at - width] + GAP) i--;
    else if (costs[at] === costs[at - 1] + GAP) j--;
    else links.push([from[--i].unit, to[--j].unit]);
  }
  return {
    cost: costs.at(-1)! / Math.max(from.length, to.length),
    links: links.filter((link) => !link.includes(SPACE)),
  };
}

export function areSpeltAlike(source: string[], target: string[]): boolean {
  return edit(source, target).cost <= ALIKE;
}

/** A unit whose letters were all left out shares a link with its word's next or last unit. */
function linksOfLeftOut(units: string[], links: Link[], side: 0 | 1): Link[] {
  const byUnit = Map.groupBy(links, (link) => link[side]);
  return units.flatMap((unit, at): Link[] => {
    if (byUnit.has(at)) return [];
    // The links come last first.
    const before = at > 0 && isContinued(units[at - 1]) ? byUnit.get(at - 1)?.[0] : undefined;
    const near = before ?? (isContinued(unit) ? byUnit.get(at + 1)?.at(-1) : undefined);
    return near ? [near.with(side, at) as Link] : [];
  });
}

/** None if the sides have too little in common. */
export function linkByLetters(source: string[], target: string[]): Link[] {
  const { cost, links } = edit(source, target);
  if (cost > LINKABLE) return [];
  return [...links, ...linksOfLeftOut(source, links, 0), ...linksOfLeftOut(target, links, 1)];
}
