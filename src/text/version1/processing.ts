/**
 * Text processing of version 1. Stored models depend on every detail of this folder. It guesses
 * spacing and case on the way out, so training now uses it only for tokenised text.
 */
import { CompoundSplitter } from "../compounds.ts";
import type { Conventions } from "../conventions.ts";
import { escapeToken, unescapeToken } from "../escape.ts";
import { splitTokens } from "../lines.ts";
import { compoundsOf, type TokenSteps } from "../reading.ts";
import { detokenize } from "./detokenizer.ts";
import { Tokenizer } from "./tokenizer.ts";

const ENDS_SENTENCE = /^[.!?]$/;
const WORD = /[\p{L}\p{N}]/u;

/** The positions of the words that open a sentence, whose capital says nothing about them. */
function sentenceStarts(tokens: string[]): number[] {
  const starts: number[] = [];
  let awaited = true;
  tokens.forEach((token, at) => {
    const opensSpeech = token === '"' && tokens[at - 1] === ":";
    if (opensSpeech || ENDS_SENTENCE.test(token)) awaited = true;
    else if (awaited && WORD.test(token)) {
      starts.push(at);
      awaited = false;
    }
  });
  return starts;
}

function capitalize(word: string): string {
  // iPhone, addresses and the like keep their spelling.
  if (!/^\p{Ll}[^\p{Lu}@/]*$/u.test(word) || word.startsWith("www.")) return word;
  return word.replace(/^./u, (letter) => letter.toUpperCase());
}

/** Gives a sentence's first word, and any word in an unseen spelling, its usual case. */
class Truecaser {
  readonly #known: Set<string>;
  readonly #usual = new Map<string, string>();

  /** `forms` are all spellings of the training text, a word's usual one first. */
  constructor(forms: string[]) {
    this.#known = new Set(forms);
    for (const form of forms.toReversed()) this.#usual.set(form.toLowerCase(), form);
  }

  truecase(tokens: string[]): string[] {
    const starts = new Set(sentenceStarts(tokens));
    return tokens.map((token, at) => {
      if (!starts.has(at) && this.#known.has(token)) return token;
      return this.#usual.get(token.toLowerCase()) ?? token;
    });
  }
}

/** The inverse of truecasing: a capital at the start of each sentence. */
function capitalizeSentences(tokens: string[]): string[] {
  const result = [...tokens];
  for (const at of sentenceStarts(tokens)) result[at] = capitalize(tokens[at]);
  return result;
}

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

const REPLACEMENTS: [RegExp, string][] = [
  [/[\u00ad\u200b\u2060\ufeff]/g, ""],
  [/[\p{Cc}\s]+/gu, " "],
  [/[‘’‚‛‹›`´]/g, "'"],
  [/[„“”‟«»]|''/g, '"'],
  [/ ?— ?| – /g, " - "],
  [/[‐‑‒–−]/g, "-"],
  [/…/g, "..."],
];

/** Gives each quotation mark, dash, space and accented letter one spelling. */
function normalizePunctuation(text: string): string {
  for (const [pattern, replacement] of REPLACEMENTS) text = text.replace(pattern, replacement);
  return text.normalize("NFC").trim();
}
