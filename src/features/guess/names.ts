/**
 * Tells whether a rare word stays as it is in a translation, as names do. It is a logistic
 * regression over hashed clues, learnt from the rare words of the corpus. Stored weights depend on
 * every clue.
 */
import { hashPair } from "../../arrays.ts";

/**
 * The clues that are not hashed, so that training can start them from what is true of most
 * languages.
 */
export enum Clue {
  Always,
  InnerCapital,
  /** It has a capital, and so has a neighbour that is a name or unknown. */
  BesideName,
  Size,
}

function shapeOf(token: string = ""): string {
  if (!/^\p{L}/u.test(token)) return token.length > 0 ? "other" : "edge";
  return /^.+\p{Lu}/u.test(token) ? "mixed" : /^\p{Lu}/u.test(token) ? "capital" : "lower";
}

export function hasCapital(token: string = ""): boolean {
  return /^\p{Lu}/u.test(token);
}

function hashText(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = hashPair(hash, text.charCodeAt(at));
  return hash;
}

/**
 * The places of a word's clues among `size` weights. `isForeign` tells the words without a
 * translation but themselves.
 */
export function cluesOf(
  [before, word, after]: readonly [string | undefined, string, string | undefined],
  isForeign: (token: string) => boolean,
  size: number,
): number[] {
  const shape = shapeOf(word), letters = `<${word.toLowerCase()}>`;
  const [left, right] = [before, after].map((token) => hasCapital(token) && isForeign(token!));
  const texts = [
    `shape ${shape}`,
    `length ${Math.min(word.length >> 1, 8)}`,
    `after ${before}`,
    `before ${after}`,
    `${shape} after ${shapeOf(before)} ${left}`,
    `${shape} before ${shapeOf(after)} ${right}`,
    letters.slice(-3),
    letters.slice(-5),
    ...Array.from({ length: letters.length - 2 }, (_, at) => ` ${letters.slice(at, at + 3)}`),
  ];
  return [
    Clue.Always,
    ...hasCapital(word) && before !== undefined ? [Clue.InnerCapital] : [],
    ...hasCapital(word) && (left || right) ? [Clue.BesideName] : [],
    ...texts.map((text) => Clue.Size + (hashText(text) >>> 0) % (size - Clue.Size)),
  ];
}

export function logOddsOf(clues: number[], weights: Float32Array): number {
  return clues.reduce((sum, clue) => sum + weights[clue], 0);
}
