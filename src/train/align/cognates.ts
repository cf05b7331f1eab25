/** Words that are spelt alike are likely translations. A rare word has little else to go by. */
import { bitCount, intList, sharedInts } from "../../arrays.ts";
import { findWord, type Vocabulary, vocabularySize, wordOf } from "../../text/vocabulary.ts";
import { NULL_WORD } from "./text.ts";

/** The share of the longer word that both must have in order (Melamed 1999). */
const LEAST_LIKENESS = 0.7;
/** Shorter words are alike by chance, and longer ones are no words. They must be equal. */
const SHORTEST = 4, LONGEST = 40;

/** Of the words of one side. */
export interface Spellings {
  /** The word with the same text on the other side, or -1. */
  twins: Int32Array;
  /** In lower case, without accents: word `w` has those from `starts[w]` up to `starts[w + 1]`. */
  letters: Int32Array;
  starts: Int32Array;
  /** A bit for each of them, which rules out most pairs at once. */
  bits: Int32Array;
}

export function spellingsOf(words: Vocabulary, others: Vocabulary): Spellings {
  const size = vocabularySize(words), letters = intList();
  const twins = sharedInts(size).fill(-1), starts = sharedInts(size + 1), bits = sharedInts(size);
  for (let word = NULL_WORD + 1; word < size; word++) {
    const text = wordOf(words, word);
    const plain = text.length > LONGEST || /\p{N}/u.test(text)
      ? ""
      : text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
    for (let at = 0; at < plain.length; at++) {
      letters.push(plain.charCodeAt(at));
      bits[word] |= 1 << plain.charCodeAt(at);
    }
    starts[word + 1] = letters.length;
    twins[word] = findWord(others, text);
  }
  return { twins, letters: letters.share(), starts, bits };
}

/** Decomposing may make several letters of one. */
const row = new Uint8Array(4 * LONGEST + 1);

function commonLength(a: Spellings, word: number, b: Spellings, other: number): number {
  const start = b.starts[other], length = b.starts[other + 1] - start;
  row.fill(0, 0, length + 1);
  for (let i = a.starts[word]; i < a.starts[word + 1]; i++) {
    for (let j = 1, diagonal = 0; j <= length; j++) {
      const above = row[j];
      row[j] = a.letters[i] === b.letters[start + j - 1]
        ? diagonal + 1
        : Math.max(above, row[j - 1]);
      diagonal = above;
    }
  }
  return row[length];
}

/** Whether a word of one side and one of the other are equal or alike. */
export function areAlike(a: Spellings, word: number, b: Spellings, other: number): boolean {
  if (a.twins[word] === other) return true;
  const length = a.starts[word + 1] - a.starts[word],
    otherLength = b.starts[other + 1] - b.starts[other];
  const needed = LEAST_LIKENESS * Math.max(length, otherLength);
  return Math.min(length, otherLength) >= Math.max(needed, SHORTEST) &&
    length - bitCount(a.bits[word] & ~b.bits[other]) >= needed &&
    otherLength - bitCount(b.bits[other] & ~a.bits[word]) >= needed &&
    commonLength(a, word, b, other) >= needed;
}
