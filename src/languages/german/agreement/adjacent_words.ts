/** Learns which German words take part in the check of adjacent words, and in what role. */
import { cached, count } from "../../../maps.ts";
import {
  type AdjacencyLexicon,
  CLOSED,
  endsOf,
  type Entry,
  join,
  type Role,
} from "../../../model/constraints/adjacency.ts";
import { type Analyser, combinations, FEATURES, type Inflection, VALUES } from "./inflection.ts";
import { DETERMINERS } from "./tags.ts";

/** The plural has no gender. */
const CELLS = [{ number: ["sg"], gender: VALUES.gender }, { number: ["pl"] }].flatMap((choices) =>
  combinations({ ...choices, case: VALUES.case, declension: VALUES.declension })
);

export const ROLES_BY_TAG = new Map<string, Role>([
  ...[...DETERMINERS].map((tag): [string, Role] => [tag, "determiner"]),
  ["APPR", "preposition"],
  ["APPRART", "contraction"],
  ["ADJA", "adjective"],
  ["NN", "noun"],
  ["NE", "noun"],
]);

/**
 * A word that clashes with a larger share of its neighbours in the training text has other uses, as
 * "ihr" and "während" do, or wrong readings.
 */
const MOST_CLASHES = 0.12;
/** Beyond this many, so that one odd neighbour does not rule out a word that is seen a few times. */
const CHANCE_CLASHES = 0.7;

/** Only one that a tokeniser marks as inside a word, since a plain one may be a dash. */
const isHyphen = (token: string): boolean => token === "@-@" || token === "￭-￭";

function cellsOf(readings: readonly Inflection[]): bigint {
  const fills = (cell: Inflection) => (reading: Inflection): boolean =>
    FEATURES.every((name) => !reading[name] || !cell[name] || reading[name] === cell[name]);
  return CELLS.reduce(
    (cells, cell, i) => readings.some(fills(cell)) ? cells | 1n << BigInt(i) : cells,
    0n,
  );
}

const knownCells = new Map<string, bigint>();

/** Nothing for a word that the analyser does not know. */
export function entryOf(word: string, tag: string, analyser: Analyser): Entry | undefined {
  const role = tag === "ART" && /^d/i.test(word) ? "relative" : ROLES_BY_TAG.get(tag);
  const readings = role && analyser(word, tag);
  const cells = readings && cached(knownCells, JSON.stringify(readings), () => cellsOf(readings));
  return cells ? { role: role!, cells } : undefined;
}

/** `tags` gives each word's commonest tag among those that have a role. */
export function learnAdjacency(
  sentences: Iterable<string[]>,
  tags: ReadonlyMap<string, string>,
  analyser: Analyser,
): AdjacencyLexicon {
  const words = new Map<string, Entry>(), bareCells = cellsOf([{ declension: "strong" }]);
  for (const [word, tag] of tags) {
    const entry = entryOf(word, tag, analyser);
    if (entry) words.set(word, entry);
  }
  const pairs = new Map<string, number>(), clashes = new Map<string, number>();
  const marks = new Map<string, Role>([[",", "comma"]]);
  for (const tokens of sentences) {
    let ends = CLOSED;
    tokens.forEach((token, i) => {
      if (isHyphen(token)) marks.set(token, "hyphen");
      const entry = words.get(token), own = endsOf(entry);
      const isExempt = isHyphen(tokens[i + 1] ?? "") ||
        entry?.role === "relative" && (tokens[i - 1] === "," || tokens[i - 2] === ",");
      const joined = join(ends, own, bareCells);
      if (!isExempt && ends.last && own.first) {
        for (const word of [tokens[i - 1], token]) {
          count(pairs, word);
          count(clashes, word, Number(joined.clashes));
        }
      }
      ends = isExempt ? CLOSED : joined.ends;
    });
  }
  for (const [word, seen] of pairs) {
    if (clashes.get(word)! > MOST_CLASHES * seen + CHANCE_CLASHES) words.delete(word);
  }
  for (const [mark, role] of marks) words.set(mark, { role, cells: 0n });
  return { words, bareCells };
}
