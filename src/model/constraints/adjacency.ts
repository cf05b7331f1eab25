/**
 * Agreement between words that stand side by side, whichever rules wrote them. A rule's constraints
 * end at its edges and glue has none, so a noun phrase that is cut in two is checked only here.
 *
 * A run is a preposition, a determiner, adjectives and a noun, any of which may be missing. Each word
 * has a set of paradigm cells, and the words of a run must have one in common. Each target block of an
 * item has ends of its own, since only a later rule tells what stands in the gap.
 */
import { InputError } from "../../text/input_error.ts";
import { resourceName, type Resources, type TargetSymbol } from "./model.ts";
import { canBeKey, records, resourceLines } from "./records.ts";

/** A `relative` is a determiner that can also be a relative pronoun. */
export const ROLES = [
  "preposition",
  "contraction",
  "determiner",
  "relative",
  "adjective",
  "noun",
  "comma",
  "hyphen",
] as const;
export type Role = typeof ROLES[number];

export interface Entry {
  role: Role;
  /** One bit for each cell of the paradigm that the word can fill. */
  cells: bigint;
}

export interface AdjacencyLexicon {
  words: Map<string, Entry>;
  /** The cells of an adjective that follows a preposition with no determiner between them. */
  bareCells: bigint;
}

/** The ends of some words that their neighbours could join. */
export interface Ends {
  first?: Entry;
  last?: Entry;
  /** Whether both are of one run, which is open on both sides. */
  isOneRun: boolean;
}

/** Of words that join no neighbour. */
export const CLOSED: Ends = { isOneRun: false };

const BEFORE_NOUN: readonly Role[] = ["adjective", "noun"];
export const FOLLOWERS: Partial<Record<Role, readonly Role[]>> = {
  preposition: ["determiner", ...BEFORE_NOUN],
  contraction: BEFORE_NOUN,
  determiner: BEFORE_NOUN,
  adjective: BEFORE_NOUN,
};
/** How far after a comma a relative pronoun may stand, since a preposition can come between. */
const RELATIVE_REACH = 2;

export function endsOf(entry: Entry | undefined): Ends {
  if (!entry) return CLOSED;
  const own: Entry = entry.role === "relative" ? { ...entry, role: "determiner" } : entry;
  const first = FOLLOWERS.preposition!.includes(own.role) ? own : undefined;
  const last = FOLLOWERS[own.role] && own;
  return { first, last, isOneRun: Boolean(first && last) };
}

/** The cells that two neighbours share, or nothing if they are not of one run. */
function sharedCells(
  left: Entry | undefined,
  right: Entry | undefined,
  bareCells: bigint,
): bigint | undefined {
  if (!left || !right || !FOLLOWERS[left.role]?.includes(right.role)) return undefined;
  const cells = left.cells & right.cells;
  return left.role === "preposition" && right.role === "adjective" ? cells & bareCells : cells;
}

/** A clash cuts the run there, so that one wrong word is not counted again by later joins. */
export function join(left: Ends, right: Ends, bareCells: bigint): { ends: Ends; clashes: boolean } {
  const cells = sharedCells(left.last, right.first, bareCells);
  const narrowed = (entry: Entry | undefined, isOfRun: boolean): Entry | undefined =>
    cells && isOfRun ? { role: entry!.role, cells } : entry;
  return {
    ends: {
      first: narrowed(left.first, left.isOneRun),
      last: narrowed(right.last, right.isOneRun),
      isOneRun: Boolean(cells) && left.isOneRun && right.isOneRun,
    },
    clashes: cells === 0n,
  };
}

/** A block of a child, or words of a rule that stand together. `index` counts target symbols from 0. */
type Segment = { index: number } & ({ child: number; block: number } | { ends: Ends });

/**
 * Of the symbols from `start` up to `end`. A rule's own words were seen side by side, so a clash
 * among them is none. They also show which symbols take no part: the first half of a compound with
 * a hyphen, and a relative pronoun.
 */
