/**
 * Splits a line into words and tags. It loses only soft hyphens, word joiners and byte-order marks.
 * Control characters count as spaces, a run of white space as one, and accents are composed.
 */
import { composeAccents } from "../encodings.ts";
import { FurtherLetters } from "./letters.ts";
import type { Splitting } from "./settings.ts";
import { TAG, type Tag } from "./tags.ts";
import { AT_START, VERBATIM } from "./verbatim.ts";
import { ENTITY, kindOf, type SourceWord, UNSPACED_LETTER, ZERO_WIDTH_SPACE } from "./words.ts";

const raw = String.raw;

const LETTER = raw`[[\p{L}\p{N}\p{M}_\u200c\u200d]--${UNSPACED_LETTER}]`;
/** A word may hold hyphens, apostrophes and stops, and a number a few more marks. */
const INNER = raw`[\-‐‑'’·]|(?!${ENTITY})&|\.(?!\p{Lu}\p{Ll})|(?<=\p{Nd})[,:\/–٫٬](?=\p{Nd})`;
const WORD = raw`(?:${AT_START}(?:[\-+−](?=\.?\p{Nd}))?\.?)?${LETTER}+(?:(?:${INNER})${LETTER}+)*` +
  raw`(?:(?<=\p{L})(?:\+\+|#)(?!${LETTER})|(?<=\p{L})-(?=[ ,]))?`;
const GROUPED_NUMBER =
  raw`\p{Nd}{1,3}(?:[ \u00a0\u202f\u2009]\p{Nd}{3}){1,6}(?:[.,]\p{Nd}+)?(?!${LETTER})`;
const MARK = raw`\.{2,}|-{2,}|${AT_START}[:;]-?[\(\)](?!\S)|\p{RI}{2}|` +
  raw`[^\s\u200b](?:[\p{M}\p{Emoji_Modifier}]|\u200d[^\s\u200b])*`;

/** The groups are the gap, a plain word, a tag, a run without spaces, a word, and anything else. */
const PIECE = new RegExp(
  raw`([\s\u200b]*)(?:([A-Za-zÀ-ÖØ-öø-ÿ]+(?= |$))|(${TAG})|` +
    raw`(${UNSPACED_LETTER}[${UNSPACED_LETTER}\p{M}\u200c\u200d]{0,2000})|` +
    raw`(?:${VERBATIM}|${GROUPED_NUMBER}|${ENTITY})|(${WORD})|${MARK}|$)`,
  "vy",
);

