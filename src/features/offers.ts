/** What follows from an offer's gaps and links. */
import { LITERAL_LABEL, PIECE_LABEL, RESERVED_LABELS } from "../model/grammar/symbols.ts";
import type { Offer, Rule } from "./feature.ts";

export type PlacedWords = Pick<Offer, "start" | "end" | "words"> & Partial<Offer>;
type Link = [source: number, word: number];

const range = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, i) => start + i);

/** The positions in the sentence of the tokens that an offer translates itself. */
export function ownTokens({ start, end, gaps = [] }: PlacedWords): number[] {
  const own: number[] = [];
  for (let at = 0; at < end - start; at++) {
    if (!gaps.some((gap) => gap.start <= at && at < gap.end)) own.push(start + at);
  }
  return own;
}

export function linksOf(offer: PlacedWords): Link[] {
  return offer.links ??
    ownTokens(offer).flatMap((at) => offer.words.map((_, word): Link => [at - offer.start, word]));
}

/** The input's offers, and those of features that leave the tokens of its exclusive ones alone. */
export function withOffers(given: Offer[], added: Offer[]): Offer[] {
  const exclusive = given.filter(({ isExclusive }) => isExclusive);
  const isTaken = (at: number): boolean => exclusive.some((by) => by.start <= at && at < by.end);
  return given.concat(
    exclusive.length > 0 ? added.filter((offer) => !ownTokens(offer).some(isTaken)) : added,
  );
}

/** As features see it. Its lists are frozen, since each of them gets the same. */
export function asRule(offer: PlacedWords, sentence: readonly string[]): Rule {
  const { start, end, words, gaps = [] } = offer;
  const source = sentence.slice(start, end), target = [...words];
  const inSource = gaps.toSorted((a, b) => a.start - b.start);
  const names = gaps.map((gap) => `[${RESERVED_LABELS[PIECE_LABEL]},${inSource.indexOf(gap) + 1}]`);
  for (const gap of inSource.toReversed()) {
    source.splice(gap.start, gap.end - gap.start, names[gaps.indexOf(gap)]);
  }
  gaps.forEach(({ at }, i) => target.splice(at + i, 0, names[i]));
  return {
    label: RESERVED_LABELS[LITERAL_LABEL],
    source: Object.freeze(source),
    target: Object.freeze(target),
    sourceWords: Object.freeze(ownTokens(offer).map((at) => sentence[at])),
    targetWords: Object.freeze([...words]),
    arity: gaps.length,
    alignment: linksOf(offer).map(([from, to]) => [
      gaps.reduce((at, gap) => gap.end <= from ? at - (gap.end - gap.start - 1) : at, from),
      gaps.reduce((at, gap) => gap.at <= to ? at + 1 : at, to),
    ]),
  };
}

/** The same offer in subwords. `starts` has the first subword of each token, and the end. */
export function dividedOffer(
  offer: Offer,
  starts: number[],
  split: (word: string) => string[],
): Offer {
  const divided = offer.words.map(split), wordStarts = [0], start = starts[offer.start];
  for (const { length } of divided) wordStarts.push(wordStarts.at(-1)! + length);
  const within = (token: number): number => starts[offer.start + token] - start;
  return {
    ...offer,
    start,
    end: starts[offer.end],
    words: divided.flat(),
    gaps: offer.gaps?.map((gap) => ({
      start: within(gap.start),
      end: within(gap.end),
      at: wordStarts[gap.at],
    })),
    links: offer.links?.flatMap(([token, word]) =>
      range(within(token), within(token + 1)).flatMap((from) =>
        range(wordStarts[word], wordStarts[word + 1]).map((to): Link => [from, to])
      )
    ),
  };
}
