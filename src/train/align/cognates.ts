/** Words that are spelt alike are likely translations. A rare word has little else to go by. */
import type { PairIndex } from "../pair_index.ts";

/** The share of the longer word that both must have in order (Melamed 1999). */
const LEAST_LIKENESS = 0.7;
/** Shorter words are alike by chance, and longer ones are no words. They must be equal. */
const SHORTEST = 4, LONGEST = 40;

interface Spelling {
  /** In lower case, without accents. */
  letters: string;
  /** A bit for each of them, which rules out most pairs at once. */
  bits: number;
}

function spellingOf(word: string): Spelling {
  const letters = word.length > LONGEST || /\p{N}/u.test(word)
    ? ""
    : word.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
  let bits = 0;
  for (let at = 0; at < letters.length; at++) bits |= 1 << letters.charCodeAt(at);
  return { letters, bits };
}

function bitCount(bits: number): number {
  let count = 0;
  for (; bits !== 0; bits &= bits - 1) count++;
  return count;
}

function commonLength(a: string, b: string): number {
  const row = new Uint8Array(b.length + 1);
  for (let i = 0; i < a.length; i++) {
    for (let j = 1, diagonal = 0; j <= b.length; j++) {
      const above = row[j];
      row[j] = a[i] === b[j - 1] ? diagonal + 1 : Math.max(above, row[j - 1]);
      diagonal = above;
    }
  }
  return row[b.length];
}

function areAlike(a: Spelling, b: Spelling): boolean {
  const needed = LEAST_LIKENESS * Math.max(a.letters.length, b.letters.length);
  return Math.min(a.letters.length, b.letters.length) >= Math.max(needed, SHORTEST) &&
    a.letters.length - bitCount(a.bits & ~b.bits) >= needed &&
    commonLength(a.letters, b.letters) >= needed;
}

/** The numbers of the pairs whose words are equal or alike. */
export function cognatePairs(pairs: PairIndex, source: string[], target: string[]): number[] {
  const [sources, targets] = [source.map(spellingOf), target.map(spellingOf)], found: number[] = [];
  for (let pair = 0; pair < pairs.size; pair++) {
    const from = pairs.first(pair), to = pairs.second(pair);
    if (source[from] === target[to] || areAlike(sources[from], targets[to])) found.push(pair);
  }
  return found;
}