const INITIALS = /^(?:\p{L}{1,2}\.)+\p{L}$/u;
const ELISION = /^\p{L}{1,6}['’](?=\p{L})/u,
  CLITIC = /(?<=[\p{L}\p{N}.])['’](?:\p{Ll}{1,3}|\p{Lu}{1,2})$/u;

let segmenter: Intl.Segmenter | undefined;

/** The words of a run of letters without spaces, by the runtime's dictionaries. */
export function segment(run: string): string[] {
  segmenter ??= new Intl.Segmenter("und", { granularity: "word" });
  return Array.from(segmenter.segment(run), ({ segment }) => segment);
}

export function normalize(text: string): string {
  // deno-lint-ignore no-control-regex
  const controls = /(?!\x1b\[[\d;]{0,40}[A-Za-z])\p{Cc}/gu;
  return composeAccents(text.replace(/[\u00ad\u2060\ufeff]/g, "").replace(controls, " "));
}

function oneGap(space: string): string {
  if (space.length <= 1 && /^[ \u00a0\u202f\u200b]?$/.test(space)) return space;
  return /\s/.test(space) ? " " : ZERO_WIDTH_SPACE;
}

export interface ScannedLine {
  words: SourceWord[];
  tags: Tag[];
  /** The word at which each part starts. */
  starts: number[];
}

export class Scanner {
  readonly #abbreviations: Set<string>;
  readonly #hyphenated: Set<string>;
  readonly #letters?: FurtherLetters;

  constructor(readonly splitting: Splitting) {
    this.#letters = splitting.letters && new FurtherLetters(splitting.letters);
    this.#abbreviations = new Set(splitting.abbreviations);
    this.#hyphenated = new Set(splitting.hyphenated);
  }

  /** The parts follow each other directly, but no word reaches from one into the next. */
  scan(parts: readonly string[]): ScannedLine {
    const words: SourceWord[] = [], tags: Tag[] = [], starts: number[] = [];
    // The white space since the last word, and since the last word or tag.
    let sinceWord = "", sinceTag = "";
    for (const given of parts.map(normalize)) {
      const text = this.#letters?.masked(given) ?? given;
      starts.push(words.length);
      for (let at = 0; at < text.length;) {
        PIECE.lastIndex = at;
        const [whole, space, plain, tag, run, word] = PIECE.exec(text)!;
        let start = at + space.length;
        at += whole.length;
        sinceWord += space;
        sinceTag += space;
        if (whole === space) break;
        const last = tags.at(-1);
        if (last?.at === words.length) last.after = oneGap(sinceTag);
        if (tag) tags.push({ text: tag, at: words.length, before: oneGap(sinceTag), after: "" });
        else {
          const ending = word ? this.#endingOf(word, text.slice(at, at + 3)) : "";
          at += ending.length;
          const pieces = word
            ? this.#split(word + ending)
            : run
            ? segment(run)
            : [whole.slice(space.length)];
          for (const piece of pieces) {
            const gap = words.length > 0 ? oneGap(sinceWord) : "";
            const kind = plain ? "word" : kindOf(piece);
            const written = given.slice(start, start += piece.length);
            if (kind === "word" && this.#letters) {
              words.push(...this.#letters.words(written, piece, gap));
            } else words.push({ kind, text: written, written, gap });
            sinceWord = "";
          }
        }
        sinceTag = "";
      }
    }
    return { words, tags, starts };
  }

  /** The stop of an abbreviation, or the apostrophe of an elision that has a space after it. */
  #endingOf(word: string, after: string): string {
    if (after[0] === ".") return this.#ownsStop(word, after.slice(1)) ? "." : "";
    const isElided = this.splitting.elides && /^['’] \p{L}/u.test(after) &&
      /^\p{L}{1,2}$/u.test(word);
    return isElided ? after[0] : "";
  }

  #ownsStop(word: string, after: string): boolean {
    if (after.startsWith(".")) return false;
    if (INITIALS.test(word)) return true;
    if (after === "") return false;
    if (this.#abbreviations.has(word.toLowerCase())) return true;
    if (!/^(?:\s[\p{L}\p{N}\p{Ps}\p{Pi}"]|,)/u.test(after)) return false;
    if (/^\p{L}$/u.test(word)) return word !== "I";
    return this.splitting.dottedOrdinals && /^\d{1,2}(?:\.\d{1,2})?$/.test(word);
  }

  #split(word: string): string[] {
    if (!/[-'’]/.test(word) || word.length > 200 || kindOf(word) !== "word") return [word];
    return this.#splitApostrophe(word).flatMap((part) => {
      const isWhole = !/\p{Ll}/u.test(part) || this.#hyphenated.has(part.toLowerCase());
      const pieces = isWhole ? [part] : part.split(/(?<=.)(-)(?=.)/);
      return pieces.length > 1 ? pieces.flatMap((piece) => this.#splitApostrophe(piece)) : pieces;
    });
  }

  #splitApostrophe(word: string): string[] {
    const { elides, clitics } = this.splitting;
    if (elides) {
      const [elided] = ELISION.exec(word) ?? [];
      return elided ? [elided, ...this.#splitApostrophe(word.slice(elided.length))] : [word];
    }
    const lower = word.toLowerCase().replaceAll("’", "'");
    const clitic = clitics.find((ending) => lower.endsWith(ending)) ?? CLITIC.exec(word)?.[0];
    if (!clitic || clitic.length >= word.length) return [word];
    return [...this.#splitApostrophe(word.slice(0, -clitic.length)), word.slice(-clitic.length)];
  }
}
