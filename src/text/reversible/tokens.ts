/**
 * Words to tokens and back. Two words have a space between them, or none in a language that sets none.
 * Where that is not so, the lesser of them carries a sign on that side: `and ￭/￭ or`. The model learns
 * the signs as parts of its tokens.
 */
import { escapeToken } from "../escape.ts";
import { leaning, LEFT, RIGHT, type Spelt } from "./punctuation.ts";
import { isSpace, kindOf, type SourceWord, UNSPACED_LETTER, type Word } from "./words.ts";

const JOINED = "￭", SPACED = "␣";
const SIGNS = /[￭␣]/g;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", apos: "'", quot: '"' };

const WIDE = String
  .raw`[${UNSPACED_LETTER}[\p{P}&&[\u3000-\u303f\uff00-\uffef\u17d4-\u17da\u104a-\u104f]]]`;
const ENDS_UNSPACED = new RegExp(`${WIDE}\\p{M}*$`, "v"),
  STARTS_UNSPACED = new RegExp(`^${WIDE}`, "v");

/** A word with the signs before and after it. */
export interface Signed extends Word {
  left: string;
  right: string;
}

export function usualGap(left: Word, right: Word, wordGap?: string): string {
  if (wordGap === undefined) return " ";
  const count = Number(ENDS_UNSPACED.test(left.text)) + Number(STARTS_UNSPACED.test(right.text));
  if (count === 0) return " ";
  return count === 2 && left.kind === "word" && right.kind === "word" ? wordGap : "";
}

function weight({ kind, text }: Word): number {
  return ["mark", "verbatim", "number", "word"].indexOf(kind) +
    Number(kind === "word" && STARTS_UNSPACED.test(text));
}

export function leanOnEachOther(left: Word, right: Word): boolean {
  return Boolean(leaning(left) & RIGHT || leaning(right) & LEFT);
}

/** `tagged` are the words after a tag, which remembers itself that no space was there. */
export function signWords(words: SourceWord[], tagged: Set<number>, wordGap?: string): Signed[] {
  const signed = words.map(({ kind, text }): Signed => ({ kind, text, left: "", right: "" }));
  // Whether a word has come since the last space. Marks before it belong to what follows.
  let hasWord = false;
  for (let at = 1; at < words.length; at++) {
    const left = signed[at - 1], right = signed[at], isSpaced = isSpace(words[at].gap);
    hasWord = !isSpaced && (hasWord || left.kind !== "mark");
    if (isSpaced === isSpace(usualGap(left, right, wordGap))) continue;
    if ((tagged.has(at) && !isSpaced) || leanOnEachOther(left, right)) continue;
    const sign = isSpaced ? SPACED : JOINED;
    if ((weight(left) - weight(right) || (hasWord || isSpaced ? 1 : -1)) < 0) left.right = sign;
    else right.left = sign;
  }
  return signed;
}

export function formatToken({ left, text, right }: Omit<Signed, "kind">): string {
  if (/^[\wÀ-ɏ]+$/.test(text)) return left + text + right;
  return left + escapeToken(text).replace(/[\s\p{Cc}￭␣]/gu, (c) => `&#${c.charCodeAt(0)};`) + right;
}

export function parseToken(token: string): Signed {
  const text = token.replace(SIGNS, "").replace(
    /&(?:#(\d{1,5})|(amp|lt|gt|apos|quot));/g,
    (_, code, name) => code ? String.fromCharCode(code) : ENTITIES[name],
  );
  const sign = (character: string): string =>
    character === JOINED || character === SPACED ? character : "";
  return { kind: kindOf(text), text, left: sign(token[0]), right: sign(token.at(-1)!) };
}

/** The gap before each word. */
export function gapsBetween(words: Signed[], spelt: Spelt[], wordGap?: string): string[] {
  return words.map((right, at) => {
    if (at === 0) return "";
    const left = words[at - 1], { after } = spelt[at - 1], { before } = spelt[at];
    if (before !== undefined || after !== undefined) return before || after || "";
    const signs = left.right + right.left;
    return signs.includes(SPACED) ? " " : signs ? "" : usualGap(left, right, wordGap);
  });
}
