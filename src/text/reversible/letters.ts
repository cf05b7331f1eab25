/**
 * Letters that Unicode takes for marks. Many spellings use a key of the keyboard for a sound, as
 * Wixarika does with `+` and K'iche' with the apostrophe.
 */
import type { Letters } from "./settings.ts";
import { TAG } from "./tags.ts";
import { VERBATIM } from "./verbatim.ts";
import { ENTITY, type SourceWord, UNSPACED_LETTER } from "./words.ts";

const raw = String.raw;

/** The one form of an apostrophe that is a letter. Unicode counts it as one, too. */
export const GLOTTAL = "ʼ";
/** What is typed for it. */
const APOSTROPHES = /['’‘`´′׳ʼʻʽʹꞌꞋ]/g;
/** It joins a suffix to its stem in Mongolian script. */
export const SUFFIX_SPACE = "\u202f";
/** These may end a sentence or a clause even where they are letters. */
export const STOPS = ":;!?";

export const SPACED_LETTER = raw`[[\p{L}\p{M}\u200c\u200d]--${UNSPACED_LETTER}]`;
/** Marks in these are no letters, unless the whole is spelt as a word. */
export const NO_PROSE = `${TAG}|${ENTITY}|${VERBATIM}`;

/** As members of a class for the flag `v`. */
export function escapedInClass(characters: string): string {
  return Array.from(characters, (each) => `\\u{${each.codePointAt(0)!.toString(16)}}`).join("");
}

export const withGlottals = (text: string): string => text.replace(APOSTROPHES, GLOTTAL);

/** After a mark that ends a word, this shows that the sentence has not ended with it. */
export const GOES_ON = /^(?:[.,]|\s+[^\p{L}\s]?[\p{Ll}\p{Lo}\p{Lm}])/u;

/** What may be a single quotation mark, and what is one even where a word may have it as a letter. */
export const OPENING = /(?<![\p{L}\p{M}\p{Term}])['‘][^\s\p{Term}]/u,
  CLOSING = /\S['’](?![\p{L}\p{M}])/u;
const SURE_OPENING = /(?<![\p{L}\p{M}\p{Term}])['‘][^\s\p{L}\p{Term}]/u,
  SURE_CLOSING = /[^\s\p{L}\p{M}]['’](?![\p{L}\p{M}])/u;

/** From a word's first letter to its last, by Unicode. */
const CORE = /\p{L}(?:.*[\p{L}\p{M}\d])?/dsu;
const LONGEST_WORD = 200;
const BEFORE_SUFFIX = new RegExp(`(?=${SUFFIX_SPACE})`);

export class FurtherLetters {
  readonly #foldsApostrophes: boolean;
  readonly #marks: Omit<Letters, "words">;
  readonly #words: Set<string>;
  /** Runs of letters and of the marks that may be letters, and what is to be passed over. */
  readonly #runs: RegExp;
  readonly #word: RegExp;

  constructor(letters: Letters) {
    // Words hold digits anyway.
    const [initial, inner, final] = [letters.initial, letters.inner, letters.final]
      .map((marks) => marks.replace(/\d/g, ""));
    const marks = initial + inner + final;
    this.#marks = { initial, inner, final };
    this.#foldsApostrophes = marks.includes(GLOTTAL);
    const spelt = marks + (this.#foldsApostrophes ? APOSTROPHES.source.slice(1, -1) : "");
    const run = raw`[${SPACED_LETTER}\d${escapedInClass(spelt)}]{1,${LONGEST_WORD}}`;
    this.#runs = new RegExp(`${NO_PROSE}|${run}`, "gv");
    this.#word = new RegExp(`^${run}$`, "v");
    this.#words = new Set(letters.words);
  }

  /** Whether this is a word, even if it looks like a path or a user's name. */
  spells(text: string): boolean {
    return this.#word.test(text) && /\p{L}/u.test(text);
  }

  /** The text with an ordinary letter in the place of each mark that is a letter there. */
  masked(text: string): string {
    const { initial, inner, final } = this.#marks;
    const opens = (initial.includes(GLOTTAL) ? SURE_OPENING : OPENING).test(text);
    const closes = (final.includes(GLOTTAL) ? SURE_CLOSING : CLOSING).test(text);
    return text.replace(this.#runs, (run: string, at: number) => {
      if (!this.spells(run)) return run;
      const folded = withGlottals(run), mask = run.split("");
      const [start, end] = CORE.exec(run)!.indices![0]!;
      // A mark that may be punctuation here is a letter only in a word that was seen with it.
      const isKnown = (from: number, to: number): boolean =>
        this.#words.has(folded.slice(from, to).toLowerCase());
      // Of two apostrophes, the outer one quotes.
      const doubles = (i: number): boolean => folded.startsWith(GLOTTAL + GLOTTAL, i);
      for (let i = start - 1; i >= 0 && initial.includes(folded[i]) && !doubles(i); i--) {
        if (folded[i] === GLOTTAL && closes && !opens && !isKnown(i, end)) break;
        mask[i] = GLOTTAL;
      }
      for (let i = start; i < end; i++) if (inner.includes(folded[i])) mask[i] = GLOTTAL;
      for (let i = end; i < run.length && final.includes(folded[i]) && !doubles(i - 1); i++) {
        const mayClose = folded[i] === GLOTTAL
          ? opens && !closes
          : STOPS.includes(run[i]) && !GOES_ON.test(text.slice(at + i + 1, at + i + 5));
        if (mayClose && !isKnown(start, i + 1)) break;
        mask[i] = GLOTTAL;
      }
      return mask.join("");
    });
  }

  /** What a word of the masked text is. A suffix is one of its own, which begins with its space. */
  words(written: string, masked: string, gap: string): SourceWord[] {
    const folded = written.replace(
      APOSTROPHES,
      (own, at) => this.#foldsApostrophes && /\p{L}/u.test(masked[at]) ? GLOTTAL : own,
    );
    let end = 0;
    return folded.split(BEFORE_SUFFIX).map((text, at) => (
      { kind: "word", text, written: written.slice(end, end += text.length), gap: at ? "" : gap }
    ));
  }
}
