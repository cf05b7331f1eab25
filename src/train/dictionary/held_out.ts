/** Learns which guesses hold, by guessing at words that were seen once as if they were unknown. */
import { toShared } from "../../arrays.ts";
import { Analyser } from "../../features/guess/analyses.ts";
import { type Dictionary, isPlainWord } from "../../features/guess/dictionary.ts";
import { candidatesFor } from "../../features/guess/guesser.ts";
import { chanceOfMatch, Evidence, type Reliability } from "../../features/guess/reliability.ts";
import { seededRandom, shuffle } from "../../random.ts";
import { findWord, vocabularySize, wordOf } from "../../text/vocabulary.ts";
import type { AlignedText, NumberedPair } from "../align/aligned_text.ts";

const MOST_WORDS = 2500, PASSES = 10, RATE = 0.3;
/** With fewer examples than this, the corpus says too little, and every guess is trusted. */
const LEAST_EXAMPLES = 200;
/** A longer word matches without its last letters, and inside a compound. */
const SHORTEST_STEM = 4, ENDING = 3;

interface HeldOut {
  word: string;
  /** In lower case, with a space at each end. */
  translation: string;
  /** Of the pair before. Matches with it are subtracted, since common words match by chance. */
  other: string;
}

function matches(words: string[], sentence: string): boolean {
  return words.map((word) => word.toLowerCase()).every((word) =>
    sentence.includes(
      word.length < SHORTEST_STEM
        ? ` ${word} `
        : word.slice(0, Math.max(SHORTEST_STEM, word.length - ENDING)),
    )
  );
}

/** Logistic regression by AdaGrad. */
function regress(examples: { evidence: number[]; match: number }[]): Float32Array {
  const weights = new Float32Array(Evidence.Size), squares = weights.map(() => 1);
  const random = seededRandom(1);
  for (let pass = 0; pass < PASSES; pass++) {
    for (const { evidence, match } of shuffle(examples, random)) {
      const error = match - chanceOfMatch(weights, evidence);
      evidence.forEach((value, i) => {
        squares[i] += (error * value) ** 2;
        weights[i] += RATE * error * value / Math.sqrt(squares[i]);
      });
    }
  }
  return weights;
}

export class HeldOutWords {
  readonly #words: HeldOut[] = [];
  #previous = "";

  constructor(readonly text: AlignedText) {}

  add(pair: NumberedPair): void {
    if (this.#words.length >= MOST_WORDS) return;
    const { source, target } = this.text,
      tokens = Array.from(pair.target, (w) => wordOf(target.words, w));
    const translation = ` ${tokens.join(" ")} `.toLowerCase();
    for (const once of pair.source.filter((word) => source.counts[word] === 1)) {
      const word = wordOf(source.words, once);
      if (!isPlainWord(word) || tokens.includes(word)) continue;
      this.#words.push({ word, translation, other: this.#previous });
    }
    this.#previous = translation;
  }

  learnReliability(given: Dictionary): Reliability | undefined {
    const { words, counts } = this.text.target;
    const phraseLogCounts = new Float32Array(vocabularySize(given.phrases)).map((_, phrase) => {
      const own = wordOf(given.phrases, phrase).split(" ").map((w) => counts[findWord(words, w)]);
      return Math.log(Math.max(...own));
    });
    const dictionary = { ...given, reliability: { weights: new Float32Array(), phraseLogCounts } };
    const examples = this.#words.flatMap(({ word, translation, other }) => {
      const analyses = new Analyser(dictionary, findWord(dictionary.words, word)).analyse(word);
      return candidatesFor(dictionary, word, analyses).map(({ words, evidence }) => ({
        evidence,
        match: Number(matches(words, translation)) - Number(matches(words, other)),
      }));
    });
    if (examples.length < LEAST_EXAMPLES) return undefined;
    return { weights: toShared(regress(examples)), phraseLogCounts: toShared(phraseLogCounts) };
  }
}
