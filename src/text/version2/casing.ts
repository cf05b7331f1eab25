/** Takes from a line the capitals that say nothing about its words, and notes what they were. */
import type { SideSettings } from "./settings.ts";
import { kindOf, type SourceWord, type Word } from "./words.ts";

export const startsUpper = (text: string): boolean => /^[\p{Lu}\p{Lt}]/u.test(text);
export const startsLower = (text: string): boolean => /^\p{Ll}/u.test(text);
/** German keeps ß among capitals. */
const hasLower = (text: string): boolean => /(?!ß)\p{Ll}/u.test(text);
export const isAllUpper = (text: string): boolean =>
  !hasLower(text) && /\p{Lu}.*\p{Lu}/u.test(text);

/** A word such as iPhone keeps its spelling. */
export function capitalize(word: string, language: string): string {
  if (!startsLower(word) || /\p{Lu}/u.test(word)) return word;
  return word.replace(/^./u, (letter) => letter.toLocaleUpperCase(language));
}

/**
 * The first word of the line and of each later sentence, and the first after `1.` or of speech
 * after a colon.
 */
export function sentenceStarts(words: readonly Word[]): number[] {
  const starts: number[] = [];
  let isAwaited = true;
  words.forEach(({ kind, text }, at) => {
    if (kind !== "mark") {
      if (isAwaited) starts.push(at);
      isAwaited = at === 0 && kind === "number" && (text.endsWith(".") || words[1]?.text === ")");
    } else if (/^\p{STerm}$/u.test(text) || (text === "“" && words[at - 1]?.text === ":")) {
      isAwaited = true;
    } else if (/^\p{Term}$/u.test(text) && starts.length > 0) isAwaited = false;
  });
  return starts;
}

export type LineStyle = "capitals" | "headline" | "plain";

/** By the shapes of its words alone, so a line of names looks like a headline. */
export function looksLike(words: readonly Word[]): LineStyle {
  const texts = words.filter(({ kind }) => kind === "word").map(({ text }) => text);
  if (!texts.some(hasLower)) return texts.some(isAllUpper) ? "capitals" : "plain";
  const cased = texts.filter((text) => startsLower(text) || startsUpper(text));
  const lower = cased.filter(startsLower);
  const isHeadline = cased.length >= 3 && startsUpper(cased[0]) &&
    2 * lower.length < cased.length &&
    lower.every(({ length }) => length <= 4);
  return isHeadline ? "headline" : "plain";
}

/** The same for all spellings that share their capitals, as groß and gross do. */
const folded = (word: string): string => word.toUpperCase().toLowerCase().replaceAll("\u0307", "");

export interface LineCase {
  style: LineStyle;
  /** How each sentence's first word was written. */
  openings: string[];
  /** By position, the words whose case changed, but for a capital that only opens a sentence. */
  changed: Map<number, string>;
}

/**
 * The same for all words that fold alike. It is their first two folded letters, found quickly for
 * ASCII.
 */
function shelfOf(word: string): number {
  const start = (word.charCodeAt(0) | word.charCodeAt(1)) < 128 ? word : folded(word);
  return (start.charCodeAt(0) | 32) << 12 ^ (start.charCodeAt(1) | 32);
}

export class Truecaser {
  readonly #known = new Set<string>();
  readonly #usual = new Map<string, string>();
  /**
   * The forms that are in neither yet. Entering them all would take longer than reading a model.
   */
  readonly #shelves: Map<number, string[]>;
  readonly #language: string;

  constructor({ forms, openers, language }: Pick<SideSettings, "forms" | "openers" | "language">) {
    this.#shelves = Map.groupBy(forms.concat(openers), shelfOf);
    this.#language = language;
  }

  #enterShelfOf(word: string): void {
    const shelf = shelfOf(word), forms = this.#shelves.get(shelf);
    if (!forms) return;
    this.#shelves.delete(shelf);
    for (const form of forms) {
      this.#known.add(form);
      if (!this.#usual.has(folded(form))) this.#usual.set(folded(form), form);
    }
  }

  #isKnown(word: string): boolean {
    if (this.#known.has(word)) return true;
    this.#enterShelfOf(word);
    return this.#known.has(word);
  }

  /** Changes the words' `text`. */
  truecase(words: SourceWord[]): LineCase {
    const starts = sentenceStarts(words), openings = starts.map((at) => words[at].text);
    const isStart = new Set(starts),
      style = this.styleOf(words),
      changed = new Map<number, string>();
    words.forEach((word, at) => {
      const { kind, text } = word;
      if (kind !== "word") return;
      const opens = isStart.has(at) && startsUpper(text);
      const saysNothing = style === "capitals" ||
        ((opens || style === "headline") && !isAllUpper(text));
      if (!saysNothing && this.#isKnown(text)) return;
      const usual = this.#usualForm(text);
      if (usual !== text && kindOf(usual) === "word") word.text = usual;
      const isPositional = opens && style !== "capitals" &&
        capitalize(word.text, this.#language) === text;
      if (word.text !== text && !isPositional) changed.set(at, text);
    });
    return { style: changed.size > 0 ? style : "plain", openings, changed };
  }

  #usualForm(text: string): string {
    this.#enterShelfOf(text);
    const usual = this.#usual.get(folded(text));
    if (usual === undefined || usual.toLowerCase() === text.toLowerCase() || isAllUpper(text)) {
      return usual ?? text;
    }
    // Maße is not Masse.
    const lower = text.toLocaleLowerCase(this.#language);
    if (this.#isKnown(text)) return text;
    return this.#isKnown(lower) ? lower : text;
  }

  /**
   * Two words of a headline that open no sentence have a capital that they usually lack, and one
   * always.
   */
  styleOf(words: readonly Word[]): LineStyle {
    const style = looksLike(words);
    if (style !== "headline") return style;
    const starts = new Set(sentenceStarts(words));
    const raised = words.filter(({ text }, at) =>
      !starts.has(at) && startsUpper(text) && !isAllUpper(text) &&
      startsLower(this.#usualForm(text))
    );
    return raised.length >= 2 && raised.some(({ text }) => !this.#isKnown(text)) ? style : "plain";
  }
}
