/**
 * Text processing of version 1. Stored models depend on every detail of this folder. It guesses
 * spacing and case on the way out, so training now uses it only for tokenised text.
 */
import { CompoundSplitter } from "../compounds.ts";
import type { Conventions } from "../conventions.ts";
import { escapeToken, unescapeToken } from "../escape.ts";
import { splitTokens } from "../lines.ts";
import { compoundsOf, type TokenSteps } from "../reading.ts";
import { capitalizeSentences, Truecaser } from "./casing.ts";
import { detokenize } from "./detokenizer.ts";
import { normalizePunctuation } from "./punctuation.ts";
import { Tokenizer } from "./tokenizer.ts";

/** What training learnt about the text of one language. */
export interface SideSettings {
  /** With the opening and the closing quotation mark, where there is `casing`. */
  conventions: Conventions & { quotes?: [string, string] };
  /** Absent where the text comes tokenised, and keeps its case. */
  casing?: { forms: string[]; capitalizesSentences: boolean };
  /** Present where compounds are split. */
  compoundParts?: [string, number][];
  /** The tokens of tokenised text that had to be escaped, and that output gets back. */
  reserved?: string[];
}

/** Converts between the text and the tokens of one language. */
export class SideProcessing {
  readonly #settings: SideSettings;
  readonly #tokenizer: Tokenizer;
  readonly #truecaser?: Truecaser;
  readonly #splitter?: CompoundSplitter;
  readonly #escapes: Map<string, string>;
  readonly #unescapes: Map<string, string>;

  constructor(settings: SideSettings) {
    const { conventions, casing, compoundParts, reserved = [] } = settings;
    this.#settings = settings;
    this.#tokenizer = new Tokenizer(conventions);
    this.#truecaser = casing && new Truecaser(casing.forms);
    this.#splitter = compoundParts &&
      new CompoundSplitter(compoundParts, conventions.compoundFillers);
    this.#escapes = new Map(reserved.map((token) => [token, escapeToken(token)]));
    this.#unescapes = new Map(reserved.map((token) => [escapeToken(token), token]));
  }

  /** The words of a line, before casing, splitting and escaping. */
  words(raw: string): string[] {
    return this.#truecaser ? this.#tokenizer.tokenize(normalizePunctuation(raw)) : splitTokens(raw);
  }

  encodeWords(words: string[]): string[] {
    if (this.#truecaser) words = this.#truecaser.truecase(words);
    if (this.#splitter) words = words.flatMap((word) => this.#splitter!.split(word));
    if (this.#truecaser) return words.map(escapeToken);
    return words.map((word) => this.#escapes.get(word) ?? word);
  }

  encode(raw: string): string[] {
    return this.encodeWords(this.words(raw));
  }

  decode(tokens: readonly string[]): string {
    const { casing, conventions } = this.#settings;
    if (!casing) return tokens.map((token) => this.#unescapes.get(token) ?? token).join(" ");
    const words = tokens.map(unescapeToken);
    return detokenize(
      casing.capitalizesSentences ? capitalizeSentences(words) : words,
      { ...conventions, quotes: conventions.quotes! },
    );
  }
}

export function stepsOfVersion1(
  sourceSettings: SideSettings,
  targetSettings: SideSettings,
): TokenSteps {
  const source = new SideProcessing(sourceSettings), target = new SideProcessing(targetSettings);
  const unsplit = sourceSettings.compoundParts
    ? new SideProcessing({ ...sourceSettings, compoundParts: undefined })
    : source;
  return {
    encode: (raw) => source.encode(raw),
    findCompounds: source === unsplit || sourceSettings.casing ? undefined : (raw) => {
      const words = source.words(raw);
      return compoundsOf(words, words.map((word) => source.encodeWords([word]).length));
    },
    encodeWords: (words) => unsplit.encodeWords(words),
    encodeTarget: (raw) => target.encode(raw),
    decode: (tokens) => target.decode(tokens),
  };
}
