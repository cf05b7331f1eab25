import { capitalizeSentences, Truecaser } from "./casing.ts";
import { CompoundSplitter } from "./compounds.ts";
import type { Conventions } from "./conventions.ts";
import { detokenize } from "./detokenizer.ts";
import { escapeToken, unescapeToken } from "./escape.ts";
import { InputError } from "./input_error.ts";
import { splitTokens } from "./lines.ts";
import { normalizePunctuation } from "./punctuation.ts";
import { Tokenizer } from "./tokenizer.ts";

const VERSION = 1;

/** What training learnt about the text of one language. */
export interface SideSettings {
  conventions: Conventions;
  /** Absent where the text comes tokenised, and keeps its case. */
  casing?: { forms: string[]; capitalizesSentences: boolean };
  /** Present where compounds are split. */
  compoundParts?: [string, number][];
  /** The tokens of tokenised text that had to be escaped, and that output gets back. */
  reserved?: string[];
}

/** The way from a model's text to its tokens and back. */
export interface TextProcessing {
  /** Source text to the tokens of the grammar. */
  encode(raw: string): string[];
  /** The same for source words that are split already, as the leaves of a tree are. One each. */
  encodeWords(words: string[]): string[];
  /** Target text, such as a reference translation, to the tokens of the grammar. */
  encodeTarget(raw: string): string[];
  /** The decoder's tokens to target text. */
  decode(tokens: string[]): string;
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

  decode(tokens: string[]): string {
    const { casing, conventions } = this.#settings;
    if (!casing) return tokens.map((token) => this.#unescapes.get(token) ?? token).join(" ");
    const words = tokens.map(unescapeToken);
    return detokenize(
      casing.capitalizesSentences ? capitalizeSentences(words) : words,
      conventions,
    );
  }
}

/** The bytes of a model's resource `text`. */
export function storeTextProcessing(source: SideSettings, target: SideSettings): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify({ version: VERSION, source, target })}\n`);
}

function readTextSettings(resource: Uint8Array): Record<"source" | "target", SideSettings> {
  let stored;
  try {
    stored = JSON.parse(new TextDecoder().decode(resource.slice()));
  } catch {
    throw new InputError("the model's text processing is damaged; train the model again");
  }
  if (stored?.version === VERSION) return stored;
  throw new InputError(
    `the model's text processing has version ${stored?.version}, and this Chartloom reads ${VERSION}`,
  );
}

export function openTextProcessing(resource: Uint8Array): TextProcessing {
  const settings = readTextSettings(resource);
  const source = new SideProcessing(settings.source);
  const unsplit = settings.source.compoundParts
    ? new SideProcessing({ ...settings.source, compoundParts: undefined })
    : source;
  const target = new SideProcessing(settings.target);
  return {
    encode: (raw) => source.encode(raw),
    encodeWords: (words) => unsplit.encodeWords(words),
    encodeTarget: (raw) => target.encode(raw),
    decode: (tokens) => target.decode(tokens),
  };
}
