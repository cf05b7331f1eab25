/**
 * A near match as rules (after Koehn and Senellart 2010). The words in which the sentence agrees
 * with the match keep their approved translation, and the others become gaps for the grammar.
 */
import type { LinkedPair } from "../../model/memory/pairs.ts";
import type { Gap, Offer } from "../feature.ts";

/** The values of the feature, for one offer. */
export enum MemoryValue {
  Offers,
  /** The tokens that it translates itself, and the same times the match's similarity. */
  Tokens,
  SimilarTokens,
  Gaps,
  /** Gaps that have no translation to take the place of, and the converse. */
  Guesses,
  /** 1 for a phrase, which is a run of tokens on its own. */
  Phrases,
}

const NONE = -1;
/** The fewest tokens of a rule and of a phrase. Chosen on development text. */
const LEAST_TOKENS = 2, LEAST_PHRASE = 3;

let lengths = new Int16Array(0);

/** For each token, its place in `source` by a longest common subsequence. */
function commonTokens(tokens: readonly string[], source: string[]): number[] {
  const width = source.length + 1, size = (tokens.length + 1) * width;
  if (lengths.length < size) lengths = new Int16Array(2 * size);
  lengths.fill(0, 0, size);
  for (let i = tokens.length - 1; i >= 0; i--) {
    for (let j = source.length - 1, at = i * width + j; j >= 0; j--, at--) {
      lengths[at] = tokens[i] === source[j]
        ? lengths[at + width + 1] + 1
        : Math.max(lengths[at + width], lengths[at + 1]);
    }
  }
  const places = tokens.map(() => NONE);
  for (let i = 0, j = 0; i < tokens.length && j < source.length;) {
    if (tokens[i] === source[j]) places[i++] = j++;
    else if (lengths[(i + 1) * width + j] >= lengths[i * width + j + 1]) i++;
    else j++;
  }
  return places;
}

/** The part of a pair that is left for a sentence. */
class Remainder {
  /** By position in the pair's source, the sentence's token that it stands for. */
  readonly tokenAt: number[];
  /** By position in the pair's target. */
  readonly isLinked: boolean[];
  readonly isKept: boolean[];

  /** A word of the target stays only if all that it translates does, and the converse. */
  constructor(readonly pair: LinkedPair, places: number[]) {
    const { source, target, links } = pair;
    const tokenAt = this.tokenAt = source.map(() => NONE);
    const isLinked = this.isLinked = target.map(() => false);
    const isKept = this.isKept = target.map(() => true);
    places.forEach((place, token) => place !== NONE && (tokenAt[place] = token));
    for (let hasChanged = true; hasChanged;) {
      hasChanged = false;
      for (const [from, to] of links) {
        isLinked[to] = true;
        if (isKept[to] === (tokenAt[from] !== NONE)) continue;
        tokenAt[from] = NONE;
        isKept[to] = false;
        hasChanged = true;
      }
    }
    // A word without a link, such as an article, goes with the next that has one.
    for (let at = target.length - 1, next = isKept[isLinked.lastIndexOf(true)]; at >= 0; at--) {
      if (isLinked[at]) next = isKept[at];
      else isKept[at] = next;
    }
  }

  /** The positions in the target that are linked to the source from `start` up to `end`. */
  imageOf(start: number, end: number): [first: number, last: number] {
    let first = Infinity, last = NONE;
    for (const [from, to] of this.pair.links) {
      if (from >= start && from < end) first = Math.min(first, to), last = Math.max(last, to);
    }
    return [first, last];
  }
}

/** Makes the offers of one match for one sentence. `feature` is the offset of the feature's values. */
export class NearMatch {
  constructor(
    readonly tokens: readonly string[],
    readonly pair: LinkedPair,
    readonly similarity: number,
    readonly feature: number,
  ) {}

  /** The tokens of `given` offers count as different. */
  offers(given: Offer[]): Offer[] {
    const places = commonTokens(this.tokens, this.pair.source), offers: Offer[] = [];
    for (const { start, end } of given) places.fill(NONE, start, end);
    const left = new Remainder(this.pair, places), whole = this.#whole(left);
    if (whole) offers.push(whole);
    const { tokenAt } = left;
    for (let start = 0, end = 1; start < tokenAt.length; start = end++) {
      if (tokenAt[start] === NONE) continue;
      while (tokenAt[end] === tokenAt[end - 1] + 1) end++;
      const phrase = end - start >= LEAST_PHRASE && end - start < this.tokens.length &&
        this.#phrase(left, start, end);
      if (phrase) offers.push(phrase);
    }
    return offers;
  }

  #whole(left: Remainder): Offer | undefined {
    const { tokenAt, isKept } = left, { length } = this.tokens, gaps: Gap[] = [];
    let guesses = 0, own = 0;
    // Between two words that are left, the sentence and the match may each have others.
    for (let end = 0, start = 0, token = 0; end <= tokenAt.length; end++) {
      const next = tokenAt[end] ?? length;
      if (next === NONE) continue;
      const [first, last] = start < end ? left.imageOf(start, end) : [0, NONE];
      if ((token < next) !== (last !== NONE)) guesses++;
      if (token < next) {
        const at = last !== NONE ? first : this.#placeOfInsertion(left, start);
        gaps.push({ start: token, end: next, at });
      }
      if (end < tokenAt.length) own++;
      start = end + 1, token = next + 1;
    }
    if (own < Math.min(LEAST_TOKENS, length)) return undefined;
    const offer = this.#offer(left, [0, length], [0, isKept.length], [
      own,
      gaps.length,
      guesses,
      0,
    ]);
    const keptBefore = (end: number): number => isKept.slice(0, end).filter(Boolean).length;
    offer.gaps = gaps.sort((a, b) => a.at - b.at).map((gap) => ({
      ...gap,
      at: keptBefore(gap.at),
    }));
    return offer;
  }

  /** New words follow the translation of those before them, and at an edge they stay there. */
  #placeOfInsertion(left: Remainder, place: number): number {
    if (left.tokenAt.slice(place).every((token) => token === NONE)) return left.isKept.length;
    for (let before = place - 1; before >= 0; before--) {
      const [, last] = left.imageOf(before, before + 1);
      if (last !== NONE) return last + 1;
    }
    return 0;
  }

  /** Nothing if other words' translations lie within its own. */
  #phrase(left: Remainder, start: number, end: number): Offer | undefined {
    const [first, last] = left.imageOf(start, end), token = left.tokenAt[start];
    const isBroken = last === NONE ||
      this.pair.links.some(([from, to]) =>
        to >= first && to <= last && (from < start || from >= end)
      );
    if (isBroken) return undefined;
    return this.#offer(left, [token, token + end - start], [first, last + 1], [
      end - start,
      0,
      0,
      1,
    ]);
  }

  #offer(
    { tokenAt, isKept }: Remainder,
    [start, end]: number[],
    [first, after]: number[],
    [own, gaps, guesses, phrases]: number[],
  ): Offer {
    const words: string[] = [], wordAt: number[] = [], links: Offer["links"] = [];
    for (let at = first; at < after; at++) {
      wordAt.push(words.length);
      if (isKept[at]) words.push(this.pair.target[at]);
    }
    for (const [from, to] of this.pair.links) {
      if (to >= first && to < after && isKept[to]) {
        links.push([tokenAt[from] - start, wordAt[to - first]]);
      }
    }
    const features = [1, own, own * this.similarity, gaps, guesses, phrases]
      .map((value, at) => ({ feature: this.feature + at, value }));
    return { start, end, words, links, features, probability: 1, isExclusive: false };
  }
}
