/** A line as words, between its text and its tokens. */
import { isVerbatim } from "./verbatim.ts";

/** A mark is any punctuation or symbol. Numbers and verbatim words must be preserved in the translation. */
export type Kind = "mark" | "verbatim" | "number" | "word";

export interface Word {
  kind: Kind;
  /** As the model has it: truecased, and with one form for each kind of punctuation. */
  text: string;
}

export interface SourceWord extends Word {
  written: string;
  /** The white space before it: none, a space, a no-break space or U+200B. */
  gap: string;
}

export type Link = readonly [source: number, target: number];

export const ZERO_WIDTH_SPACE = "\u200b";

/** The letters of the scripts that set no spaces between words, as a class for the flag `v`. */
export const UNSPACED_LETTER = String
  .raw`[[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ーｰ]&&[\p{L}\p{M}]]`;

/** A character as XML escapes it. It stays whole, and counts as a mark. */
export const ENTITY = String.raw`&(?:[A-Za-z]{2,10}|#\d{1,7}|#x[\dA-Fa-f]{1,6});`;
const WHOLE_ENTITY = new RegExp(`^${ENTITY}$`);

export function isSpace(gap: string): boolean {
  return gap !== "" && gap !== ZERO_WIDTH_SPACE;
}

/** The kind of a word that is known only by its text. */
export function kindOf(text: string): Kind {
  if (/^[A-Za-z]+$/.test(text)) return "word";
  if (WHOLE_ENTITY.test(text)) return "mark";
  if (isVerbatim(text)) return "verbatim";
  return /\p{L}/u.test(text) ? "word" : /\p{Nd}/u.test(text) ? "number" : "mark";
}
