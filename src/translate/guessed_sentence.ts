import type { Guesser, Guesses } from "../features/guess/guesser.ts";
import type { Grammar } from "../model/grammar/grammar.ts";
import {
  makeSentence,
  type Offer,
  type Sentence,
  type UnknownWords,
} from "../search/parse/sentence.ts";
import type { Source } from "./input/source.ts";

/** What a parser is given: with guesses at unknown words, and the copies of split compounds. */
export function sentenceOf(
  { tokens, offers, labels, compounds = [] }: Source,
  grammar: Grammar,
  unknownWords: UnknownWords,
  guesser?: Guesser,
): Sentence {
  if (!guesser || unknownWords !== "copy") {
    return { ...makeSentence(grammar, tokens, offers, unknownWords), labels };
  }
  const copies = compounds
    .filter(({ start, end }) => !offers.some((offer) => offer.start < end && start < offer.end))
    .map((compound): Offer => {
      const { isName, ...copy } = guesser.unsplit(tokens, compound);
      return { ...compound, ...copy, probability: 1, isExclusive: isName };
    });
  const known: Guesses[] = [];
  return {
    ...makeSentence(grammar, tokens, [...offers, ...copies], unknownWords),
    labels,
    guess: (at) => known[at] ??= guesser.guess(tokens, at),
  };
}
