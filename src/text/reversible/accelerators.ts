/** A label marks the key of its menu item, as `&File` and `E_xit` do. The translation marks one too. */
import type { Truecaser } from "./casing.ts";
import { NO_PROSE } from "./letters.ts";
import { UNSPACED_LETTER } from "./words.ts";

const raw = String.raw;

/** The mark goes through translation as this tag, which finds the word that it belongs in. */
const PLACE = '<wbr accelerator="1"/>';

const LETTER = raw`[\p{L}\p{M}\p{Nd}]`;
const MARKED_WORDS = new RegExp(
  raw`${NO_PROSE}|(?<![${LETTER}&_%])(?<head>${LETTER}*)(?<sign>[&_])(?<tail>${LETTER}+)` +
    raw`(?![${LETTER}&_]|;)`,
  "gv",
);
const WORDS = new RegExp(raw`${NO_PROSE}|(?<word>${LETTER}+)`, "gv");
/** Scripts that are typed by their sounds add a key in brackets: `文件(&F)`. */
const ADDED_KEY = /(?<=\S) ?\([&_][A-Z\d]\)/;
const UNTYPED = new RegExp(raw`[${UNSPACED_LETTER}\p{sc=Hangul}]`, "v");

type Known = Pick<Truecaser, "knows">;
type Marked = Record<"head" | "sign" | "tail", string>;

/** `AT&T` and `file_name` have no accelerator. */
function isAccelerator({ head, sign, tail }: Marked, known: Known): boolean {
  if (head === "" || (sign === "&" && !/^[\p{Lu}\p{Nd}]/u.test(tail))) return true;
  return known.knows(head + tail) &&
    ![head, tail].every((part) => part.length > 1 && known.knows(part));
}

/** The text without the marks that rules from a catalogue bring along. */
function withoutNewMarks(text: string, line: string): string {
  if (!/[&_]/.test(text)) return text;
  return text.replace(MARKED_WORDS, (whole, head, sign, tail) => {
    const isName = head !== "" && /^\P{Ll}/u.test(tail);
    return !sign || isName || line.includes(whole) ? whole : head + tail;
  });
}

/** Marks the same key if the word at the tag has it, and else a letter that every keyboard has. */
function marked(translation: string, sign: string, key: string): string {
  const place = translation.indexOf(PLACE), text = translation.replace(PLACE, "");
  const words = [...text.matchAll(WORDS)].filter(({ groups }) => groups!.word);
  const word = words.find(({ 0: { length }, index }) => index + length > place) ?? words.at(-1);
  if (!word || UNTYPED.test(word[0])) {
    return text.replace(/(?<![.…:： ])[.…:： ]*$/, (end) => `(${sign}${key.toUpperCase()})${end}`);
  }
  const letters = word[0].split(""), own = place - word.index;
  const candidates = [own, ...letters.keys()].filter((at) => letters[at]);
  const at = word.index +
    (candidates.find((at) => letters[at].toLowerCase() === key.toLowerCase()) ??
      candidates.find((at) => /\w/.test(letters[at])) ?? 0);
  return text.slice(0, at) + sign + text.slice(at);
}

/** The line to translate, and the way back. A line with several marks has no accelerator. */
export function takeAccelerator(
  line: string,
  known: Known,
): { text: string; restore(translation: string): string } {
  const found = !/[&_]/.test(line) ? [] : [...line.matchAll(MARKED_WORDS)]
    .filter(({ groups }) => groups!.sign && isAccelerator(groups as Marked, known));
  if (found.length !== 1) return { text: line, restore: (text) => withoutNewMarks(text, line) };
  const { head, sign, tail } = found[0].groups!, at = found[0].index + head.length;
  const text = ADDED_KEY.test(line)
    ? line.replace(ADDED_KEY, "").replace(/^\s*/, (margin) => margin + PLACE)
    : line.slice(0, at) + PLACE + line.slice(at + 1);
  return {
    text,
    restore: (translation) =>
      translation === text ? line : marked(withoutNewMarks(translation, text), sign, tail[0]),
  };
}
