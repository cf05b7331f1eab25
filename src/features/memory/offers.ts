/**
 * A near match as a rule (after Koehn and Senellart 2010). The words in which the sentence agrees
 * with the match keep their approved translation, and the others become gaps for the grammar.
 */
import type { LinkedPair } from "../../model/memory/pairs.ts";
import type { Gap, Offer } from "../feature.ts";

const NONE = -1;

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

/**
 * What is left of a pair: by source position the token that it stands for, and by target position
 * whether it stays. A word goes if any that it is linked to does.
 */
function remainder({ source, target, links }: LinkedPair, places: number[]) {
  const tokenAt = source.map(() => NONE), isKept = target.map(() => true);
  for (const [token, place] of places.entries()) if (place !== NONE) tokenAt[place] = token;
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const [from, to] of links) {
      if (isKept[to] === (tokenAt[from] !== NONE)) continue;
      tokenAt[from] = NONE;
      isKept[to] = false;
      hasChanged = true;
    }
  }
  return { tokenAt, isKept };
}

/** The last position in the target that is linked to the source from `start` up to `end`. */
function lastLinked({ links }: LinkedPair, start: number, end: number): number {
  let last = NONE;
  for (const [from, to] of links) if (from >= start && from < end && to > last) last = to;
  return last;
}

/** New words follow the translation of those before them. */
function placeOfInsertion(pair: LinkedPair, place: number): number {
  for (let before = place - 1; before >= 0; before--) {
    const last = lastLinked(pair, before, before + 1);
    if (last !== NONE) return last + 1;
  }
  return 0;
}

interface Scoring {
  similarity: number;
  /** The offset of the feature's values. */
  feature: number;
  /** To the language model. */
  isUnknown(word: string): boolean;
}

/**
 * An offer for the whole sentence. The tokens of the `given` offers fall in its gaps. Nothing if too
 * little of the pair is left.
 */
export function offerOf(
  tokens: readonly string[],
  given: Offer[],
  pair: LinkedPair,
  { similarity, feature, isUnknown }: Scoring,
): Offer | undefined {
  const places = commonTokens(tokens, pair.source), { length } = tokens;
  for (const { start, end } of given) places.fill(NONE, start, end);
  const { tokenAt, isKept } = remainder(pair, places), gaps: Gap[] = [];
  const words: string[] = [], wordAt = [0], links: Offer["links"] = [];
  pair.target.forEach((word, at) => wordAt.push(isKept[at] ? words.push(word) : words.length));
  for (const [from, to] of pair.links) if (isKept[to]) links.push([tokenAt[from], wordAt[to]]);
  let own = 0, oneSided = 0;
  // Between two words that are left, the sentence and the match may each have others.
  for (let start = 0, end = 0, token = 0; end <= tokenAt.length; end++) {
    const isLast = end === tokenAt.length, next = isLast ? length : tokenAt[end];
    if (next === NONE) continue;
    let at = start < end ? lastLinked(pair, start, end) : NONE;
    if ((token < next) !== (at !== NONE)) oneSided++;
    if (token < next) {
      if (at === NONE) at = isLast ? isKept.length : placeOfInsertion(pair, start);
      gaps.push({ start: token, end: next, at: wordAt[at] });
    }
    if (!isLast) own++;
    start = end + 1, token = next + 1;
  }
  if (own < Math.min(2, length) || links.length === 0) return undefined;
  gaps.sort((a, b) => a.at - b.at);
  const features = [1, own, own * similarity, gaps.length, oneSided, words.filter(isUnknown).length]
    .map((value, at) => ({ feature: feature + at, value }));
  return {
    start: 0,
    end: length,
    words,
    gaps,
    links,
    features,
    probability: 1,
    isExclusive: false,
  };
}
