/** Where a sentence ends, by its marks and the abbreviations of its language. */
import type { Conventions } from "./conventions.ts";

const raw = String.raw;

const CLOSING = raw`[\p{Pe}\p{Pi}\p{Pf}"']`;
const ENDING = new RegExp(raw`([\p{L}\p{M}\p{N}.]*?)([\p{STerm}…]+)(?:\s?${CLOSING})*$`, "u");
const CONTINUING = new RegExp(raw`^(?:${CLOSING}+$|[\p{Term}\p{Pe}])`, "u");
/** Georgian's letters count as small, but its sentences have no capital. */
const SMALL_FIRST = /^[\p{P}\p{S}]*(?!\p{sc=Georgian})\p{Ll}/u;
const INITIALS = /^(?:\p{L}{1,2}\.)*[\p{Lu}\p{Ll}]$/u;

/** No more than this of the text before a place tells whether a sentence ends there. */
export const LONGEST_ENDING = 30;

/** The places in a word after the stops of scripts that set no space between sentences. */
export const AFTER_UNSPACED_STOP = /(?<=[。！？｡][\p{Pe}\p{Pf}]{0,3})(?![。！？｡\p{Pe}\p{Pf}])/u;

export function startsSmall(text: string): boolean {
  return SMALL_FIRST.test(text);
}

export function hasStop(text: string): boolean {
  return ENDING.test(text.trimEnd().slice(-LONGEST_ENDING));
}

/** Whether a sentence ends with the text `before`, if the word `next` follows. */
export function endsSentence(before: string, next: string, conventions: Conventions): boolean {
  if (/[\p{L}\p{N}]/u.test(before.at(-1) ?? "a")) return false;
  const ending = ENDING.exec(before);
  if (!ending || CONTINUING.test(next)) return false;
  const [whole, word, stop] = ending;
  // Tokenised text has a space before its stops, and may have no capitals.
  if (whole === "." && before.endsWith(" .")) return true;
  if (startsSmall(next) && !/[。！？｡]/.test(stop)) return false;
  if (stop !== "." || !whole.endsWith(".")) return true;
  if (INITIALS.test(word) || conventions.abbreviations.includes(word.toLowerCase())) return false;
  if (/^\d{1,2}(?:\.\d{1,2})*$/.test(word)) return !conventions.dottedOrdinals && whole !== before;
  // As in "Fig. 3", which no list of abbreviations could hold for every language.
  return !(/^\p{L}{1,3}$/u.test(word) && /^\d/.test(next));
}
