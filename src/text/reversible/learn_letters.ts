/**
 * Finds the marks that a language uses as letters. A mark stands between words that also occur
 * without it, and a letter between pieces that mostly do not.
 */
import { cached, count, ranked } from "../../maps.ts";
import {
  CLOSING,
  GLOTTAL,
  GOES_ON,
  NO_PROSE,
  OPENING,
  SPACED_LETTER,
  STOPS,
  SUFFIX_SPACE,
  withGlottals,
} from "./letters.ts";
import type { Letters } from "./settings.ts";

const raw = String.raw;

/** The keyboard's marks, but for dashes, brackets, stops and those of markup. */
const CANDIDATE = raw`[[[\p{P}\p{S}]&&[\p{sc=Common}״]&&[\0-\u2fff\ua700-\ua7ff]]--` +
  raw`[\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{ExtPict}[\p{Term}--[${STOPS}]]¿¡…%&<>␣]]`;
const MARK = raw`[${CANDIDATE}\d${GLOTTAL}\u180e${SUFFIX_SPACE}]`;
const RUNS = new RegExp(raw`[${SPACED_LETTER}${MARK}]{1,200}`, "gv");
const MARKS = new RegExp(MARK, "gv"), VERBATIM_PARTS = new RegExp(NO_PROSE, "gv");
const EDGES = new RegExp(`^${MARK}+|${MARK}+$`, "gv");
/** These are punctuation too, even where they are letters. */
const PUNCTUATING = `${GLOTTAL}"${STOPS}`;
/** These are parts of Mongolian words, whatever stands around them. */
const JOINING = `\u180e${SUFFIX_SPACE}`;

/** A letter is in at least this share of the running words, and in a few different ones or a frequent one. */
const LEAST_SHARE = 0.005, LEAST_WORDS = 3, FREQUENT = 30;
/** The identifiers in a text about software have this mark too. */
const LEAST_SHARE_OF_UNDERSCORE = 0.05;
/** A letter of the inside of words is one at their edges too, if it is there this often. */
const LEAST_SHARE_AT_EDGE = 0.02;
/** Of the words with an elision or a clitic, most have one of a few. */
const FEW_CLITICS = 10, SHARE_OF_FEW = 2 / 3;
/** So many pieces of words are words themselves by chance. */
const SHARE_BY_CHANCE = 0.1;
/** Pieces of this length on both sides of a mark are likelier words that the corpus is too small to have. */
const WORD_LENGTH = 4;

const PLACES = ["initial", "inner", "final"] as const;
type Place = typeof PLACES[number];

interface Use {
  count: number;
  /** By word, what stands before the mark and after it. */
  pieces: Map<string, [string, string]>;
}

class MarkCounts {
  readonly marks = new Set<string>();
  #words = 0;
  /** The words that occur with no mark but punctuation after them. */
  readonly #free = new Set<string>();
  /** By place and mark. */
  readonly #uses = new Map<string, Use>();

