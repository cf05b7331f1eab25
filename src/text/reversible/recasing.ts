/** Case, as it is given back to a translation. */
import { type LineCase, sentenceStarts } from "./casing.ts";
import { LetterCase } from "./letter_case.ts";
import type { SideSettings } from "./settings.ts";
import type { Link, SourceWord, Word } from "./words.ts";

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
  readonly #source: LetterCase;
  readonly #target: LetterCase;
  readonly #hasCase: boolean;
  readonly #openers: Set<string>;
  /** Whether the target follows the source in each of these. */
  readonly #follows: Record<
    "upperStart" | "upperTerm" | "lowerStart" | "capital" | "lower" | "headline",
    boolean
  >;
  readonly #opensUpper: boolean;

  constructor(source: SideSettings, target: SideSettings) {
    const from = source.capitals, to = target.capitals;
    this.#source = new LetterCase(source);
    this.#target = new LetterCase(target);
    this.#hasCase = (target.casing?.use ?? "usual") === "usual";
    this.#openers = new Set(target.openers);
    this.#opensUpper = to.opening > 0.5;
    this.#follows = {
      upperStart: !isDropped(from.opening, to.opening) && (to.opening > 0 || to.inside > 0),
      // In a list of terms, most of the source's first capitals may be those of its nouns.
      upperTerm: !target.casing || to.opening >= from.opening / 2,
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
      else if (written !== undefined && this.#source.isAllUpper(written)) this.#raise(word);
      else if (style === "headline") {
        if (isHeadline && this.#source.startsUpper(written ?? text)) this.#capitalize(word);
      } else if (written === undefined) continue;
      else if (this.#source.startsLower(written) && this.#source.startsUpper(text)) {
        if (this.#follows.lower || this.#openers.has(word.text)) this.#lower(word);
      } else if (
        this.#source.startsUpper(written) && this.#source.startsLower(text) && this.#follows.capital
      ) {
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
    if (this.#source.startsUpper(model.written)) this.#capitalize(word);
  }

  #openSentences(target: Word[], openings: string[]): void {
    const starts = sentenceStarts(target);
    const isTerm = !target.some(({ text }) => /^\p{STerm}$/u.test(text));
    starts.forEach((at, i) => {
      const word = target[at], isPaired = i === 0 || starts.length === openings.length;
      if (word.kind !== "word") return;
      const model = isPaired ? openings[i] ?? "" : "";
      if (this.#source.startsLower(model) && this.#follows.lowerStart) {
        if (this.#openers.has(word.text)) this.#lower(word);
      } else if (this.#source.startsUpper(model)) {
        if (this.#follows.upperStart && (!isTerm || this.#follows.upperTerm)) {
          this.#capitalize(word);
        }
      } else if (this.#opensUpper && !mayEndSpeech(target, at)) this.#capitalize(word);
    });
  }

  #raise(word: Word): void {
    if (this.#hasCase && word.kind === "word") word.text = this.#target.upper(word.text);
  }

  #capitalize(word: Word): void {
    if (this.#hasCase) word.text = this.#target.capitalize(word.text);
  }

  /** Leaves alone a word with further capitals. */
  #lower(word: Word): void {
    if (this.#hasCase && /^.\P{Lu}*$/u.test(word.text)) word.text = this.#target.lower(word.text);
  }
}
