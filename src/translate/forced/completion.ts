/**
 * Joins what was typed to the rest of a translation. The two may differ before that point: in case,
 * spacing and the form of marks, and in the words that no rule gave.
 */
import { UNSPACED_LETTER } from "../../text/reversible/words.ts";

const LETTER = String.raw`[[\p{L}\p{M}\p{N}]--[${UNSPACED_LETTER}]]`;
/** A tag, a placeholder, a word, or any other character. */
const CHUNKS = new RegExp(String.raw`<[^<>\s][^<>]{0,500}>|%?${LETTER}+|\S`, "gv");
const IS_WORD = new RegExp(`^${LETTER}`, "v"), ENDS_IN_WORD = new RegExp(`${LETTER}$`, "v");

/** A word more likely stands for another word than for nothing. The last counts most, as in the search. */
const SUBSTITUTION = 0.9, OF_LAST = 1.5;

export function foldQuotes(text: string): string {
  return text.replace(/["'“”„‟«»‘’‚‛‹›]/g, "'");
}

const fold = (text: string): string => foldQuotes(text.normalize("NFC").toLowerCase());

/** The typed text, and then the translation from the place that is the fewest edits away from it. */
export function completed(typed: string, translation: string): string {
  const given = (typed.match(CHUNKS) ?? []).map(fold), last = given.at(-1);
  if (last === undefined) return typed + (typed ? translation.trimStart() : translation);
  const found = translation.matchAll(CHUNKS).take(2 * given.length + 20).toArray();
  const chunks = found.map(([chunk]) => fold(chunk)), isUnfinished = ENDS_IN_WORD.test(typed);
  const areWords = chunks.map((chunk) => IS_WORD.test(chunk));
  // By the number of the translation's chunks, the edits, and whether the two end alike.
  let row = Array.from({ length: chunks.length + 1 }, (_, edits) => ({ edits, isMatch: false }));
  given.forEach((chunk, i) => {
    const isLast = i === given.length - 1,
      weight = isLast ? OF_LAST : 1,
      isWord = IS_WORD.test(chunk);
    const next = [{ edits: row[0].edits + weight, isMatch: false }];
    chunks.forEach((other, j) => {
      const isMatch = isLast && isUnfinished ? other.startsWith(chunk) : other === chunk;
      const paired = row[j].edits +
        (isMatch ? 0 : isWord === areWords[j] ? SUBSTITUTION * weight : Infinity);
      const edits = Math.min(paired, row[j + 1].edits + weight, next[j].edits + 1);
      next.push({ edits, isMatch: isMatch && edits === paired });
    });
    row = next;
  });
  const taken = row.reduce((best, { edits }, j) => edits < row[best].edits ? j : best, 0);
  const { 0: chunk = "", index = 0 } = found[taken - 1] ?? {};
  if (row[taken].isMatch && isUnfinished) {
    return typed + chunk.normalize("NFC").slice(last.length) +
      translation.slice(index + chunk.length);
  }
  const rest = translation.slice(index + chunk.length);
  if (/\s$/.test(typed)) return typed + rest.replace(/^ /, "");
  const needsSpace = !row[taken].isMatch && IS_WORD.test(rest) && !/[\p{Ps}\p{Pi}-]$/u.test(typed);
  return typed + (needsSpace ? " " : "") + rest;
}
