import type { Guesses, Offer } from "../../features/feature.ts";
import type { Grammar } from "../../model/grammar/grammar.ts";
import { END_MARKER, START_MARKER } from "../../model/grammar/symbols.ts";
import { findWord } from "../../text/vocabulary.ts";
import type { ClauseGate } from "./clause_gate.ts";
import type { LabelledSpan } from "./source_labels.ts";
import { type Lattice, WordGraph } from "./word_graph.ts";

export const UNKNOWN_WORDS = ["copy", "drop", "mark"] as const;
export type UnknownWords = typeof UNKNOWN_WORDS[number];

/** What a parser is given. Positions count the sentence markers, so token `i` is at `i + 1`. */
export interface Sentence {
  tokens: string[];
  /** The grammar's number for the word at each position, or one of the two below. */
  words: Int32Array;
  offers: Offer[];
  unknownWords: UnknownWords;
  /** Asked about the tokens that no rule translates, if the model guesses. */
  guess?(token: number): Guesses;
  /** Lifts the limits on how many items with a source gap are kept, and how many edges into each. */
  keepsAllGapped?: boolean;
  /** Present while source clauses bind the parse. */
  gate?: ClauseGate;
  /** The nodes of the input's tree, for a grammar with source labels. */
  labels?: readonly LabelledSpan[];
  /** Present if the tokens are the arcs of a lattice. It has the words, and `words` only a length. */
  lattice?: WordGraph;
}

/**
 * These match no rule. They are not negative, since labels are. A taken word is not copied either.
 */
export const UNSEEN_WORD = 2 ** 30, TAKEN_WORD = UNSEEN_WORD + 1;

/** Tokens are always words, even those spelled like a marker or a label. */
export function makeSentence(
  grammar: Grammar,
  tokens: string[],
  offers: Offer[] = [],
  unknownWords: UnknownWords = "copy",
): Sentence {
  const words = new Int32Array(tokens.length + 2);
  words[0] = START_MARKER;
  tokens.forEach((token, i) => {
    const word = findWord(grammar.sourceWords, token);
    words[i + 1] = word > END_MARKER ? word : UNSEEN_WORD;
  });
  words[tokens.length + 1] = END_MARKER;
  for (const { start, end, isExclusive, term } of offers) {
    if (isExclusive && !term) words.fill(TAKEN_WORD, start + 1, end + 1);
  }
  return { tokens, words, offers, unknownWords };
}

/** The same tokens as the arcs of a lattice. `unit` is that of the search's scores. */
export function asLattice(sentence: Sentence, arcs: Lattice, unit: number): Sentence {
  // Here no rule may take the words of a term, even one that gives it.
  const words = sentence.words.slice();
  for (const { start, end, term } of sentence.offers) {
    if (term) words.fill(TAKEN_WORD, start + 1, end + 1);
  }
  const lattice = new WordGraph(arcs, sentence.tokens, words, sentence.offers, unit);
  return { ...sentence, lattice, words: new Int32Array(lattice.length).fill(UNSEEN_WORD) };
}

/** What an unknown token becomes. As in Moses, one with a digit is never dropped. */
export function copyOf({ unknownWords }: Sentence, token: string): string[] {
  if (unknownWords === "mark") return [`UNK${token}`];
  return unknownWords === "drop" && !/[0-9]/.test(token) ? [] : [token];
}
