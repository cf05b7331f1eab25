/** What a program fills in or reads as code. The patterns are for the flag `v`. */

const raw = String.raw;

const NAME = raw`[\p{L}\p{N}_.]{1,80}`;

/** An element of HTML with its content. */
export function elementNamed(...names: string[]): string {
  return names.map((name) => raw`<${name}(?:\s[^<>]{0,500})?>(?:(?!</?${name})[^])*</${name}>`)
    .join("|");
}

export const KEPT_ELEMENT = elementNamed("code", "kbd", "samp", "tt", "script", "style") +
  raw`|<\w{1,40}\s[^<>]{0,200}translate=["']?no\b[^<>]{0,200}>[^<]{0,500}</\w{1,40}>`;

/** The old quotation marks, which open with a backtick and close with an apostrophe, hold no code. */
const CODE_SPAN =
  raw`(?<![\p{L}\p{N}\x60])(?:\x60\x60[^\x60](?:(?!\x60\x60|'')[^]){0,300}\x60\x60|` +
  raw`\x60(?!\s)[^\x60]{1,300}(?<!\s)\x60)(?![\p{sc=Latin}%\x60])`;

const SIZE = raw`(?:\d+|\*(?:\d+\$)?)`;
const FORMAT = raw`(?:\d+\$|\(${NAME}\))?[\-+#0']{0,3}${SIZE}?(?:\.${SIZE})?(?:hh?|ll?|[zjtL])?`;

/** A percentage, as in `100% sure` or `5%ig`, is none. */
const DIRECTIVE = [
  raw`%%|(?<!\d)%(?:[A-Z][A-Za-z\d_]{2,40}%|[A-Z_]{3,40}|[A-Z_]{2}%|\d{1,2}!\w{1,5}!|L\d{1,2})`,
  // Java has more letters and flags than C, and so have strftime and GNU's compilers.
  raw`(?<!\d)%(?:(?:\d+\$)?(?:[tT][A-Za-z]|,\d*(?:\.\d+)?[df])|p[A-Z]|[qEO][A-Za-z])(?!\p{Ll})`,
  raw`(?<!\d)%${FORMAT}(?:[diuoxXfFeEgGcsSpr@]|<PRI\w{1,10}>|[A-Za-z](?!\p{Ll}))`,
  raw`%(?:(?<!\d\s?%) \d*(?:\.\d+)?|(?:\d+\$)?l{0,2}(?=[sdu]))(?<!% (?![df]))[sduf](?![\p{L}'’.\-])`,
  raw`%(?<=(?:^|\D|%\d{1,2})%)\d{1,2}(?!\d)`,
].join("|");

/** Of templates, of Python, of .NET, of Java and of ICU, which quotes a brace that is text. */
const FIELD =
  raw`[$%#]?\{\{[^\{\}]{1,80}\}\}|[$%#]?\{[\w.:!<>,#\[\]\-]{0,80}\}|\{%[^\{\}]{1,80}%\}|` +
  raw`\{ ?[$\-]?${NAME} ?\}|\{ ?(?:${NAME} ?[,:!]|:)(?:[^\{\}]|\{\w{0,40}\}){1,80}\}|'[\{\}]'`;

const VARIABLE = raw`\$(?:[A-Z_]{2,40}\$(?!\w)|[A-Za-z_]\w+|(?<!\w\$)[A-Za-z_@#?]|` +
  raw`\{[^\{\}]{1,80}\}|\([A-Za-z_][^\(\)]{0,80}\)|\(\w+\))`;

/** Of terminals, real or spelt out. */
const COLOUR = raw`(?:\x1b|\\(?:e|033|x1[bB]|u001[bB]))\[[\d;]{0,40}[A-Za-z]`;
const ESCAPE = raw`${COLOUR}|\\(?:[nrt]|u[\dA-Fa-f]{4}|x[\dA-Fa-f]{2})`;

export const PLACEHOLDER = [KEPT_ELEMENT, CODE_SPAN, DIRECTIVE, FIELD, VARIABLE, ESCAPE].join("|");

const PLACEHOLDERS = new RegExp(`${DIRECTIVE}|${FIELD}|${COLOUR}`, "gv");
const UNNUMBERED = /^%(?![%({]|\d+[$!]|L?\d+$|[A-Z]\w\w)|^\{[:!}]|^[^%${#']/;

/** Whether the text is or holds a placeholder whose meaning depends on its place among the others. */
export function isOrdered(text: string): boolean {
  return (text.match(PLACEHOLDERS) ?? []).some((placeholder) => UNNUMBERED.test(placeholder));
}
