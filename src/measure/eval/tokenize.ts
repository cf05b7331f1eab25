// Python's idea of white space, which sacreBLEU splits at. It is not JavaScript's \s.
// deno-lint-ignore no-control-regex
const WORD = /[^\t-\r\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+/g;

function splitWords(line: string): string[] {
  return line.match(WORD) ?? [];
}

function withoutFinalSpace(line: string): string {
  const last = splitWords(line).at(-1);
  return last ? line.slice(0, line.lastIndexOf(last) + last.length) : "";
}

function unescape(line: string): string {
  return line.replaceAll("&quot;", '"').replaceAll("&amp;", "&").replaceAll("&lt;", "<").replaceAll(
    "&gt;",
    ">",
  );
}

function spaceSymbols(line: string): string {
  return line.replace(/(?![',.-])[ -/:-@[-`{-~]/g, " $& ");
}

/** Stops and commas stay within a number, and hyphens after a letter. */
function spaceStops(line: string): string {
  return line.replace(/(\D)([.,])/gu, "$1 $2 ").replace(/([.,])(\D)/gu, " $1 $2").replace(
    /(\d)-/g,
    "$1 - ",
  );
}

function splitAtAsciiMarks(line: string): string[] {
  return splitWords(spaceStops(spaceSymbols(line)));
}

/** The tokenisation of NIST's mteval-v13a. */
function split13a(line: string): string[] {
  return splitAtAsciiMarks(` ${unescape(line.replaceAll("<skipped>", ""))} `);
}

/** That of mteval-v14's --international-tokenization. */
function splitInternational(line: string): string[] {
  // A space at the end would part a number from its stop.
  return splitWords(
    withoutFinalSpace(line)
      .replace(/(\P{N})(\p{P})/gu, "$1 $2 ")
      .replace(/(\p{P})(\P{N})/gu, " $1 $2")
      .replace(/\p{S}/gu, " $& "),
  );
}

/** sacreBLEU means to name the supplementary planes, but takes U+2001 to U+2A6D in their place. */
const CHINESE =
  /[\u2001-\u2a6d\u2e80-\u2fdf\u2ff0-\u303f\u3100-\u312f\u31a0-\u31ef\u3200-\u4db5\u4e00-\u9fbb\uf900-\ufa2d\ufa30-\ufa6a\ufa70-\ufad9\ufe10-\ufe1f\ufe30-\ufe4f\uff00-\uffef]/g;

export const TOKENIZERS = {
  "13a": split13a,
  intl: splitInternational,
  zh: (line: string): string[] =>
    splitAtAsciiMarks(splitWords(line).join(" ").replace(CHINESE, " $& ")),
  char: (line: string): string[] => [...splitWords(line).join("")],
  none: splitWords,
} as const;
export type TokenizerName = keyof typeof TOKENIZERS;

const ASCII_MARK = String.raw`[\p{ASCII}&&[\p{P}\p{S}]]`;
const LAST_MARK = new RegExp(`^(.+)(${ASCII_MARK})$`, "v");
const FIRST_MARK = new RegExp(`^(${ASCII_MARK})(.+)$`, "v");

/** chrF++ parts one mark from a word: its last, or else its first. */
export function splitForChrf(line: string): string[] {
  return splitWords(line).flatMap((word) =>
    (LAST_MARK.exec(word) ?? FIRST_MARK.exec(word))?.slice(1) ?? word
  );
}

export interface TerSettings {
  terCaseSensitive?: boolean;
  terNormalized?: boolean;
  terNoPunct?: boolean;
  terAsianSupport?: boolean;
}

/** TERCOM's idea of those. It leaves kana together. */
const ASIAN_CHARACTER =
  /[\u2e80-\u2eff\u31c0-\u31ef\u3200-\u4dbf\u4e00-\u9fff\uf900-\ufaff\ufe30-\ufe4f]/g;
const ASIAN_MARK = /[、。〈-】〔-〟・｡-･．，？：；！＂（）]/g;

/** TERCOM's tokenisation, which by default only lowercases. */
export function splitForTer(line: string, settings: TerSettings): string[] {
  let text = settings.terCaseSensitive ? line : line.toLowerCase();
  if (settings.terNormalized) {
    const spaced = spaceSymbols(` ${unescape(withoutFinalSpace(text))} `);
    text = spaceStops(spaced.replaceAll("'s ", " 's "));
    if (settings.terAsianSupport) {
      text = text.replace(ASIAN_CHARACTER, " $& ").replace(ASIAN_MARK, " $& ");
    }
  }
  if (settings.terNoPunct) {
    text = text.replace(/[.,?:;!"()]/g, "");
    if (settings.terAsianSupport) text = text.replace(ASIAN_MARK, "");
  }
  return splitWords(text);
}