export function segmentsOf(
  target: readonly TargetSymbol[],
  lexicon: AdjacencyLexicon,
  start: number = 0,
  end: number = target.length,
): Segment[] {
  const entries = target.map((symbol) =>
    typeof symbol === "string" ? lexicon.words.get(symbol) : undefined
  );
  const segments: Segment[] = [];
  for (let index = start; index < end; index++) {
    const symbol = target[index], entry = entries[index], previous = segments.at(-1);
    if (entries[index + 1]?.role === "hyphen" && index + 2 < end) index++;
    else if (typeof symbol === "number") {
      segments.push({ index, child: symbol, block: Number(target.indexOf(symbol) < index) });
    } else {
      const isPronoun = entry?.role === "relative" &&
        entries.slice(Math.max(index - RELATIVE_REACH, start), index)
          .some((e) => e?.role === "comma");
      const ends = isPronoun ? { ...CLOSED, first: endsOf(entry).first } : endsOf(entry);
      if (previous && "ends" in previous) {
        previous.ends = join(previous.ends, ends, lexicon.bareCells).ends;
      } else segments.push({ index, ends });
    }
  }
  return segments;
}

/** `gap` is as a `RuleSource` gives it. */
function segmentsByBlock(target: readonly TargetSymbol[], lexicon: AdjacencyLexicon, gap?: number) {
  const first = segmentsOf(target, lexicon, 0, gap);
  return gap === undefined ? [first] : [first, segmentsOf(target, lexicon, gap)];
}

/** A step is `~child`, `~(child | SECOND_BLOCK)`, the gap, or a number for the ends of some words. */
export const SECOND_BLOCK = 1 << 16, GAP_STEP = ~(2 * SECOND_BLOCK);

/** A rule's segments as integers, for the search. */
export function stepsOf(
  target: readonly TargetSymbol[],
  lexicon: AdjacencyLexicon,
  gap: number | undefined,
  numberOf: (ends: Ends) => number,
): number[] {
  const [first, second] = segmentsByBlock(target, lexicon, gap).map((segments) =>
    segments.map((own) =>
      "ends" in own ? numberOf(own.ends) : ~(own.child | own.block * SECOND_BLOCK)
    )
  );
  return second ? [...first, GAP_STEP, ...second] : first;
}

/**
 * Applies a rule to the ends of each child's blocks, and gives those of its own. Each clash is the
 * index of the target symbol on its right, counted from 0.
 */
export function checkAdjacency(
  target: readonly TargetSymbol[],
  children: readonly (readonly Ends[])[],
  lexicon: AdjacencyLexicon,
  gap?: number,
): { ends: Ends[]; clashes: number[] } {
  const clashes: number[] = [];
  const ends = segmentsByBlock(target, lexicon, gap).map((segments) => {
    let ends: Ends | undefined;
    for (const own of segments) {
      const next = "ends" in own ? own.ends : children[own.child][own.block];
      const joined = ends && join(ends, next, lexicon.bareCells);
      if (joined?.clashes) clashes.push(own.index);
      ends = joined?.ends ?? next;
    }
    return ends ?? CLOSED;
  });
  return { ends, clashes };
}

/** No word has a space in it. */
const BARE_KEY = "preposition adjective";

export function formatAdjacency({ words, bareCells }: AdjacencyLexicon): string {
  const lines = [...words].filter(([word]) => canBeKey(word))
    .map(([word, { role, cells }]) => `${word} ||| ${role} ${cells.toString(16)}\n`);
  return `${BARE_KEY} ||| ${bareCells.toString(16)}\n${lines.sort().join("")}`;
}

/** Nothing if the constraint model has no such resource. */
export function readAdjacency(resources: Resources, table: number): AdjacencyLexicon | undefined {
  const file = resourceName(table, "adjacency"), shape = "word ||| role cells";
  if (!(file in resources)) return undefined;
  const lexicon: AdjacencyLexicon = { words: new Map(), bareCells: -1n };
  for (const { key, value, at } of records(resourceLines(resources[file], file), file, shape)) {
    const [, name, digits] = /^(?:(\S+)\s+)?([\da-f]+)$/i.exec(value) ?? [];
    const role = ROLES.find((role) => role === name);
    if (digits && role) lexicon.words.set(key, { role, cells: BigInt(`0x${digits}`) });
    else if (digits && !name && key === BARE_KEY) lexicon.bareCells = BigInt(`0x${digits}`);
    else {
      throw new InputError(
        `expected "${shape}", with hexadecimal cells and one of ${ROLES.join(", ")}`,
        at,
      );
    }
  }
  return lexicon;
}
