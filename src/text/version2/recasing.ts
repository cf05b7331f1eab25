/** Gives a translation the case of its source, wherever the target language does not decide it. */
import {
  capitalize,
  isAllUpper,
  type LineCase,
  sentenceStarts,
  startsLower,
  startsUpper,
} from "./casing.ts";
import type { SideSettings } from "./settings.ts";
import type { SourceWord, Word } from "./words.ts";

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
