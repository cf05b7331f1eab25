// Python's idea of white space, which sacreBLEU splits at. It is not JavaScript's \s.
// deno-lint-ignore no-control-regex
const WORD = /[^\t-\r\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+/g;

export function splitWords(line: string): string[] {
  return line.match(WORD) ?? [];
}

/** The tokenisation of NIST's mteval-v13a. */
function split13a(line: string): string[] {
  const plain = line.replaceAll("<skipped>", "").replaceAll("&quot;", '"')
    .replaceAll("&amp;", "&").replaceAll("&lt;", "<").replaceAll("&gt;", ">");
  return splitWords(
    ` ${plain} `
      .replace(/(?![',.-])[ -/:-@[-`{-~]/g, " $& ")
      .replace(/(\D)([.,])/g, "$1 $2 ")
      .replace(/([.,])(\D)/g, " $1 $2")
      .replace(/(\d)-/g, "$1 - "),
  );
}

export const TOKENIZERS = { "13a": split13a, none: splitWords } as const;
export type TokenizerName = keyof typeof TOKENIZERS;
