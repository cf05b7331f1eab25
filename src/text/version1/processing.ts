/**
 * Text processing of version 1. Stored models depend on every detail of this folder. It guesses
 * spacing and case on the way out, so training now uses it only for tokenised text.
 */
import { CompoundSplitter } from "../compounds.ts";
import type { Conventions } from "../conventions.ts";
import { escapeToken, unescapeToken } from "../escape.ts";
import { splitTokens } from "../lines.ts";
import { compoundsOf, type TokenSteps } from "../reading.ts";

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
class Tokenizer {
  readonly #abbreviations: Set<string>;

  constructor(readonly conventions: Conventions) {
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
    return this.conventions.dottedOrdinals && /^\d{1,2}(?:\.\d{1,2})?$/.test(word);
  }

  #splitClitic(word: string): string[] {
    const at = word.lastIndexOf("'");
    const ending = word.slice(at);
    if (at <= 0 || !this.conventions.clitics.includes(ending.toLowerCase())) return [word];
    return [word.slice(0, at), ending];
  }
}

type Quotes = [opening: string, closing: string];

const JOINS_LEFT = /^(?:[.,;:!?%)\]}/]|\.{2,}|n't)$/;
const JOINS_RIGHT = /^[([{¿¡/]$/;

interface Piece {
  text: string;
  joinsLeft: boolean;
  joinsRight: boolean;
}

/** Joins unescaped tokens into running text, with the language's own quotation marks. */
function detokenize(tokens: string[], conventions: Conventions, quotes: Quotes): string {
  const openQuotes = new Set<string>();
  let text = "";
  let joined = true;
  tokens.forEach((token, at) => {
    const piece = token === '"' || token === "'"
      ? quotePiece(tokens, at, openQuotes, quotes)
      : plainPiece(tokens, at, conventions);
    text += joined || piece.joinsLeft ? piece.text : ` ${piece.text}`;
    joined = piece.joinsRight;
  });
  return text;
}

function plainPiece(tokens: string[], at: number, { clitics }: Conventions): Piece {
  const text = tokens[at];
  const isPrice = /^\p{Sc}$/u.test(text) && /^\d/.test(tokens[at + 1] ?? "");
  // A hyphen carries a quoted name into a compound: „Texas“-Fleisch.
  const continuesQuote = tokens[at - 1] === '"' && /^-\p{L}/u.test(text);
  return {
    text,
    joinsLeft: JOINS_LEFT.test(text) || continuesQuote || clitics.includes(text.toLowerCase()),
    joinsRight: JOINS_RIGHT.test(text) || isPrice,
  };
}

function quotePiece(tokens: string[], at: number, openQuotes: Set<string>, quotes: Quotes): Piece {
  const mark = tokens[at];
  const [opening, closing] = mark === '"' ? quotes : [mark, mark];
  const isPossessive = mark === "'" && /[sxzß]$/i.test(tokens[at - 1] ?? "") &&
    !tokens.includes(mark, at + 1);
  if (openQuotes.delete(mark) || isPossessive || at === tokens.length - 1) {
    return { text: closing, joinsLeft: true, joinsRight: false };
  }
  openQuotes.add(mark);
  return { text: opening, joinsLeft: false, joinsRight: true };
}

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
  readonly #tokenizer: Tokenizer;
  readonly #truecaser?: Truecaser;
  readonly #splitter?: CompoundSplitter;
  readonly #escapes: Map<string, string>;
  readonly #unescapes: Map<string, string>;

  constructor(readonly settings: SideSettings) {
    const { conventions, casing, compoundParts, reserved = [] } = settings;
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
    const { casing, conventions } = this.settings;
    if (!casing) return tokens.map((token) => this.#unescapes.get(token) ?? token).join(" ");
    const words = tokens.map(unescapeToken);
    // The inverse of truecasing: a capital at the start of each sentence.
    for (const at of casing.capitalizesSentences ? sentenceStarts(words) : []) {
      words[at] = capitalize(words[at]);
    }
    return detokenize(words, conventions, conventions.quotes!);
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
