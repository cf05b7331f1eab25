/** A symbol of a rule is a word's number or, if negative, the complement of a label's number. */
import { type Vocabulary, vocabularySize, wordOf } from "../../text/vocabulary.ts";

/** Stands opposite an unaligned word in the lexical tables. */
export const NULL_WORD = 0;
/** Stands between the two blocks of a discontinuous side. */
export const GAP = 1;
/** The text of the two symbols above. No word of a corpus can hold a space, so none collides. */
export const RESERVED_WORDS = ["NULL ", "<gap> "];

export const X = ~0;
/** The non-terminal of two target blocks. */
export const X2 = ~1;
export const RESERVED_LABELS = ["X", "X2"];

/** With more labels, the numbers of their combinations would overflow. */
export const MAX_LABELS = 16000;

/** SAMT's ways to combine labels: adjacent, lacking on the right, lacking on the left. */
const OPERATORS = ["+", "/", "\\"] as const;
export type Operator = typeof OPERATORS[number];

export function isNonTerminal(symbol: number): boolean {
  return symbol < 0;
}

/** Worked out and not looked up, so that all threads agree without talking. */
export function combine(labelCount: number, left: number, operator: Operator, right: number) {
  return ~(labelCount + (OPERATORS.indexOf(operator) * labelCount + ~left) * labelCount + ~right);
}

export function labelName(labels: string[], symbol: number): string {
  const count = labels.length;
  if (~symbol < count) return labels[~symbol];
  const code = ~symbol - count;
  const operator = OPERATORS[Math.floor(code / count ** 2)];
  return labels[Math.floor(code / count) % count] + operator + labels[code % count];
}

/** Gives a word's text, and remembers it. */
export function speller(words: Vocabulary): (word: number) => string {
  const texts = new Array<string | undefined>(vocabularySize(words));
  RESERVED_WORDS.forEach((text, word) => texts[word] = text.trim());
  return (word) => texts[word] ??= wordOf(words, word);
}
