/** The capitals of single words, as one language writes them. */
import { escapedInClass } from "./letters.ts";
import type { SideSettings } from "./settings.ts";
import type { Word } from "./words.ts";

export type LineStyle = "capitals" | "headline" | "plain";
export type CaseSettings = Pick<SideSettings, "language" | "letters" | "casing">;

/** So many letters of a word decide how it opens a sentence. */
export const INITIAL_LENGTH = 2;

/** Small letters before a name's capital, as in Irish hÉireann and Zulu eThekwini. */
export const PREFIX = /^\p{Ll}{1,3}(?=\p{Lu})/u;

const OWN_CASING = /^(?:aze?|ell?|gre|hye?|arm|lt|lit|tu?r)\b/;

export class LetterCase {
  /** Absent where the language has no rules of its own, since a locale makes every call slow. */
  readonly #locale?: string;
  readonly #initials: Map<string, string>;
  readonly #upperStart: RegExp;
  readonly #lowerStart: RegExp;
  readonly #foldsAccents: boolean;
  readonly #hasPrefixes: boolean;

  constructor({ language, letters, casing }: CaseSettings) {
    const locale = casing?.locale ?? language;
    if (OWN_CASING.test(locale)) this.#locale = locale;
    this.#initials = new Map(casing?.initials);
    this.#foldsAccents = casing?.locale === "el";
    this.#hasPrefixes = Boolean(casing?.hasPrefixes);
    // A letter without case leaves the capital to the next, as in ʻOahu.
    const marks = escapedInClass(letters?.initial.replace(/\d/g, "") ?? "");
    const caseless = casing ? `[\\p{Lm}ǀǁǂǃʔ${marks}]{0,2}` : "";
    this.#upperStart = new RegExp(`^${caseless}[\\p{Lu}\\p{Lt}]`, "u");
    this.#lowerStart = new RegExp(`^${caseless}\\p{Ll}`, "u");
  }

  startsUpper(text: string): boolean {
    return this.#upperStart.test(text);
  }

  startsLower(text: string): boolean {
    return this.#lowerStart.test(text);
  }

  /** German keeps ß among capitals. */
  #hasLower(text: string): boolean {
    return /(?!ß)\p{Ll}/u.test(text.slice(this.#prefixOf(text).length));
  }

  #prefixOf(text: string): string {
    return this.#hasPrefixes && PREFIX.exec(text)?.[0] || "";
  }

  isAllUpper(text: string): boolean {
    return !this.#hasLower(text) && /\p{Lu}.*\p{Lu}/u.test(text);
  }

  upper(text: string): string {
    const prefix = this.#prefixOf(text);
    const rest = text.slice(prefix.length);
    return prefix + (this.#locale ? rest.toLocaleUpperCase(this.#locale) : rest.toUpperCase());
  }

  lower(text: string): string {
    return this.#locale ? text.toLocaleLowerCase(this.#locale) : text.toLowerCase();
  }

  /** A word such as iPhone keeps its spelling. */
  capitalize(word: string): string {
    const initial = this.#initials.get(word.slice(0, INITIAL_LENGTH));
    if (initial) return initial + word.slice(INITIAL_LENGTH);
    if (/\p{Lu}/u.test(word)) return word;
    // Greek drops an accent only where the whole word is in capitals.
    const raise = (start: string) => this.#foldsAccents ? start.toUpperCase() : this.upper(start);
    return word.replace(this.#lowerStart, raise);
  }

  /** The same for all spellings that share their capitals, as groß and gross do. */
  folded(word: string): string {
    const upper = this.#foldsAccents ? word.toLocaleUpperCase("el") : word.toUpperCase();
    return upper.toLowerCase().replaceAll("\u0307", "");
  }

  /** By the shapes of its words alone, so a line of names looks like a headline. */
  looksLike(words: readonly Word[]): LineStyle {
    const texts = words.filter(({ kind }) => kind === "word").map(({ text }) => text);
    if (!texts.some((text) => this.#hasLower(text))) {
      return texts.some((text) => this.isAllUpper(text)) ? "capitals" : "plain";
    }
    const cased = texts.filter((text) => this.startsLower(text) || this.startsUpper(text));
    const lower = cased.filter((text) => this.startsLower(text));
    const isHeadline = cased.length >= 3 && this.startsUpper(cased[0]) &&
      2 * lower.length < cased.length &&
      lower.every(({ length }) => length <= 4);
    return isHeadline ? "headline" : "plain";
  }
}
