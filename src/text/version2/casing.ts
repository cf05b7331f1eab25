/** Case, as it is taken from a source line and given back to its translation. */
import type { SideSettings } from "./settings.ts";
import { kindOf, type SourceWord, type Word } from "./words.ts";

export const startsUpper = (text: string): boolean => /^[\p{Lu}\p{Lt}]/u.test(text);
export const startsLower = (text: string): boolean => /^\p{Ll}/u.test(text);
/** German keeps ß among capitals. */
const hasLower = (text: string): boolean => /(?!ß)\p{Ll}/u.test(text);
export const isAllUpper = (text: string): boolean =>
  !hasLower(text) && /\p{Lu}.*\p{Lu}/u.test(text);

/** A word such as iPhone keeps its spelling. */
function capitalize(word: string, language: string): string {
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
function bucketOf(word: string): number {
  const start = (word.charCodeAt(0) | word.charCodeAt(1)) < 128 ? word : folded(word);
  return (start.charCodeAt(0) | 32) << 12 ^ (start.charCodeAt(1) | 32);
}

/** Takes from a line the capitals that say nothing about its words, and notes what they were. */
export class Truecaser {
  readonly #known = new Set<string>();
  readonly #usual = new Map<string, string>();
  /**
   * The forms that are in neither yet. Entering them all would take longer than reading a model.
   */
  readonly #buckets: Map<number, string[]>;
  readonly #language: string;

  constructor({ forms, openers, language }: Pick<SideSettings, "forms" | "openers" | "language">) {
    this.#buckets = Map.groupBy(forms.concat(openers), bucketOf);
    this.#language = language;
  }

  #enterBucketOf(word: string): void {
    const bucket = bucketOf(word), forms = this.#buckets.get(bucket);
    if (!forms) return;
    this.#buckets.delete(bucket);
    for (const form of forms) {
      this.#known.add(form);
      if (!this.#usual.has(folded(form))) this.#usual.set(folded(form), form);
    }
  }

  #isKnown(word: string): boolean {
    if (this.#known.has(word)) return true;
    this.#enterBucketOf(word);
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
    this.#enterBucketOf(text);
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

export type Link = readonly [source: number, target: number];

/** A language with this many times another's capitals, as German has, sets them by its grammar. */
const GRAMMATICAL = 1.5;

/** With this many headlines in the source, the corpus shows whether the target has them too. */
const TELLING_HEADLINES = 10;

/** Whether training showed a habit in most of the source, and hardly ever in the target. */
const isDropped = (inSource: number, inTarget: number): boolean => inSource > 0.5 && inTarget < 0.1;

/** After `?”` or `!”` the sentence may go on. */
const mayEndSpeech = (words: Word[], at: number): boolean =>
  words[at - 1]?.text === "”" && words[at - 2]?.text !== ".";

/** Gives a translation the case of its source, wherever the target language does not decide it. */
export class Recaser {
  readonly #language: string;
  readonly #openers: Set<string>;
  /** Whether the target follows the source in each of these. */
  readonly #follows: Record<
    "upperStart" | "lowerStart" | "capital" | "lower" | "headline",
    boolean
  >;
  readonly #opensUpper: boolean;

  constructor({ capitals: from }: SideSettings, { capitals: to, language, openers }: SideSettings) {
    this.#language = language;
    this.#openers = new Set(openers);
    this.#opensUpper = to.opening > 0.5;
    this.#follows = {
      upperStart: !isDropped(from.opening, to.opening) && (to.opening > 0 || to.inside > 0),
      lowerStart: !isDropped(1 - from.opening, 1 - to.opening),
      capital: to.inside > 0 && from.inside <= GRAMMATICAL * to.inside,
      lower: to.inside <= GRAMMATICAL * from.inside,
      headline: from.headlines < TELLING_HEADLINES
        ? to.inside <= GRAMMATICAL * from.inside
        : to.headlines >= from.headlines / 3,
    };
  }

  /** Changes the `text` of the target's words. `links` are needed only if a source word changed. */
  recase(target: Word[], source: readonly Word[], line: LineCase, links: readonly Link[]): void {
    const own = target.map(({ text }) => text), { style, changed } = line;
    const isHeadline = style === "headline" && this.#follows.headline;
    for (const word of style === "capitals" ? target : []) this.#raise(word);
    for (const [from, to] of links) {
      const word = target[to], written = changed.get(from), { text } = source[from];
      if (word.kind !== "word") continue;
      if ((written !== undefined || style === "capitals") && own[to] === text) {
        word.text = written ?? text;
      } else if (style === "capitals") continue;
      else if (written !== undefined && isAllUpper(written)) this.#raise(word);
      else if (style === "headline") {
        if (isHeadline && startsUpper(written ?? text)) this.#capitalize(word);
      } else if (written === undefined) continue;
      else if (startsLower(written) && startsUpper(text)) {
        if (this.#follows.lower || this.#openers.has(word.text)) this.#lower(word);
      } else if (startsUpper(written) && startsLower(text) && this.#follows.capital) {
        this.#capitalize(word);
      }
    }
    this.#openSentences(target, line.openings);
  }

  /** Where a block of the source begins with a capital, at the word `start`, so does the target's. */
  openBlock(
    target: Word[],
    source: readonly SourceWord[],
    start: number,
    links: readonly Link[],
  ): void {
    const firstWord = <W extends Word>(words: readonly W[], from: number): W | undefined =>
      words.find(({ kind }, at) => at >= from && kind !== "mark");
    const before = links.reduce((last, [from, to]) => from < start ? Math.max(last, to) : last, -1);
    const word = firstWord(target, before + 1), model = firstWord(source, start);
    if (word?.kind !== "word" || model?.kind !== "word" || !this.#follows.upperStart) return;
    if (startsUpper(model.written)) this.#capitalize(word);
  }

  #openSentences(target: Word[], openings: string[]): void {
    const starts = sentenceStarts(target);
    starts.forEach((at, i) => {
      const word = target[at], isPaired = i === 0 || starts.length === openings.length;
      if (word.kind !== "word") return;
      const model = isPaired ? openings[i] ?? "" : "";
      if (startsLower(model) && this.#follows.lowerStart) {
        if (this.#openers.has(word.text)) this.#lower(word);
      } else if (startsUpper(model)) {
        if (this.#follows.upperStart) this.#capitalize(word);
      } else if (this.#opensUpper && !mayEndSpeech(target, at)) this.#capitalize(word);
    });
  }

  #raise(word: Word): void {
    if (word.kind === "word") word.text = word.text.toLocaleUpperCase(this.#language);
  }

  #capitalize(word: Word): void {
    word.text = capitalize(word.text, this.#language);
  }

  /** Leaves alone a word with further capitals. */
  #lower(word: Word): void {
    if (/^.\P{Lu}*$/u.test(word.text)) word.text = word.text.toLocaleLowerCase(this.#language);
  }
}
