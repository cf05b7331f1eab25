import type { Grammar } from "../grammar/grammar.ts";
import { END_MARKER, START_MARKER } from "../grammar/symbols.ts";
import { findWord } from "../text/vocabulary.ts";

/** What a parser is given. Positions count the sentence markers, so token `i` is at `i + 1`. */
export interface Sentence {
  tokens: string[];
  /** The grammar's number for the word at each position, or UNSEEN_WORD. */
  words: Int32Array;
}

/** Matches no rule. It is not negative, since labels are. */
export const UNSEEN_WORD = 2 ** 30;

/** Tokens are always words, even those spelled like a marker or a label. */
export function makeSentence(grammar: Grammar, tokens: string[]): Sentence {
  const words = new Int32Array(tokens.length + 2);
  words[0] = START_MARKER;
  tokens.forEach((token, i) => {
    const word = findWord(grammar.sourceWords, token);
    words[i + 1] = word > END_MARKER ? word : UNSEEN_WORD;
  });
  words[tokens.length + 1] = END_MARKER;
  return { tokens, words };
}
