/** From the text of one language to its tokens. */
import { CompoundSplitter } from "../compounds.ts";
import type { Compound } from "../reading.ts";
import { joinBrokenWords } from "./broken_words.ts";
import { type LineCase, Truecaser } from "./casing.ts";
import { foldPunctuation, spellingsIn } from "./punctuation.ts";
import { type ScannedLine, Scanner } from "./scanner.ts";
import type { SideSettings } from "./settings.ts";
import { formatToken, signWords } from "./tokens.ts";

export interface EncodedLine extends ScannedLine {
  tokens: string[];
  /** By token, the word that it comes from. A compound gives several. */
  origins: number[];
  compounds: Compound[];
  lineCase: LineCase;
  spellings: [key: string, spelling: string][];
}

export class Side {
  readonly #scanner: Scanner;
  readonly truecaser: Truecaser;
  readonly #splitter?: CompoundSplitter;

  constructor(readonly settings: SideSettings) {
    const { compoundParts, compoundFillers } = settings;
    this.#scanner = new Scanner(settings);
    this.truecaser = new Truecaser(settings);
    this.#splitter = compoundParts &&
      new CompoundSplitter(compoundParts, compoundFillers, settings.wholeFrom);
  }

  /** A word that the model knows only without its signs of spacing loses them. */
  encode(parts: readonly string[], isKnown?: (token: string) => boolean): EncodedLine {
    const line = this.#scanner.scan(parts);
    if (line.tags.length > 0 && parts.length === 1) joinBrokenWords(line, this.truecaser);
    const { words, tags } = line;
    foldPunctuation(words, this.settings.nestsQuotes);
    const spellings = spellingsIn(words, this.settings.nestsQuotes);
    const lineCase = this.truecaser.truecase(words);
    const tokens: string[] = [], origins: number[] = [], compounds: Compound[] = [];
    const tagged = new Set(tags.filter(({ offset }) => !offset).map(({ at }) => at));
    const signed = signWords(words, tagged, this.settings.wordGap);
    signed.forEach(({ kind, text, left, right }, origin) => {
      const pieces = kind === "word" && this.#splitter ? this.#splitter.split(text) : [text];
      if (pieces.length > 1) {
        const start = tokens.length, word = formatToken({ left, text, right });
        compounds.push({ start, end: start + pieces.length, word });
      }
      pieces.forEach((text, i) => {
        let token = formatToken({
          left: i === 0 ? left : "",
          text,
          right: i === pieces.length - 1 ? right : "",
        });
        if (kind === "word" && (left || right) && isKnown?.(token) === false) {
          const bare = formatToken({ left: "", text, right: "" });
          if (isKnown(bare)) token = bare;
        }
        tokens.push(token);
        origins.push(origin);
      });
    });
    return { ...line, tokens, origins, compounds, lineCase, spellings };
  }
}

/** By token, the text that it was made from. A compound's is with its first part. */
export function writtenTokens({ words, origins }: EncodedLine): string[] {
  return origins.map((origin, at) => origin === origins[at - 1] ? "" : words[origin].written);
}