  add(line: string): void {
    const text = /[^\p{L}\s,]\S/u.test(line) ? line.replace(VERBATIM_PARTS, " ") : line;
    const mayQuote = OPENING.test(text) && CLOSING.test(text);
    for (const { 0: run, index } of withGlottals(text).matchAll(RUNS)) {
      const word = run.toLowerCase(), core = word.replace(EDGES, "");
      if (!core) continue;
      this.#words++;
      const pieces = core.split(MARKS), start = word.indexOf(core), end = start + core.length;
      const isFree = pieces.length === 1 && start === 0 && /^[:;!?"]*$/.test(word.slice(end));
      if (isFree) this.#free.add(core);
      core.match(MARKS)?.forEach((mark, at) =>
        this.#note("inner", mark, core, pieces[at], pieces[at + 1])
      );
      const isQuote = (at: number): boolean => mayQuote && /['‘’]/.test(text[index + at]);
      if (start > 0 && !isQuote(start - 1)) {
        this.#note("initial", word[start - 1], word.slice(start - 1, end), "", pieces[0]);
      }
      if (end === word.length || isQuote(end)) continue;
      if (
        STOPS.includes(word[end]) && !GOES_ON.test(text.slice(index + end + 1, index + end + 5))
      ) continue;
      this.#note("final", word[end], word.slice(start, end + 1), pieces.at(-1)!, "");
    }
  }

  #note(place: Place, mark: string, word: string, before: string, after: string): void {
    const use = this.useOf(place, mark);
    use.count++;
    use.pieces.set(word, [before, after]);
    this.marks.add(mark);
  }

  useOf(place: Place, mark: string): Use {
    return cached(this.#uses, place + mark, () => ({ count: 0, pieces: new Map() }));
  }

  /** Whether the mark's use in this place alone shows it to be a letter. */
  #shows(place: Place, mark: string): boolean {
    const use = this.useOf(place, mark), pieces = [...use.pieces.values()];
    const least = mark === "_" ? LEAST_SHARE_OF_UNDERSCORE : LEAST_SHARE;
    if (use.count < least * this.#words) return false;
    if (JOINING.includes(mark)) return place === "inner";
    if (pieces.length < LEAST_WORDS && use.count < FREQUENT) return false;
    // Any language has 3rd, and what a quotation or a question ends in need not occur elsewhere.
    if (place === "initial" && /[\d"]/.test(mark)) return false;
    if (place === "final" && `"${STOPS}`.includes(mark)) return false;
    const [closed, open] = [0, 1].map((side) => {
      const counts = new Map<string, number>();
      for (const both of pieces) if (both[side]) count(counts, both[side]);
      return counts;
    }).sort((a, b) => a.size - b.size);
    const free = open.keys().filter((piece) => this.#free.has(piece)).toArray().length;
    if (free > open.size / 2) return false;
    if (mark !== GLOTTAL) {
      const long = pieces.filter((both) => both.every(({ length }) => length >= WORD_LENGTH));
      return long.length <= pieces.length / 2;
    }
    if (open.size >= FEW_CLITICS && free < SHARE_BY_CHANCE * open.size) return true;
    const few = ranked(closed).slice(0, Math.min(Math.sqrt(pieces.length), FEW_CLITICS));
    return few.reduce((sum, [, count]) => sum + count, 0) < SHARE_OF_FEW * pieces.length;
  }

  /** Where the mark is a letter. One that is never punctuation is a letter in all places or in none. */
  placesOf(mark: string): Place[] {
    const shown = PLACES.filter((place) => this.#shows(place, mark));
    if (shown.length === 0 || mark === '"' || mark === SUFFIX_SPACE) return shown;
    if (!PUNCTUATING.includes(mark)) return [...PLACES];
    // An apostrophe inside words may elide, whatever it does at their edges.
    if (mark === GLOTTAL && !shown.includes("inner")) return shown;
    const least = LEAST_SHARE_AT_EDGE * this.useOf("inner", mark).count;
    return PLACES.filter((place) =>
      place === "inner" || shown.includes(place) ||
      (shown.includes("inner") && this.useOf(place, mark).count >= least)
    );
  }
}

/** Nothing if the language has no letters but Unicode's. `hasClitics` settles what its apostrophe is. */
export function learnLetters(lines: readonly string[], hasClitics: boolean): Letters | undefined {
  const counts = new MarkCounts(), letters = { initial: "", inner: "", final: "" };
  let words: string[] = [];
  for (const line of lines) counts.add(line);
  if (hasClitics) counts.marks.delete(GLOTTAL);
  for (const mark of counts.marks) {
    for (const place of counts.placesOf(mark)) {
      letters[place] += mark;
      if (place === "inner" || !PUNCTUATING.includes(mark)) continue;
      words = words.concat([...counts.useOf(place, mark).pieces.keys()]);
    }
  }
  return Object.values(letters).some(Boolean) ? { ...letters, words } : undefined;
}
