/**
 * Finds a text in a memory. The work does not grow with the memory's size: the pairs that share a
 * text's rarest bigrams are counted, and only the best few are compared with it word by word.
 */
import { adapt, type WriteNumber } from "./adapt.ts";
import {
  bigramKey,
  bucketOf,
  MOST_NEAR_WORDS,
  pairCount,
  type Pairs,
  sentenceKey,
  sourceAt,
  targetAt,
  type TextPair,
} from "./pairs.ts";
import { hashText } from "./words.ts";

/** The postings that are read for one text, and the pairs that are compared with it. */
const MOST_POSTINGS = 300, MOST_COMPARED = 8;

export interface NearPair {
  part: Pairs;
  pair: number;
  /** The share of the longer text's words that need no edit. */
  similarity: number;
}

export interface ExactMatch extends TextPair {
  /** The target, adapted to the text. */
  translation: string;
}

interface Postings {
  part: number;
  start: number;
  end: number;
}

const row = new Int32Array(MOST_NEAR_WORDS + 1);

function editDistance(text: number[], words: Int32Array, start: number, end: number): number {
  for (let i = 0; i <= text.length; i++) row[i] = i;
  for (let at = start; at < end; at++) {
    let diagonal = row[0]++;
    for (let i = 1; i <= text.length; i++) {
      const replaced = diagonal + (text[i - 1] === words[at] ? 0 : 1);
      diagonal = row[i];
      row[i] = Math.min(replaced, diagonal + 1, row[i - 1] + 1);
    }
  }
  return row[text.length];
}

/** By pair, how many bigrams it shares with the text. All 0 between two calls. */
let counts = new Uint8Array(0);

export class Finder {
  /** Pairs are numbered through all parts, and this has the first of each. */
  readonly #firstPairs = [0];

  /** Of two pairs that match alike, the one in the later part wins, and there the later one. */
  constructor(readonly parts: readonly Pairs[]) {
    for (const part of parts) this.#firstPairs.push(this.#firstPairs.at(-1)! + pairCount(part));
  }

  /** A pair with this very source, or else one that can be adapted. `words` are the text's. */
  exact(text: string, words: number[], writeNumber: WriteNumber): ExactMatch | undefined {
    const isSame = (part: Pairs, pair: number): boolean => {
      const start = part.firstWord[pair];
      return part.firstWord[pair + 1] - start === words.length &&
        words.every((word, at) => word === part.words[start + at]);
    };
    const newest = (key: number, translate: (pair: TextPair) => string | undefined) => {
      for (let at = this.parts.length - 1, tries = MOST_POSTINGS; at >= 0; at--) {
        const part = this.parts[at], { start, end } = this.#postingsOf(at, key);
        for (let posting = start; posting < end; posting++) {
          const pair = part.postings[posting];
          if (!isSame(part, pair)) continue;
          const found = { source: sourceAt(part, pair), target: targetAt(part, pair) };
          const translation = translate(found);
          if (translation !== undefined) return { ...found, translation };
          if (--tries === 0) return undefined;
        }
      }
    };
    return newest(hashText(text), ({ source, target }) => source === text ? target : undefined) ??
      newest(sentenceKey(words, 0, words.length), (pair) => adapt(text, pair, writeNumber));
  }

  /** The most similar pair, if it is similar enough. One with the very same words may be passed over. */
  nearest(words: number[], leastSimilarity: number, skipsSame = false): NearPair | undefined {
    if (words.length > MOST_NEAR_WORDS) return undefined;
    let best: NearPair | undefined, newest = -1;
    for (const number of this.#likeliest(words, leastSimilarity)) {
      const at = this.#partOf(number), part = this.parts[at], pair = number - this.#firstPairs[at];
      const start = part.firstWord[pair], end = part.firstWord[pair + 1];
      const length = Math.max(words.length, end - start),
        least = best?.similarity ?? leastSimilarity;
      const similarity = (length - editDistance(words, part.words, start, end)) / length;
      if (similarity < least || (similarity === least && number < newest)) continue;
      if (similarity === 1 && skipsSame) continue;
      best = { part, pair, similarity };
      newest = number;
    }
    return best;
  }

  #postingsOf(part: number, key: number): Postings {
    const { firstPosting } = this.parts[part], bucket = bucketOf(firstPosting, key);
    return { part, start: firstPosting[bucket], end: firstPosting[bucket + 1] };
  }

  #partOf(number: number): number {
    let part = 0;
    while (number >= this.#firstPairs[part + 1]) part++;
    return part;
  }

  /** Counts the shared bigrams, the rarest first, and returns the pairs that have one. */
  #count(words: number[]): number[] {
    const { length } = words, lists: Postings[] = [], seen: number[] = [];
    if (counts.length < this.#firstPairs.at(-1)!) {
      counts = new Uint8Array(2 * this.#firstPairs.at(-1)!);
    }
    for (let at = 0; at <= length; at++) {
      const key = bigramKey(words, 0, length, at);
      for (let part = this.parts.length - 1; part >= 0; part--) {
        const list = this.#postingsOf(part, key);
        if (list.start < list.end) lists.push(list);
      }
    }
    let left = MOST_POSTINGS;
    for (const { part, start, end } of lists.sort((a, b) => a.end - a.start - (b.end - b.start))) {
      const { postings } = this.parts[part], first = this.#firstPairs[part];
      for (let at = start; at < end && left > 0; at++, left--) {
        const isRepeated = at > start && postings[at] === postings[at - 1];
        if (!isRepeated && counts[first + postings[at]]++ === 0) seen.push(first + postings[at]);
      }
    }
    return seen;
  }

  /** The pairs that share the most bigrams for their length. */
  #likeliest(words: number[], leastSimilarity: number): number[] {
    const best: number[] = [], shares: number[] = [];
    for (const number of this.#count(words)) {
      const part = this.#partOf(number), { firstWord } = this.parts[part];
      const pair = number - this.#firstPairs[part], length = firstWord[pair + 1] - firstWord[pair];
      const longer = Math.max(length, words.length), share = counts[number] / longer;
      counts[number] = 0;
      if (length > MOST_NEAR_WORDS || Math.min(length, words.length) < leastSimilarity * longer) {
        continue;
      }
      let at = best.length;
      for (; at > 0 && (share - shares[at - 1] || number - best[at - 1]) > 0; at--) {
        if (at < MOST_COMPARED) best[at] = best[at - 1], shares[at] = shares[at - 1];
      }
      if (at < MOST_COMPARED) best[at] = number, shares[at] = share;
    }
    return best;
  }
}
