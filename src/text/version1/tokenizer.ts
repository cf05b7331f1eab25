import type { Conventions } from "../conventions.ts";

const LETTERS = String.raw`[\p{L}\p{N}\p{M}_\u200c\u200d]+`;
const TOKEN = new RegExp(
  [
    String.raw`(?:https?://|www\.)[^\s"<>]*[^\s"'<>.,;:!?)\]]`,
    // Bounded as addresses are, so that a long line of dotted letters takes linear time.
    String.raw`\w[\w.+\-]{0,63}@[\w\-]+(?:\.[\w\-]+)+`,
    // A word may hold hyphens, apostrophes and stops, and a number commas and colons as well.
    String.raw`(?:(?<![^ ("])[\-+#@])?${LETTERS}` +
    String.raw`(?:(?:[\-'&]|\.(?!\p{Lu}\p{Ll})|(?<=\d)[,:](?=\d))${LETTERS})*(?:-(?=[ ,]))?`,
    String.raw`\.{2,}|-{2,}`,
    String.raw`\p{RI}{2}|\S(?:[\p{M}\p{Emoji_Modifier}]|\u200d\S)*`,
  ].join("|"),
  "gu",
);
const INITIALS = /^(?:\p{L}{1,2}\.)+\p{L}$/u;

/** Splits text with normalised punctuation into words and marks. Only spaces are lost. */
export class Tokenizer {
  readonly #conventions: Conventions;
  readonly #abbreviations: Set<string>;

  constructor(conventions: Conventions) {
    this.#conventions = conventions;
    this.#abbreviations = new Set(conventions.abbreviations);
  }

  tokenize(text: string): string[] {
    const tokens: string[] = [];
    TOKEN.lastIndex = 0;
    for (let match; (match = TOKEN.exec(text));) {
      const [word] = match;
      const end = TOKEN.lastIndex;
      if (text[end] === "." && this.#ownsStop(word, text.slice(end + 1, end + 3))) {
        tokens.push(`${word}.`);
        TOKEN.lastIndex++;
      } else {
        tokens.push(...this.#splitClitic(word));
      }
    }
    return tokens;
  }

  #ownsStop(word: string, after: string): boolean {
    if (after.startsWith(".")) return false;
    if (INITIALS.test(word)) return true;
    if (after === "") return false;
    if (this.#abbreviations.has(word.toLowerCase())) return true;
    if (!/^(?: [\p{L}\p{N}]|,)/u.test(after)) return false;
    if (/^\p{L}$/u.test(word)) return word !== "I";
    return this.#conventions.dottedOrdinals && /^\d{1,2}(?:\.\d{1,2})?$/.test(word);
  }

  #splitClitic(word: string): string[] {
    const at = word.lastIndexOf("'");
    const ending = word.slice(at);
    if (at <= 0 || !this.#conventions.clitics.includes(ending.toLowerCase())) return [word];
    return [word.slice(0, at), ending];
  }
}
