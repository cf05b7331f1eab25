/** Scored translations for the words that no rule translates. The search chooses among them. */
import { cached } from "../../maps.ts";
import type { FeatureValue } from "../../model/grammar/grammar.ts";
import { findWord, NOT_FOUND, wordOf } from "../../text/vocabulary.ts";
import type { Guesses } from "../feature.ts";
import { Analyser, type Analysis } from "./analyses.ts";
import { type Dictionary, isPlainWord } from "./dictionary.ts";
import { cluesOf, logOddsOf } from "./names.ts";
import { beatsCopy } from "./reliability.ts";

/** The values of the feature. A copy has 0 for all. */
export enum GuessValue {
  Count,
  /** Of the target words, given the known words that they translate. */
  LogProbability,
  Distance,
  /** That the word is a name. */
  LogOdds,
  Size,
}

export interface Guessing extends Dictionary {
  /** Where its weights start. */
  feature: number;
}

export interface Guess {
  words: string[];
  features: FeatureValue[];
}

/** From these log odds on, a word is taken for a name. */
const SURE_NAME = -0.5;
/** A known word has no rule because its links were poor. They hold about as often as a word's this far off. */
const UNEXTRACTED_DISTANCE = 2;
const TRANSLATIONS_AN_ANALYSIS = 3;

interface Phrase {
  words: string[];
  logProbability: number;
  imbalance: number;
}

export interface Candidate extends Phrase {
  distance: number;
  /** By `Evidence`. */
  evidence: number[];
}

export function translatesAsItself(dictionary: Dictionary, token: string): boolean {
  const { words, phrases, translations, firstEntry } = dictionary, word = findWord(words, token);
  return word === NOT_FOUND || wordOf(phrases, translations[firstEntry[word]]) === token;
}

/** The log odds that the middle one of three tokens is a name. */
export function nameOdds(
  dictionary: Dictionary,
  ...context: [string | undefined, string, string | undefined]
): number {
  const { nameWeights } = dictionary;
  const isForeign = (token: string): boolean => translatesAsItself(dictionary, token);
  return logOddsOf(cluesOf(context, isForeign, nameWeights.length), nameWeights);
}

export class Guesser {
  readonly #analyser: Analyser;

  constructor(readonly guessing: Guessing) {
    this.#analyser = new Analyser(guessing);
  }

  guess(tokens: readonly string[], at: number): Guesses {
    const token = tokens[at], none = { guesses: [], mayCopy: true };
    if (!isPlainWord(token)) return none;
    const word = findWord(this.guessing.words, token);
    if (word !== NOT_FOUND) {
      const guesses = this.#translate(token, [{ words: [word], distance: UNEXTRACTED_DISTANCE }]);
      return { guesses, mayCopy: guesses.length === 0 };
    }
    const logOdds = nameOdds(this.guessing, tokens[at - 1], token, tokens[at + 1]);
    if (logOdds >= SURE_NAME) return none;
    return {
      guesses: this.#translate(token, this.#analyser.analyse(token), logOdds),
      mayCopy: true,
    };
  }

  /**
   * The copy of a word that was split into `tokens` from `start` up to `end`. Beside it, the split
   * is the guess.
   */
  unsplit(
    tokens: readonly string[],
    { start, end, word }: { start: number; end: number; word: string },
  ): Guess & { isName: boolean } {
    const logOdds = nameOdds(this.guessing, tokens[start - 1], word, tokens[end]);
    return {
      words: [word],
      features: this.#values([-1, 0, 0, -logOdds]),
      isName: logOdds >= SURE_NAME,
    };
  }

  #values(values: number[]): FeatureValue[] {
    return values.map((value, i) => ({ feature: this.guessing.feature + i, value }));
  }

  /** A known word has no odds of being a name: the corpus shows whether it is copied. */
  #translate(token: string, analyses: Analysis[], logOdds?: number): Guess[] {
    const { reliability } = this.guessing;
    return candidatesFor(this.guessing, token, analyses)
      .filter(({ evidence }) =>
        !reliability || beatsCopy(reliability, evidence, logOdds ?? -Infinity)
      )
      .map(({ words, logProbability, distance }) => ({
        words,
        features: this.#values(
          logOdds === undefined
            ? [1, logProbability, 0, 0]
            : [1, logProbability, distance, logOdds],
        ),
      }));
  }
}

/** The distinct translations of a token's analyses. */
export function candidatesFor(
  dictionary: Dictionary,
  token: string,
  analyses: Analysis[],
): Candidate[] {
  const candidates = new Map<string, Candidate>();
  for (const analysis of analyses) {
    const { words: parts, distance } = analysis;
    const logCount = Math.min(...parts.map((part) => dictionary.logCounts[part]));
    for (const phrase of phrasesOf(dictionary, analysis)) {
      const { words, logProbability, imbalance } = phrase;
      const evidence = [
        1,
        logProbability,
        distance,
        parts.length - 1,
        imbalance,
        logCount,
        Math.log(token.length),
      ];
      cached(candidates, words.join(" "), () => ({ ...phrase, distance, evidence }));
    }
  }
  return [...candidates.values()];
}

/** The likeliest translations of words in a row. */
function phrasesOf(
  dictionary: Dictionary,
  { words: parts, copied = [], isBeginning }: Analysis,
): Phrase[] {
  const { firstEntry, phrases, translations, logProbabilities, logCounts, reliability } =
    dictionary;
  let best: Phrase[] = [{ words: copied, logProbability: 0, imbalance: 0 }];
  for (const [at, part] of parts.entries()) {
    const longer: Phrase[] = [];
    const isCut = isBeginning && at === 0,
      end = isCut ? firstEntry[part] + 1 : firstEntry[part + 1];
    for (let entry = firstEntry[part]; entry < end; entry++) {
      const own = wordOf(phrases, translations[entry]).split(" ", isCut ? 1 : undefined);
      const excess = (reliability?.phraseLogCounts[translations[entry]] ?? 0) - logCounts[part];
      longer.push(...best.map(({ words, logProbability, imbalance }) => ({
        words: [...words, ...own],
        logProbability: logProbability + logProbabilities[entry],
        imbalance: Math.max(imbalance, excess),
      })));
    }
    best = longer.sort((a, b) => b.logProbability - a.logProbability)
      .slice(0, TRANSLATIONS_AN_ANALYSIS);
  }
  return best;
}
