import { segment } from "../../text/version2/scanner.ts";
import { UNSPACED_LETTER } from "../../text/version2/words.ts";

// Python's idea of white space, which sacreBLEU splits at. It is not JavaScript's \s.
// deno-lint-ignore no-control-regex
const WORD = /[^\t-\r\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+/g;

function splitWords(line: string): string[] {
  return line.match(WORD) ?? [];
}

/** The tokenisation of NIST's mteval-v13a. */
function split13a(line: string): string[] {
  const plain = line.replaceAll("<skipped>", "").replaceAll("&quot;", '"')
    .replaceAll("&amp;", "&").replaceAll("&lt;", "<").replaceAll("&gt;", ">");
  return splitAtAsciiMarks(` ${plain} `);
}

function splitAtAsciiMarks(line: string): string[] {
  return splitWords(
    line
      .replace(/(?![',.-])[ -/:-@[-`{-~]/g, " $& ")
      .replace(/(\D)([.,])/gu, "$1 $2 ")
      .replace(/([.,])(\D)/gu, " $1 $2")
      .replace(/(\d)-/g, "$1 - "),
  );
}

/** That of mteval-v14's --international-tokenization. */
function splitInternational(line: string): string[] {
  // A space at the end would part a number from its stop.
  const last = splitWords(line).at(-1);
  if (!last) return [];
  return splitWords(
    line.slice(0, line.lastIndexOf(last) + last.length)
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

/** Whether a tokeniser leaves most words of a script without spaces run together. */
export function leavesUnsegmented(lines: string[], tokenizer: TokenizerName): boolean {
  const tokens = lines.slice(0, 200).flatMap(TOKENIZERS[tokenizer]);
  const runs = tokens.join(" ").match(new RegExp(`${UNSPACED_LETTER}{1,2000}`, "gv")) ?? [];
  return runs.flatMap(segment).length - runs.length > tokens.length / 2;
}
