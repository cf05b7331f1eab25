import type { FeatureKind, Guesses, Offer } from "../feature.ts";
import type { Dictionary } from "../guess/dictionary.ts";
import { Guesser } from "../guess/guesser.ts";
import { readTrained, TRAINED_FILE } from "../trained_file.ts";

/** Translations for the words that no rule has, and the copies of split compounds. See `GuessValue`. */
export const guess: FeatureKind<{ path: string }, Dictionary> = {
  name: "Guess",
  // Chosen on development text.
  weights: [1.25, 0.4, -0.7, -0.5],
  options: TRAINED_FILE,
  load: (own, { features }) => readTrained<Dictionary>(own, features, "nameWeights"),
  // BLEU counts a wrong guess as no worse than a copy, and a copy as no worse than a near miss.
  tuning: () => "tied",
  open({ data, offset }) {
    let opened: Guesser | undefined;
    return {
      offer(tokens, offers, compounds) {
        const guesser = opened ??= new Guesser({ ...data!, feature: offset }),
          known: Guesses[] = [];
        const copies = compounds
          .filter(({ start, end }) =>
            !offers.some((offer) => offer.start < end && start < offer.end)
          )
          .map((compound): Offer => {
            const { isName, ...copy } = guesser.unsplit(tokens, compound);
            return { ...compound, ...copy, probability: 1, isExclusive: isName, origin: "copied" };
          });
        return {
          offers: copies,
          guess: (at) => known[at] ??= guesser.guess(tokens, at),
        };
      },
    };
  },
};
