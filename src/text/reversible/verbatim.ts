/** What must not be translated. */
import { PLACEHOLDER } from "./placeholders.ts";

const raw = String.raw;

/** Nothing but white space, an opening mark or a tag stands before it. */
export const AT_START = raw`(?<![^\s\p{Ps}\p{Pi}"'>=\x60])`;
const NAME = raw`[\p{L}\p{N}_]`;
const STEP = raw`[\p{L}\p{N}_.~%+@*$\-]`;
/** An address or a path does not end in the sentence's own punctuation. */
const UNSTOPPED = raw`(?<![.,;:!?'])`;

/** Each repeat is bounded or anchored at a word's start, so that no line takes quadratic time. */
export const VERBATIM = [
  // Addresses, with any brackets that they open themselves.
  raw`(?:[A-Za-z][A-Za-z\d+]{1,15}://|www\.|mailto:)` +
  raw`(?:\([^\s\(\)]{0,200}\)|[[^\s"<>\(\)\[\]\p{Pi}\p{Pf}]--[\p{P}--\p{ASCII}]])+${UNSTOPPED}`,
  raw`\w[\w.+\-]{0,63}@[\w\-]+(?:\.[\w\-]+)+`,
  // Paths: absolute, of Windows, and relative ones that name a file.
  raw`${AT_START}(?:~|\.\.?)?(?:/${STEP}+)+/?${UNSTOPPED}`,
  raw`(?:[A-Za-z]:|%\w{1,40}%|${AT_START}\\)(?:\\${STEP}+)+\\?${UNSTOPPED}`,
  raw`${AT_START}(?:[\w\-]{1,60}\.){1,6}[a-z]{2,6}(?::\d+)?/[\w.~%+=?&#\/\-]*${UNSTOPPED}`,
  raw`${AT_START}(?:[\w.\-]{1,60}[\/\\]){1,20}[\w\-]{1,60}\.[a-z][a-z\d]{0,4}(?!\w)`,
  // Versions. Three plain numbers may as well be a date or a million, so they count as a number.
  raw`(?:[vV]\d+(?:\.\d+)+|\d{1,9}(?:\.\d{1,9}){2}(?=[\-+][A-Za-z]))(?:[\-+][\w.\-]*\w)?(?!\w)`,
  PLACEHOLDER,
  // Colour codes of games and of style sheets.
  raw`§[a-fk-or]|§\d(?=\p{L}{2})|(?:rgb|hsl)a?\([\d\s.,%\/]{1,40}\)`,
  // Those too, and names, hash tags and long options.
  raw`(?<!${NAME})(?:#(?!\d{1,2}(?!${NAME}))|@)${NAME}+|${AT_START}--[a-z][a-z\d]+(?:-[a-z\d]+)*`,
].join("|");

/** These split as any word does: names of files and hosts, and identifiers. */
const NAMES = raw`\.?[\w\-]{2,}(?:\.[\w\-]+)*\.[a-z]{2,4}|\.[a-z]{2,4}|[A-Za-z\d]*_\w+`;
const WHOLE = new RegExp(`^(?:${VERBATIM}|${NAMES})$`, "v");

export function isVerbatim(text: string): boolean {
  return WHOLE.test(text);
}
