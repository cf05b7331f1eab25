/**
 * A given translation, or its beginning, as an automaton over a model's tokens. A state is an offset
 * in its text, so a word may come in any subwords.
 */
import { cached } from "../../maps.ts";

/** The state after some tokens, and the edits that it took. */
export interface Move {
  to: number;
  edits: number;
}

/** What must follow the words: nothing, any words, or any rest of the last one and then any words. */
export type Ending = "closed" | "open" | "unfinished";

/** Which edits a token may make. With `deletions` it must be a given word, but may pass over others. */
export enum Edits {
  None,
  Deletions,
  All,
}

/** By the states in which a token comes next, the state after it. */
export type Matches = ReadonlyMap<number, number>;

/** Each kind of edit counts for this much. The last word is the best sign of what comes next. */
const SUBSTITUTION = 1, INSERTION = 1, DELETION = 1, OF_LAST_WORD = 1.5;
/** A longer run of given words is passed over only at the end of the translation. */
const MOST_DELETED = 3;

const STARTS_WORD = /^[\p{L}'-]/u;

export class TargetAutomaton {
  /** The state after the last word. */
  readonly end: number;
  /** Where each word starts, and last the end. */
  readonly starts: number[] = [0];
  readonly #text: string;
  readonly #wordAt: number[] = [];
  readonly #matches = new Map<string, Matches>();

  /**
   * `spell` gives what a token adds to the text, with a space after it if it ends a word. Only with
   * `hasSubwords` can a token begin anywhere but after a space.
   */
  constructor(
    words: readonly string[],
    readonly ending: Ending,
    readonly spell: (token: string) => string,
    readonly hasSubwords: boolean,
  ) {
    this.#text = words.map((word) => `${word} `).join("");
    words.forEach(({ length }, word) => {
      for (let i = 0; i <= length; i++) this.#wordAt.push(word);
      this.starts.push(this.#wordAt.length);
    });
    this.end = this.#wordAt.push(words.length) - 1;
  }

  /** How many words lie wholly before a state. */
  wordsBefore(state: number): number {
    return this.#wordAt[state];
  }

  /** Whether any tokens at all may follow. */
  isFree(state: number): boolean {
    return state === this.end && this.ending !== "closed";
  }

  matchesOf(token: string): Matches {
    return cached(this.#matches, token, () => this.#find(this.spell(token)));
  }

  #find(piece: string): Matches {
    const text = this.#text, { starts, end } = this, matches = new Map<number, number>();
    const mayStart = (at: number): boolean => this.hasSubwords || at === 0 || text[at - 1] === " ";
    for (let at = 0; at <= end && (at = text.indexOf(piece, at)) >= 0; at++) {
      const to = at + piece.length;
      // A subword that only a mark follows ends its word all the same.
      const isLast = /[^ ]$/.test(piece) && text[to] === " " &&
        !STARTS_WORD.test(text.slice(to + 1, to + 3));
      if (mayStart(at)) matches.set(at, isLast ? to + 1 : to);
    }
    for (let at = starts.at(-2) ?? end; this.ending === "unfinished" && at < end - 1; at++) {
      if (mayStart(at) && piece.startsWith(text.slice(at, -1))) matches.set(at, end);
    }
    return matches;
  }

  /** The ways to read a token. With all edits there is one in every state. */
  step(state: number, matches: Matches, allowed: Edits): Move[] {
    const to = this.isFree(state) ? state : matches.get(state);
    if (to !== undefined) return [{ to, edits: 0 }];
    if (allowed === Edits.None) return [];
    const { starts } = this, word = this.#wordAt[state];
    const moves = allowed === Edits.Deletions ? [] : [
      { to: starts[word + 1], edits: SUBSTITUTION * this.#weightOf(word) },
      { to: state, edits: INSERTION },
    ];
    for (let deleted = 1; deleted <= MOST_DELETED; deleted++) {
      const to = matches.get(starts[word + deleted]);
      if (to !== undefined) moves.push({ to, edits: DELETION * deleted });
    }
    return moves;
  }

  /** The edits that delete all words from a state on. */
  editsToEnd(state: number): number {
    const left = this.#wordAt[this.end] - this.#wordAt[state];
    return left === 0 ? 0 : DELETION * (left - 1 + OF_LAST_WORD);
  }

  #weightOf(word: number): number {
    return this.starts[word + 1] === this.end ? OF_LAST_WORD : 1;
  }

  /** The positions of the words that no row of these tokens spells. */
  unspelt(tokens: Iterable<string>): number[] {
    const next = new Map<number, number[]>();
    for (const token of tokens) {
      for (const [from, to] of this.matchesOf(token)) cached(next, from, () => []).push(to);
    }
    return [...this.starts.keys()].slice(0, -1).filter((word) => {
      const end = this.starts[word + 1], reached = new Set([this.starts[word]]);
      for (const at of reached) for (const to of at < end && next.get(at) || []) reached.add(to);
      return !reached.has(end);
    });
  }
}
